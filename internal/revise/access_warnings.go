package revise

import (
	"cmp"
	"slices"
	"time"

	"sheaf/didl"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// warnOfDoubt says why files are closed if the rights are in doubt. A reader says so of a file's own statement.
func (a *accessRules) warnOfDoubt() {
	files := a.basis.Files()
	if a.rights.Doubt != "" && slices.ContainsFunc(files, func(f *model.File) bool { return f.Terms.Doubt != "" && f.Stated.Doubt == "" }) {
		if a.rights.Doubt == didl.UnknownLevel {
			a.findings.Warnf("unknown-access", 0, "the rights have an access term that is not understood, so the files are closed; correct it, or give --access")
		} else {
			a.findings.Warnf("embargo-without-date", 0, "the rights speak of an embargo and give no date that Sheaf can act on, so the files are closed; give --embargo DATE, or --access")
		}
	}
}

// warnOfOpened names each file that is more open than it was.
func (a *accessRules) warnOfOpened() {
	filesBefore, files := a.before.Basis.Files(), a.basis.Files()
	before, served := indexFiles(filesBefore), indexFiles(files)
	var dropped didl.Terms
	for _, f := range filesBefore {
		if served.before(f) == nil {
			dropped = stricter(dropped, f.Terms)
		}
	}
	opened := 0
	for _, f := range files {
		was, what := dropped, "takes the place of a file that was"
		if old := before.byRef[f.Ref()]; old != nil {
			was, what = old.Terms, "was"
		} else if had, known := before.termsItHad(f); known {
			was, what = had, "was"
		} else if had, known := a.earlier.termsItHad(f); known && a.dated == nil {
			was, what = stricter(had, dropped), "was once"
		}
		if isMoreOpen(f.Terms, was, a.Now) {
			if opened++; opened <= maxNamed {
				a.findings.Warnf("access-opened", 0, "%s %s %s, and is now %s", nameOf(f), what, DescribeTerms(was), DescribeTerms(withoutEnded(f.Terms, a.Now)))
			}
		}
	}
	if opened > maxNamed {
		a.findings.Warnf("access-opened", 0, "%d more files are more open than they were", opened-maxNamed)
	}
	// Segments have no terms of their own, and are as open as the strictest file.
	strictestBefore, strictestNow := strictestOf(filesBefore), strictestOf(files)
	if opened == 0 && len(a.basis.Assets()) > 0 && len(a.before.Basis.Assets()) > 0 && isMoreOpen(strictestNow, strictestBefore, a.Now) {
		a.findings.Warnf("access-opened", 0, "the segments were %s, and are now %s like the files that are left", DescribeTerms(strictestBefore), DescribeTerms(strictestNow))
	}
}

// warnOfKept names each file whose access is not what the operator may think that a request has made it.
func (a *accessRules) warnOfKept() {
	q, files := &a.submission.Request, a.basis.Files()
	var reverted fileIndex
	if q.Revert != nil && q.Access == "" {
		reverted = indexFiles(q.Revert.Basis.Files())
	}
	row, isRow := a.submission.Content.(*model.Row)
	rightsWereSet := a.rightsAreNew && a.asked && a.submission.Claim.Header == nil && q.Revert == nil && q.Access == "" && (a.basis.Statement.Documented || isRow && row.Exported != nil)
	// Rights that were edited to open a file fail to do so in the same way as those that were edited to close it.
	rightsWereGiven := (slices.Contains(q.Description.Fields, metadata.FieldRights) || slices.Contains(q.Description.Fields, metadata.FieldEmbargoEnd)) &&
		a.rights.Level != "" && q.Access == "" && q.Embargo.IsZero()
	for _, f := range files[:min(len(files), maxNamed)] {
		switch then := reverted.byRef[f.Ref()]; {
		case then != nil && isMoreOpen(then.Terms, f.Terms, a.Now):
			a.findings.Warnf("access-kept", 0, "%s was %s in that version, and stays %s; going back opens no file, but --access and --embargo do", nameOf(f), DescribeTerms(then.Terms), DescribeTerms(f.Terms))
		case rightsWereSet && isMoreOpen(f.Terms, a.rights, a.Now), rightsWereGiven && isMoreOpen(a.rights, f.Terms, a.Now):
			a.findings.Warnf("access-kept", 0, "%s stays %s, because what is said of a file goes before the work's rights; give --access or --embargo", nameOf(f), DescribeTerms(f.Terms))
		case f.Archive && isMoreOpen(overrule(f.Terms, didl.Terms{Level: q.Access, Until: q.Embargo}), f.Terms, a.Now) && len(q.Only) > 0 && slices.Contains(a.selectFiles(q.Only), f):
			a.findings.Warnf("access-kept", 0, "%s stays %s, because a file inside it is", nameOf(f), DescribeTerms(f.Terms))
		case q.Access == didl.Open && q.Embargo.IsZero() && len(q.Only)+len(q.Add) == 0 && f.Terms.Until.After(a.Now):
			a.findings.Infof("access-kept", 0, "%s is %s; --embargo none ends its embargo", nameOf(f), DescribeTerms(f.Terms))
		}
	}
}

// warnOfOpeningFlags says so if --access or --embargo outranks a cell that withholds a file. The flag is mostly meant for other rows.
func (r *revision) warnOfOpeningFlags(row *model.Row) {
	said := stricter(didl.Terms{Level: didl.Open}, *cmp.Or(row.Access, &didl.Terms{}))
	said.Until = *cmp.Or(row.Embargo, &time.Time{})
	var each []didl.Terms
	for _, cell := range row.EachFile {
		each = append(each, cell.Terms...)
	}
	if row.Exported != nil {
		for _, cell := range row.Exported.Cells {
			each = append(each, cell.Terms...)
		}
	}
	for _, terms := range each {
		said = stricter(said, terms)
	}
	said.Doubt = "" // The flags are the way to end a doubt.
	q := &r.submission.Request
	if now := overrule(said, didl.Terms{Level: q.Access, Until: q.Embargo}); isMoreOpen(now, said, r.Now) {
		r.findings.Warnf("access-opened", 0, "the row has a file as %s, and the flag goes before that, so it is %s; sheaf edit changes it", DescribeTerms(said), DescribeTerms(withoutEnded(now, r.Now)))
	}
}
