package harvest

import (
	"context"

	"github.com/beevik/etree"

	"sheaf/didl"
	"sheaf/internal/base/finding"
)

// Validate reads paths as [Ingest] does and reports each document as [Valid] or
// [Invalid]. It needs no store and writes nothing.
func Validate(ctx context.Context, paths []string, opts Options) error {
	return run(ctx, nil, opts, func(p *pipeline) error { return p.paths(paths) })
}

func (p *pipeline) validating() bool { return p.store == nil }

func (r *reader) validateDIDL(doc *didl.Document) *arrival {
	a := r.arrival(formatDIDL, doc.Line())
	if a.Profile = r.opts.Profile; a.Profile == "" {
		a.Profile = doc.Profile()
	}
	a.findings = doc.Validate(a.Profile)
	for _, reading := range doc.Works(r.now) {
		a.ID, a.Files = reading.Work.Identifier, a.Files+len(reading.Work.Files)
		// Its files are claimed, so as not to be checked as documents. Whether they are there is no rule of DIDL.
		for _, f := range reading.Work.Files {
			_, _ = r.in.claim(f.Path)
		}
		for _, m := range reading.Work.Metadata {
			_, _ = r.in.claim(m.URL)
		}
	}
	return a
}

// validatePlain says that a record is no DIDL, which is wrong only if a profile of DIDL was asked for.
func (r *reader) validatePlain(a *arrival, e *etree.Element) {
	if r.opts.Profile != "" {
		a.findings.Errorf("not-didl", a.line, "the record is <%s>, not DIDL; ask the repository for didl or nl_didl", e.FullTag())
	} else {
		a.findings.Infof("not-didl", a.line, "the record is no DIDL, so it was only checked to be readable")
	}
}

// verdicts finishes the arrivals of one document without a store.
func verdicts(arrivals []*arrival, repairs finding.List) (checked []*arrival) {
	arrivals[0].findings = append(repairs.AsErrors(), arrivals[0].findings...)
	for _, a := range arrivals {
		if !a.deleted || a.refused() {
			checked = append(checked, a)
		}
	}
	return checked
}
