package harvest

import (
	"cmp"
	"regexp"
	"strings"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata"
	"sheaf/store"
)

// rights is what a work's metadata says of access to all its files.
type rights struct {
	level     didl.Access // of several, the strictest
	embargoed bool
	end       time.Time
}

// embargoTerm also matches an info:eu-repo term that is no level, which is then in doubt.
var embargoTerm = regexp.MustCompile(`(?i)(^|/)(embargo(ed)?[ _-]?(access)?|c_f1cf)/?$|^info:eu-repo/semantics/\w+Access$`)

func (a *arrival) readRights() (r rights) {
	terms := a.dc.All(metadata.Rights)
	if mods := a.work.Part(xmlio.MODS).XML; strings.Contains(mods, "accessCondition") { // it may say what the Dublin Core does not
		if doc, err := xmlio.ParseString(mods); err == nil {
			terms = append(terms, metadata.Describe(doc.Root).All(metadata.Rights)...)
		}
	}
	for _, term := range terms {
		if level, ok := didl.ParseAccess(term); !ok {
			r.embargoed = r.embargoed || embargoTerm.MatchString(term)
		} else if level == didl.Closed || cmp.Or(r.level, didl.Open) == didl.Open {
			r.level = level
		}
	}
	for _, date := range a.dc.All(metadata.Date) {
		if end, ok := strings.CutPrefix(date, metadata.EmbargoEnd); ok {
			t, _ := dates.Parse(end)
			r.end = dates.Later(r.end, t)
		}
	}
	return r
}

// accessRules gives the files of one arrival their level and embargo.
type accessRules struct {
	arrival  *arrival
	decided  store.Decisions
	fallback didl.Access
	// stated is the record's own date, or when the work first came if that is later.
	// An embargo that ran then is read as one for good, so that the same record always gives the same work.
	stated, now time.Time
}

func (r *accessRules) settle(f, old *didl.File) {
	if f.Access == "" {
		r.applyRights(f)
	}
	// A record that was written and taken in during an embargo goes on saying ClosedAccess after it.
	sameEmbargo := old.Available.Equal(f.Available) || old.Available.Equal(r.decided.Embargo)
	if f.Access == didl.Closed && old.Access == didl.Open && sameEmbargo && r.stated.Before(f.Available) && !f.Available.After(r.now) {
		f.Access = didl.Open
	}
	if r.arrival.source == "" && f.Access == "" && f.Available.IsZero() { // a deposit's saying nothing opens nothing
		f.Access, f.Available = old.Access, old.Available
	}
	f.Access = cmp.Or(r.decided.Access, f.Access, r.fallback, didl.Open)
	f.Available = cmp.Or(r.decided.Embargo, f.Available)
}

// applyRights gives the rights of the whole work to a file that states no access of its own.
func (r *accessRules) applyRights(f *didl.File) {
	work := r.arrival.rights
	running := work.end.After(r.stated)
	if work.embargoed || running {
		f.Available = dates.Later(f.Available, work.end)
	}
	switch f.Access = work.level; {
	case work.embargoed && f.Available.IsZero() && r.decided.Embargo.IsZero():
		f.Access = didl.Closed
		r.arrival.findings.Warnf("embargo-without-date", r.arrival.line, "the rights say that there is an embargo and give no end, so %s is closed; add a date, or give --embargo", cmp.Or(f.Path, f.URL))
	case work.embargoed && f.Access == "", f.Access == didl.Closed && running:
		f.Access = didl.Open
	}
}
