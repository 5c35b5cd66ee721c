// Package guideline says how a work stands with the DRIVER and OpenAIRE guidelines and with DataCite:
// which sets and formats it is in, what keeps it out of the others, and how it is written for them.
//
// All of it follows from the work as it is served, from its [Facts], and from its datestamp.
// Nothing here invents a value: a work that lacks what a consumer demands is left out.
package guideline

import (
	"slices"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata"
)

// Facts are what the guidelines ask of a description. They are stored with the work, so that oai_dc needs no more than that.
type Facts struct {
	// Leading are the values that oai_dc has to have first, and that the stored Dublin Core lacks or has further on.
	Leading metadata.DC
	// Gaps are the mandatory fields that the description lacks.
	Gaps   []Gap
	Funded bool
	// NotText is set for a film, a dataset and the like.
	NotText bool
	// DerivedMODS is set if Sheaf wrote the work's MODS, and so may add to it.
	DerivedMODS bool

	// These two stand in for the files of a work that has none.
	Rights didl.Terms
	// ListedInDriver is set if its source or the operator says that it has an open full text.
	ListedInDriver bool
}

// Said is what a work's source and its operator have said of it, as far as the served work does not show that.
type Said struct {
	Description *metadata.Description
	Rights      didl.Terms
	Sets        []string // that it was put in
	OwnMODS     bool     // its MODS is the source's, and so is served as it came
}

// FactsOf returns the facts of a work that is served as w.
func FactsOf(w *didl.Work, said Said) Facts {
	d := said.Description
	facts := Facts{Leading: d.Leading(storedDC(w)), Gaps: gapsOf(d), Funded: len(d.Funding) > 0, NotText: !d.IsText(), DerivedMODS: !said.OwnMODS}
	if len(w.Files) == 0 {
		facts.Rights, facts.ListedInDriver = said.Rights, slices.Contains(said.Sets, DriverSet)
	}
	return facts
}

func gapsOf(d *metadata.Description) (gaps []Gap) {
	if !metadata.IsLegible(d.MainTitle().Text) {
		gaps = append(gaps, NoTitle)
	}
	if !slices.ContainsFunc(d.Creators, func(a metadata.Agent) bool { return metadata.IsLegible(a.Name) }) {
		gaps = append(gaps, NoCreator)
	}
	if d.Issued() == "" {
		gaps = append(gaps, NoDate)
	}
	if d.TypeTerm() == "" {
		gaps = append(gaps, NoType)
	}
	return gaps
}

func storedDC(w *didl.Work) string {
	if part := w.Part(xmlio.OAIDC); part != nil {
		return part.XML
	}
	return ""
}

// Work is a work as the guidelines see it.
type Work struct {
	UUID   string
	Served *didl.Work
	Facts  *Facts
	// At is when embargoes are judged. It is the datestamp, so that nothing here changes without a new one.
	At time.Time
}
