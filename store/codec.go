package store

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"time"
	"unsafe"

	"sheaf/didl"
	"sheaf/internal/guideline"
	"sheaf/internal/metadata"
)

// A record is stored as its fields in the order below: numbers as varints, and
// texts, lists and structures behind their length. It ends in a CRC-32. This is
// the store's format: add a field only at the end of its structure, where an
// older record simply lacks it.

func (r *Record) fields(c *codec) {
	number(c, &r.id)
	number(c, &r.change)
	number(c, &r.Version)
	number(c, &r.State)
	c.time(&r.Datestamp)
	texts(c, &r.UUID, &r.Source, &r.Key, &r.Format)
	list(c, &r.Sets, text)
	structure(c, &r.Work, workFields)
	structure(c, &r.Origin, originFields)
	structure(c, &r.Decided, decisionFields)
	c.time(&r.Created)
	c.time(&r.Saved)
	c.time(&r.Exported.Saved)
	number(c, &r.Exported.Version)
	c.time(&r.CopiesAsOf)
	structure(c, &r.facts, factsFields)
	list(c, &r.formats, text)
	flags(c, &r.moved)
	text(c, &r.formerOAI)
}

func factsFields(c *codec, f *guideline.Facts) {
	structures(c, (*[]metadata.Value)(&f.Leading), func(c *codec, v *metadata.Value) {
		text(c, &v.Element)
		text(c, &v.Text)
	})
	list(c, &f.Gaps, text)
	flags(c, &f.Funded, &f.NotText, &f.DerivedMODS, &f.ListedInDriver)
	termsFields(c, &f.Rights)
}

func workFields(c *codec, w *didl.Work) {
	texts(c, &w.Identifier, &w.StartPage)
	c.time(&w.Modified)
	structures(c, &w.Metadata, metadataFields)
	structures(c, &w.Files, fileFields)
	text(c, &w.NBN)
	structure(c, &w.Landing, landingFields)
}

func landingFields(c *codec, l *didl.Landing) {
	texts(c, &l.Target, &l.TargetType, &l.PageIdentifier)
	c.time(&l.PageModified)
	text(c, &l.PageRemarks)
}

func metadataFields(c *codec, m *didl.Metadata) {
	texts(c, &m.Identifier, &m.Namespace, &m.XML, &m.URL)
	c.time(&m.Modified)
	text(c, &m.Path)
	text(c, &m.Remarks)
}

func fileFields(c *codec, f *didl.File) {
	texts(c, &f.Identifier, &f.MediaType, &f.Path, &f.URL, &f.Name, &f.Description, &f.Version, &f.SHA256, &f.MD5)
	text(c, &f.Access)
	number(c, &f.Size)
	c.time(&f.Modified)
	c.time(&f.Available)
	text(c, &f.Licence)
	text(c, &f.Remarks)
}

func originFields(c *codec, o *Origin) {
	texts(c, &o.BaseURL, &o.Identifier, &o.Namespace, &o.Earlier)
	c.time(&o.Datestamp)
	c.time(&o.Harvested)
	c.time(&o.Latest)
}

func decisionFields(c *codec, d *Decisions) {
	text(c, &d.Access)
	c.time(&d.Embargo)
	list(c, &d.Sets, text)
	text(c, &d.Title)
	list(c, &d.Creators, text)
}

var errDamagedRecord = errors.New("a stored record is damaged; restore the database from a backup")

func encodeRecord(r *Record) []byte {
	size := 512 + 256*len(r.Work.Files)
	for i := range r.Work.Metadata {
		size += len(r.Work.Metadata[i].XML)
	}
	c := codec{out: make([]byte, 0, size)}
	r.fields(&c)
	return c.sealed()
}

// sealed returns what was written, with its checksum.
func (c *codec) sealed() []byte {
	return binary.BigEndian.AppendUint32(c.out, crc32.ChecksumIEEE(c.out))
}

// unseal returns a codec that reads what sealed returned, if that is intact.
func unseal(encoded string) (*codec, error) {
	bytes, end := unsafe.Slice(unsafe.StringData(encoded), len(encoded)), len(encoded)-crc32.Size // only read
	if end < 0 || crc32.ChecksumIEEE(bytes[:end]) != binary.BigEndian.Uint32(bytes[end:]) {
		return nil, errDamagedRecord
	}
	return &codec{in: encoded[:end]}, nil
}

// decodeRecord copies nothing: every text in the record is a slice of encoded.
func decodeRecord(encoded string) (*Record, error) {
	c, err := unseal(encoded)
	if err != nil {
		return nil, err
	}
	r := &Record{}
	r.fields(c)
	return r, nil
}

// codec writes fields to out or, if out is nil, reads them from in. One list of
// fields serves both directions, so they cannot disagree.
type codec struct {
	in  string
	out []byte

	served   []didl.Metadata // what a long text may refer to
	searches int
}

func number[T ~int | ~int64](c *codec, n *T) {
	if c.out != nil {
		c.out = binary.AppendVarint(c.out, int64(*n))
		return
	}
	value, size := binary.Varint([]byte(c.in[:min(len(c.in), binary.MaxVarintLen64)]))
	*n, c.in = T(value), c.in[max(size, 0):]
}

func text[T ~string](c *codec, s *T) {
	size := len(*s)
	if number(c, &size); c.out != nil {
		c.out = append(c.out, *s...)
		return
	}
	*s, c.in = T(c.in[:size]), c.in[size:]
}

func texts(c *codec, all ...*string) {
	for _, s := range all {
		text(c, s)
	}
}

// time counts from Go's zero time, so that a missing field reads as that.
func (c *codec) time(t *time.Time) {
	zero := time.Time{}.Unix()
	seconds := t.Unix() - zero
	if number(c, &seconds); c.out == nil && seconds != 0 {
		*t = instant(seconds + zero)
	}
}

func list[T any](c *codec, items *[]T, each func(*codec, *T)) {
	count := len(*items)
	if number(c, &count); c.out == nil && count > 0 {
		*items = make([]T, count)
	}
	for i := range *items {
		each(c, &(*items)[i])
	}
}

func structure[T any](c *codec, value *T, fields func(*codec, *T)) {
	if c.out != nil {
		c.out = append(c.out, 0, 0, 0, 0)
		start := len(c.out)
		fields(c, value)
		binary.BigEndian.PutUint32(c.out[start-4:], uint32(len(c.out)-start))
		return
	}
	if c.in == "" {
		return
	}
	end := 4 + int(binary.BigEndian.Uint32([]byte(c.in[:4])))
	rest := c.in[end:]
	c.in = c.in[4:end]
	fields(c, value)
	c.in = rest
}

func structures[T any](c *codec, items *[]T, fields func(*codec, *T)) {
	list(c, items, func(c *codec, item *T) { structure(c, item, fields) })
}

func flags(c *codec, all ...*bool) {
	for _, set := range all {
		n := flag(*set)
		number(c, &n)
		if c.out == nil {
			*set = n != 0
		}
	}
}

func optional[T any](c *codec, value **T, fields func(*codec, *T)) {
	present := *value != nil
	flags(c, &present)
	if present && c.out == nil {
		*value = new(T)
	}
	if present {
		structure(c, *value, fields)
	}
}
