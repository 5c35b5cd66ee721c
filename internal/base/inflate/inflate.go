// Package inflate undoes gzip. A checksum comes after the bytes that it covers,
// so [Verified] reads a stream to its end before it gives out any of it.
package inflate

import (
	"bufio"
	"errors"
	"io"
	"sync"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/gzip"

	"sheaf/internal/base/finding"
)

// maxLayers allows for servers that compress twice.
const maxLayers = 2

// IsGzip reports whether r starts with gzip's signature.
func IsGzip(r *bufio.Reader) bool {
	signature, _ := r.Peek(2)
	return string(signature) == "\x1f\x8b"
}

// layer undoes one compression. It is kept for later use, because its tables and buffer are costly to make.
type layer struct {
	member gzip.Reader
	source *bufio.Reader
	out    *bufio.Reader // reads from the layer itself
	err    error
}

var layers = sync.Pool{New: func() any { return &layer{out: bufio.NewReaderSize(nil, 64<<10)} }}

// Reader gives the content of a stream that may be gzipped, once or twice and in any number of members.
// What it has given is sound only once it has returned io.EOF.
type Reader struct {
	io.Reader
	layers []*layer
}

// NewReader starts to read source.
func NewReader(source *bufio.Reader) *Reader {
	r := &Reader{}
	for len(r.layers) < maxLayers && IsGzip(source) {
		l, _ := layers.Get().(*layer)
		l.source = source
		l.startMember()
		l.out.Reset(l)
		source, r.layers = l.out, append(r.layers, l)
	}
	r.Reader = source
	return r
}

// Close releases the reader's buffers, and leaves its source open.
func (r *Reader) Close() error {
	for _, l := range r.layers {
		layers.Put(l)
	}
	r.Reader, r.layers = nil, nil
	return nil
}

func (l *layer) startMember() {
	l.err = explain(l.member.Reset(l.source))
	l.member.Multistream(false)
}

func (l *layer) Read(p []byte) (n int, err error) {
	for n == 0 && l.err == nil && len(p) > 0 {
		switch n, err = l.member.Read(p); {
		case !errors.Is(err, io.EOF):
			l.err = explain(err)
		case IsGzip(l.source):
			l.startMember()
		default:
			l.err = skipTrailer(l.source)
		}
	}
	return n, l.err
}

// skipTrailer reads what follows the last member, so that the source can check its own checksum. Padding
// and a server's warnings do no harm, but binary data may be a member whose signature was damaged.
func skipTrailer(source *bufio.Reader) error {
	const maxTrailer = 1 << 20
	for range maxTrailer {
		c, err := source.ReadByte()
		if err != nil {
			return err
		}
		if c != 0 && c < ' ' && c != '\t' && c != '\n' && c != '\r' {
			break
		}
	}
	return explain(gzip.ErrHeader)
}

// explain makes a finding of an error that is the stream's own fault.
func explain(err error) error {
	_, corrupt := errors.AsType[flate.CorruptInputError](err)
	switch {
	case errors.Is(err, gzip.ErrChecksum):
		return finding.Errorf("checksum-mismatch", 0, "the gzip data fails its checksum, so none of it is used; get a good copy")
	case corrupt, errors.Is(err, gzip.ErrHeader):
		return finding.Errorf("checksum-mismatch", 0, "the gzip data is damaged, so none of it is used; get a good copy")
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		return finding.Errorf("checksum-mismatch", 0, "the gzip data is cut off before its checksum, so none of it is used; get a good copy")
	}
	return err
}
