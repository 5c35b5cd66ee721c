package revise

import (
	"slices"
	"time"
	"unicode"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/fold"
	"sheaf/internal/base/identifier"
	"sheaf/internal/model"
)

// WarnOfResemblance returns a warning that names a stored deposit which a new one nearly matches, if there is any.
func WarnOfResemblance(added *model.Work, candidates []Candidate, now time.Time) (findings finding.List) {
	mine, d := NewCandidate(added), added.Basis.Description()
	if IsOldItem(added) { // Its old system has told its items apart.
		candidates = slices.DeleteFunc(slices.Clone(candidates), func(c Candidate) bool { return IsOldItem(c.Work) && c.Basis.Former.Item != added.Basis.Former.Item })
	}
	m := matcher{identity: &mine.Identity, candidates: candidates}
	agreeOrLack := func(a, b string) bool { return a == b || a == "" || b == "" }
	sameFiles := func(c *Candidate) bool {
		return m.anyMarks(c, func(a, b model.Marks) bool { return a.Files != "" && a.Files == b.Files })
	}
	for _, likeness := range []struct {
		words string
		holds func(*Candidate) bool
	}{
		{"has the same title", func(c *Candidate) bool {
			return m.anyMarks(c, func(a, b model.Marks) bool {
				return a.Title != "" && a.Title == b.Title && (agreeOrLack(a.Creators, b.Creators) || agreeOrLack(a.Date, b.Date))
			})
		}},
		{"has the same files", sameFiles},
		{"has the same DOI or own identifier", func(c *Candidate) bool {
			return overlap(append(m.identity.WithScheme(identifier.DOI), m.identity.OwnIdentifiers()...), c.Identity.Identifiers()) && c.Identity.Main != m.identity.Main
		}},
		{"has the same creators, date and file names", func(c *Candidate) bool {
			return m.anyMarks(c, func(a, b model.Marks) bool {
				return a.Creators != "" && a.FileNames != "" && a.Creators == b.Creators && a.Date == b.Date && a.FileNames == b.FileNames
			})
		}},
		{"has the same creators and date, and nearly the same title", func(c *Candidate) bool {
			theirs := c.Basis.Description()
			return m.anyMarks(c, func(a, b model.Marks) bool { return a.Creators != "" && a.Creators == b.Creators && a.Date == b.Date }) && nearlyEqual(d.Title(), theirs.Title())
		}},
	} {
		found := m.firstDeposit(func(c *Candidate) bool { return c.State != model.Purged && likeness.holds(c) })
		if found != nil {
			theirs := found.Basis.Description()
			if own, stored := strictestOf(added.Basis.Files()), strictestOf(found.Basis.Files()); isMoreOpen(own, stored, now) && len(added.Served.Files) > 0 {
				likeness.words += ", and a file that is " + DescribeTerms(stored) + " while these are " + DescribeTerms(own)
			}
			findings.Warnf("possible-duplicate", 0, "this is a new work, although %s (%s) %s; if they are one, delete this one, and name the other with --id or in an identifier column",
				found.Served.Identifier, quote(theirs.Title()), likeness.words)
			return findings
		}
	}
	if purged := m.firstDeposit(func(c *Candidate) bool { return c.State == model.Purged && sameFiles(c) }); purged != nil {
		findings.Warnf("possible-duplicate", 0, "this is a new work, although it has the files of the work %s, which was purged here", purged.UUID)
	}
	return findings
}

// WarnOfSlightProof returns a warning if other files have replaced those of a work that had only a title and file names in common with them.
func WarnOfSlightProof(s *model.Submission, id *model.Identity, stored *Candidate) (findings finding.List) {
	m := matcher{identity: id}
	isNamed := s.Claim.UUID != "" || s.Claim.Header != nil || s.Claim.Move != nil && IsOldItem(stored.Work) || id.Package != "" || overlap(id.Identifiers(), stored.Identity.Identifiers())
	if !isNamed && s.Claim.Move != nil && !m.anyMarks(stored, func(a, b model.Marks) bool { return a.Files == b.Files || a.Files == "" || b.Files == "" }) {
		findings.Warnf("slight-proof", 0, "this item has no handle, and was taken for a new version of %s by its description and file names; if it is another work, give it an identifier, and go back with: sheaf edit %s --revert %d",
			stored.Served.Identifier, stored.UUID, stored.Version)
	} else if !isNamed && !m.anyMarks(stored, func(a, b model.Marks) bool { return a.Files == b.Files || a.Files == "" || a.Creators+a.Date != "" }) {
		findings.Warnf("slight-proof", 0, "this was taken for a new version of %s by its title and file names alone; if it is another work, give it a creator or a date, and go back with: sheaf edit %s --revert %d",
			stored.Served.Identifier, stored.UUID, stored.Version)
	}
	return findings
}

// nearlyEqual reports whether two titles differ by no more than a slip of the pen, or a few words at the end. Other numbers are no slip.
func nearlyEqual(a, b string) bool {
	only := func(text string, keep func(rune) bool) []rune {
		return slices.DeleteFunc([]rune(fold.Name(fold.Accents(text))), func(r rune) bool { return !keep(r) })
	}
	x, y := only(a, unicode.IsLetter), only(b, unicode.IsLetter)
	start, end := 0, 0
	for start < min(len(x), len(y)) && x[start] == y[start] {
		start++
	}
	for end < min(len(x), len(y))-start && x[len(x)-1-end] == y[len(y)-1-end] {
		end++
	}
	differing := max(len(x), len(y)) - start - end
	isExtended := start == min(len(x), len(y)) && start > 0 && differing <= 2*start
	return (isExtended || differing <= 3 && start+end >= 2*differing) && slices.Equal(only(a, unicode.IsDigit), only(b, unicode.IsDigit))
}
