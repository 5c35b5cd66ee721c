package harvest

import (
	"cmp"
	"regexp"
	"strings"
	"time"

	"sheaf/didl"
	"sheaf/internal/dates"
	"sheaf/internal/metadata"
	"sheaf/internal/xmlio"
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

func (a *arrival) rights() (r rights) {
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

// accessFromMetadata applies the rights of the whole work to files that state no access of their own.
func (a *arrival) accessFromMetadata(now time.Time) {
	var work *rights
	for i := range a.work.Files {
		f := &a.work.Files[i]
		if f.Access != "" {
			continue
		}
		if work == nil {
			work = new(a.rights())
		}
		running := work.end.After(now)
		if work.embargoed || running {
			f.Available = dates.Later(f.Available, work.end)
		}
		switch f.Access = work.level; {
		case work.embargoed && f.Available.IsZero():
			f.Access = didl.Closed
			a.findings.Warnf("embargo-without-date", a.line, "the rights say that there is an embargo and give no end, so file %d is closed; add a date, or give --embargo", i+1)
		case work.embargoed && f.Access == "", f.Access == didl.Closed && running:
			f.Access = didl.Open
		}
	}
}

// settleAccess takes as stated the record's own date, or when the work first came if that is later.
func (p *pipeline) settleAccess(f, old *didl.File, d store.Decisions, deposit bool, stated time.Time) {
	sameEmbargo := old.Available.Equal(cmp.Or(d.Embargo, f.Available)) || old.Available.Equal(f.Available)
	// A record that was written and taken in during an embargo goes on saying ClosedAccess after it.
	if f.Access == didl.Closed && old.Access == didl.Open && sameEmbargo && stated.Before(f.Available) {
		f.Access = didl.Open
	}
	if deposit && f.Access == "" && f.Available.IsZero() { // saying nothing opens nothing
		f.Access, f.Available = old.Access, old.Available
	}
	f.Access = cmp.Or(d.Access, f.Access, p.opts.DefaultAccess, didl.Open)
	f.Available = cmp.Or(d.Embargo, f.Available)
}
