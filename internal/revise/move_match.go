package revise

import (
	"cmp"
	"slices"
	"strings"

	"sheaf/internal/base/oldlink"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// forMove finds the work that an old system's record or export is about. The system
// has told its own items apart, so a work that was another item there is never this one.
func (m matcher) forMove(move *model.Move) *Candidate {
	var listed *Candidate
	if h := m.submission.Claim.Header; h != nil {
		if listed = m.byHeader(h); listed != nil && !listed.IsMirrored() {
			return listed
		}
	}
	others := m
	others.candidates = slices.DeleteFunc(slices.Clone(m.candidates), func(c Candidate) bool { return IsOldItem(c.Work) })
	deposit := others.byIdentifier()
	if deposit != nil {
		deposit = m.first(func(c *Candidate) bool { return c.Work == deposit.Work })
	}
	return cmp.Or(m.first(func(c *Candidate) bool { return m.isSameItem(&move.Former, c) }), listed, deposit)
}

// IsOldItem reports whether a work has moved here under a name that its old system gave it.
func IsOldItem(w *model.Work) bool {
	former := w.Basis.Former
	return former != nil && (former.Item != "" || former.Record != nil)
}

// isSameItem needs a second sign where many sites have an item of the same name, as they have an eprint 1.
func (m matcher) isSameItem(given *model.Former, c *Candidate) bool {
	if !IsOldItem(c.Work) {
		return false
	}
	stored, h := c.Basis.Former, m.submission.Claim.Header
	hasSameOAI := given.OAI != "" && strings.EqualFold(given.OAI, stored.OAI)
	if given.Item != stored.Item || given.Item == "" && !hasSameOAI {
		return false
	}
	_, isDeletion := m.submission.Content.(*model.Deletion)
	cannotCompare := isDeletion || !c.Basis.Statement.Documented && c.State != model.Purged
	areOfTwoHosts := oldlink.IsPublicHost(given.Site) && oldlink.IsPublicHost(stored.Site) && !strings.EqualFold(given.Site, stored.Site)
	switch {
	case given.Item.IsWorldwide(), h != nil && h.Source == c.Source:
		return true
	case h != nil && stored.Record != nil: // Another endpoint is the same site only if it calls the same work the same.
		return hasSameOAI && (cannotCompare || m.resembles(c))
	case oldlink.IsPublicHost(given.Site) && strings.EqualFold(given.Site, stored.Site):
		return true
	case given.Accessioned != "" && stored.Accessioned != "":
		return given.Accessioned == stored.Accessioned && (!areOfTwoHosts || m.resembles(c))
	case cannotCompare:
		return hasSameOAI || strings.EqualFold(given.OAIAt(given.Site), stored.OAI) || !areOfTwoHosts
	}
	areExportsOfNoSite := h == nil && stored.Record == nil && !oldlink.IsPublicHost(given.Site) && !oldlink.IsPublicHost(stored.Site)
	return areExportsOfNoSite || m.resembles(c)
}

// resembles reports whether a submission and a work have in common the title, or the creators and a date or a file, or their files.
func (m matcher) resembles(c *Candidate) bool {
	doc, _ := m.submission.Content.(*model.Document)
	stored := c.Basis.AllFiles()
	sharesFile := doc != nil && slices.ContainsFunc(doc.Files, func(f model.File) bool {
		return slices.ContainsFunc(stored, func(old *model.File) bool {
			return f.SHA256 != "" && f.SHA256 == old.SHA256 || f.MD5 != "" && f.MD5 == old.MD5
		})
	})
	return m.anyMarks(c, func(a, b model.Marks) bool {
		return a.Title != "" && a.Title == b.Title || a.Creators != "" && a.Creators == b.Creators && (sharesFile || a.Date != "" && a.Date == b.Date)
	}) || sharesFile && len(doc.Files) == len(stored)
}

// byFormerOAI finds the work that has moved here and that a record is a copy of. Old OAI identifiers
// are not always unique, so the record must also have the work's persistent identifier.
func (m matcher) byFormerOAI(h *model.Header) *Candidate {
	return m.first(func(c *Candidate) bool {
		id := formerOAI(c.Work)
		return id != "" && slices.Contains(c.Identity.Identifiers(), m.identity.Main) &&
			(id == h.Record || slices.Contains(metadata.OriginIdentifiers(h.Origin.Earlier), id))
	})
}
