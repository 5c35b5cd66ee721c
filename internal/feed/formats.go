package feed

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata"
	"sheaf/oaipmh"
	"sheaf/store"
)

type format struct {
	oaipmh.Format
	write func(f *Feed, dst []byte, r *store.Record) []byte
}

var formats = []format{
	{oaipmh.Format{Prefix: "didl", Schema: didl.Schema, Namespace: didl.Namespace}, writeDIDL(didl.ProfileDRIVER)},
	{oaipmh.Format{Prefix: "nl_didl", Schema: didl.Schema, Namespace: didl.Namespace}, writeDIDL(didl.ProfileNL)},
	{oaipmh.Format{Prefix: "oai_dc", Schema: metadata.DCSchema, Namespace: xmlio.OAIDC}, writeDC},
	{oaipmh.Format{Prefix: "mods", Schema: metadata.MODSSchema, Namespace: xmlio.MODS}, writeMODS},
}

// Prefixes lists the formats that every work is served in.
func Prefixes() []string {
	prefixes := make([]string, len(formats))
	for i := range formats {
		prefixes[i] = formats[i].Prefix
	}
	return prefixes
}

func formatOf(prefix string) *format {
	for i := range formats {
		if formats[i].Prefix == prefix {
			return &formats[i]
		}
	}
	return nil
}

// Render returns a work in one format, exactly as a harvester gets it.
func (f *Feed) Render(r *store.Record, prefix string) ([]byte, error) {
	format := formatOf(prefix)
	if format == nil {
		return nil, fmt.Errorf("there is no format %q; use one of %s", prefix, strings.Join(Prefixes(), ", "))
	}
	return format.write(f, nil, r), nil
}

// Check reports whether a work comes out well-formed in every format.
func (f *Feed) Check(r *store.Record) error {
	for _, format := range formats {
		doc, err := xmlio.Parse(format.write(f, nil, r))
		if err == nil && len(doc.Repairs) > 0 {
			err = doc.Repairs[0]
		}
		if err != nil {
			return fmt.Errorf("its record in %s is not well-formed: %w", format.Prefix, err)
		}
	}
	return nil
}

type payload struct {
	feed   *Feed
	record *store.Record
	format *format
}

func (p payload) AppendXML(dst []byte) []byte { return p.format.write(p.feed, dst, p.record) }

func writeDIDL(profile didl.Profile) func(*Feed, []byte, *store.Record) []byte {
	return func(f *Feed, dst []byte, r *store.Record) []byte {
		// Embargoes are judged at the datestamp, so that output never changes without a new one.
		return r.Work.AppendXML(dst, didl.WriteOptions{Profile: profile, FileBase: f.FileBase(r), StartPage: f.PageURL(r), At: r.Datestamp})
	}
}

func writeMODS(_ *Feed, dst []byte, r *store.Record) []byte {
	if part := r.Work.Part(xmlio.MODS); part != nil {
		return append(dst, part.XML...)
	}
	return append(dst, new(metadata.Description).MODS()...)
}

func writeDC(f *Feed, dst []byte, r *store.Record) []byte {
	around := metadata.Surroundings{StartPage: r.Work.StartPage, OnlyIfNoAddress: r.Work.StartPage == "" && len(r.Work.Files) == 0}
	if around.StartPage == "" {
		around.StartPage = f.PageURL(r)
	}
	if id, isUUID := strings.CutPrefix(r.Work.Identifier, "urn:uuid:"); !isUUID || id != r.UUID {
		around.Identifier = r.Work.Identifier
	}
	around.AccessTerm, around.EmbargoEnd = AccessTerm(r)
	return metadata.AppendServed(dst, cmp.Or(r.Work.Part(xmlio.OAIDC), &didl.Metadata{}).XML, around)
}

// AccessTerm returns the OpenAIRE term for a work, which is that of its most
// accessible file, and under embargo the day that ends. It is empty with no file.
func AccessTerm(r *store.Record) (term string, embargoEnd time.Time) {
	for i := range r.Work.Files {
		switch file := &r.Work.Files[i]; {
		case file.AccessAt(r.Datestamp) == didl.Open:
			return "openAccess", time.Time{}
		case file.Access == didl.Open:
			if term = "embargoedAccess"; embargoEnd.IsZero() || file.Available.Before(embargoEnd) {
				embargoEnd = file.Available
			}
		case embargoEnd.IsZero() && term != "restrictedAccess":
			term = string(file.AccessAt(r.Datestamp)) + "Access"
		}
	}
	return term, embargoEnd
}
