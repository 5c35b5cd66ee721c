package document

import (
	"github.com/beevik/etree"

	"sheaf/didl"
)

func (r *reader) validateDIDL(doc *didl.Document) *found {
	w := r.newWork(formatDIDL, doc.Line())
	w.Summary.Profile = r.run.Profile
	if w.Summary.Profile == "" {
		w.Summary.Profile = doc.Profile()
	}
	if w.Summary.Profile == didl.ProfileNL {
		w.Findings = r.validateHeader(doc.Element())
	}
	w.Findings = append(w.Findings, doc.Validate(w.Summary.Profile)...)
	for _, reading := range doc.Works(r.run.Now) {
		w.Summary.ID, w.Summary.Files = reading.Work.Identifier, w.Summary.Files+len(reading.Work.Files)
		// Its files are claimed, so as not to be checked as documents. Whether they are there is no rule of DIDL.
		for _, f := range reading.Work.Files {
			_, _ = r.file.Claim(f.Path)
		}
		for _, m := range reading.Work.Metadata {
			_, _ = r.file.Claim(m.URL)
		}
	}
	return w
}

// validatePlain says that a record is no DIDL, which is wrong only if a profile of DIDL was asked for.
func (r *reader) validatePlain(w *found, e *etree.Element) {
	if r.run.Profile != "" {
		w.Findings.Errorf("not-didl", w.Line, "the record is <%s>, not DIDL; ask the repository for didl or nl_didl", e.FullTag())
	} else {
		w.Findings.Infof("not-didl", w.Line, "the record is no DIDL, so it was only checked to be readable")
	}
}
