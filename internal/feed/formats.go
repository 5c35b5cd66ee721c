package feed

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"sheaf/didl"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/guideline"
	"sheaf/internal/metadata"
	"sheaf/oaipmh"
	"sheaf/store"
)

type format struct {
	oaipmh.Format
	write func(dst []byte, w work) []byte
}

var formats = []format{
	{oaipmh.Format{Prefix: "didl", Schema: didl.Schema, Namespace: didl.Namespace}, writeDIDL(didl.ProfileDRIVER)},
	{oaipmh.Format{Prefix: "nl_didl", Schema: didl.Schema, Namespace: didl.Namespace}, writeDIDL(didl.ProfileNL)},
	{oaipmh.Format{Prefix: "oai_dc", Schema: metadata.DCSchema, Namespace: xmlio.OAIDC}, writeDC},
	{oaipmh.Format{Prefix: "mods", Schema: metadata.MODSSchema, Namespace: xmlio.MODS}, writeMODS},
	{oaipmh.Format{Prefix: guideline.OpenAIREFormat, Schema: metadata.OpenAIRESchema, Namespace: metadata.OpenAIRENamespace}, writeOpenAIRE},
	{oaipmh.Format{Prefix: guideline.DataCiteFormat, Schema: metadata.DataCiteSchema, Namespace: metadata.DataCiteNamespace}, writeDataCite},
}

// work is what a format is written from.
type work struct {
	*store.Record
	feed       *Feed
	repository string // its identifier
	// description is there for the formats that not every work has. The others are stored ready to send.
	description *metadata.Description
}

// isSelective reports whether some works lack the format.
func (f *format) isSelective() bool { return guideline.IsSelective(f.Prefix) }

// serves reports whether a work has the format now.
func (f *format) serves(r *store.Record) bool {
	return r.State == store.Live && len(r.Standing().Gaps(f.Prefix)) == 0
}

// lists reports whether the format's harvesters get a work: as a record, or as deleted.
func (f *format) lists(r *store.Record) bool { return !f.isSelective() || r.HasHad(f.Prefix) }

// Prefixes lists all formats.
func Prefixes() []string {
	prefixes := make([]string, len(formats))
	for i := range formats {
		prefixes[i] = formats[i].Prefix
	}
	return prefixes
}

// PrefixesOf lists the formats that a work is served in.
func PrefixesOf(r *store.Record) []string {
	return slices.DeleteFunc(Prefixes(), func(prefix string) bool { return !formatOf(prefix).serves(r) })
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
func (f *Feed) Render(ctx context.Context, r *store.Record, prefix string) ([]byte, error) {
	format := formatOf(prefix)
	if format == nil {
		return nil, fmt.Errorf("there is no format %q; use one of %s", prefix, strings.Join(Prefixes(), ", "))
	}
	if gaps := r.Standing().Gaps(prefix); len(gaps) > 0 {
		advice := gaps[0].Advice()
		return nil, fmt.Errorf("the work is not served as %s, because it has %s; %s", prefix, advice.Cause, advice.Remedy)
	}
	info, err := f.Store.Info(ctx)
	if err != nil {
		return nil, err
	}
	w, err := f.load(ctx, info, r, format)
	if err != nil {
		return nil, err
	}
	return format.write(nil, w), nil
}

// load gets what a format needs of one work.
func (f *Feed) load(ctx context.Context, info store.Info, r *store.Record, format *format) (w work, err error) {
	w = work{Record: r, feed: f, repository: info.Identifier}
	if format.isSelective() && format.serves(r) {
		w.description, err = f.Describe(ctx, r)
	}
	return w, err
}

// Check reports whether a work comes out well-formed in every format that is stored ready to send.
func (f *Feed) Check(r *store.Record) error {
	for _, format := range formats {
		if format.isSelective() {
			continue
		}
		doc, err := xmlio.Parse(format.write(nil, work{Record: r, feed: f}))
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
	work   work
	format *format
}

func (p payload) AppendXML(dst []byte) []byte { return p.format.write(dst, p.work) }

func writeDIDL(profile didl.Profile) func([]byte, work) []byte {
	return func(dst []byte, w work) []byte { return w.feed.AppendDIDL(dst, w.Record, profile) }
}

// AppendDIDL appends a work as it is served in a profile.
func (f *Feed) AppendDIDL(dst []byte, r *store.Record, profile didl.Profile) []byte {
	page := f.PageURL(r)
	// Embargoes are judged at the datestamp, so that output never changes without a new one.
	return r.Work.AppendXML(dst, didl.WriteOptions{Profile: profile, FileBase: page + guideline.FilesPath, MetadataBase: page + "/metadata/", StartPage: page, At: r.Datestamp})
}

func writeMODS(dst []byte, w work) []byte { return w.Standing().AppendMODS(dst) }

func writeDC(dst []byte, w work) []byte { return w.Standing().AppendDC(dst, w.feed.PageURL(w.Record)) }

func writeOpenAIRE(dst []byte, w work) []byte { return w.publication().AppendOpenAIRE(dst) }

func writeDataCite(dst []byte, w work) []byte {
	return w.publication().AppendDataCite(dst, w.repository)
}

func (w work) publication() *metadata.Publication {
	return w.Standing().Publication(w.description, w.feed.PageURL(w.Record))
}
