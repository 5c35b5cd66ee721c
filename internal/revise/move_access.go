package revise

import (
	"slices"
	"time"

	"sheaf/didl"
	"sheaf/internal/model"
)

// MovedFiles returns the files that a work will have by its old system's word, with the content that is here already.
func MovedFiles(stored *model.Work, s *model.Submission, now time.Time) []model.File {
	r := newRevision(stored, s, Context{Now: now})
	r.takeContent()
	if r.findings.Has("older-record") {
		return nil
	}
	return r.basis.Statement.Files
}

// declaresOpen reports whether --access open stands in for an export that states nothing of its files. It is then no
// edit, and so opens no file that the old system withholds. It is an edit if it has to undo an earlier one for all files.
func (r *revision) declaresOpen() bool {
	s := r.submission
	doc, isDocument := s.Content.(*model.Document)
	return s.Request.Access == didl.Open && isDocument && s.Claim.Move != nil && s.Claim.Header == nil && r.before.Basis.Edits.Access.Terms.Level == "" &&
		!slices.ContainsFunc(doc.Files, func(f model.File) bool { return f.Stated != silence })
}

// request returns what the operator asks to be edited.
func (r *revision) request() *model.Request {
	q := &r.submission.Request
	if r.declaresOpen() {
		q = new(*q)
		q.Access = ""
	}
	return q
}

// stateMovedAccess gives each file of a work that moves in the terms that its old system stands for.
func (r *revision) stateMovedAccess() {
	var answers map[string]model.Answer
	if copies := r.submission.Copies; copies != nil {
		answers = copies.Answers
	}
	_, isDocument := r.submission.Content.(*model.Document)
	if r.basis.Former == nil || answers == nil && (!isDocument || !r.isMove()) || r.findings.Has("older-record") {
		return
	}
	rights := withheldBy(r.readEmbargo(rightsOf(&r.basis.Statement.Description), r.before.Basis.Access.Rights, time.Time{}), r.Now)
	isJustDeclared := r.declaresOpen()
	for _, f := range model.Pointers(r.basis.Statement.Files) {
		former := &f.Former
		// With no harvest the site may be gone, and its refusal then says nothing against the export.
		if answer := answers[f.URL]; answer != model.Unasked && r.basis.Former.Record != nil {
			if answer == model.Given && former.Answer != model.Given && former.Said == silence && rights != silence {
				r.findings.Warnf("given-to-anyone", 0, "the work's rights say %s, and the old site gives %s to anyone, so it is open; if the site only trusts this machine, harvest from outside its network", DescribeTerms(rights), nameOf(f))
			}
			if answer == model.Denied && former.Answer == model.Given {
				r.findings.Warnf("file-withheld", 0, "the old site no longer gives %s to an anonymous reader; if the site is only out of order, harvest again", nameOf(f))
			}
			former.Answer = answer
		}
		if *former == (model.FormerFile{}) { // The old system has never spoken of it.
			continue
		}
		isUnderEmbargo := levelOf(rights) != didl.Closed && rights.Until.After(r.Now)
		if former.Answer == model.Denied && former.DeclaredOpen && former.Said == silence && isUnderEmbargo { // That explains the refusal.
			former.Said = stricter(didl.Terms{Level: didl.Open}, rights)
		}
		if former.Answer == model.Denied && former.Said.Until.After(r.Now) {
			former.Answer = model.Embargoed
		}
		f.Stated, f.ClosedUntil = r.movedTerms(f, rights, isJustDeclared), false
	}
}

// movedTerms lets whichever of the old system's word and deed withholds a file decide. With neither, the file is closed.
// rights is what the whole work's rights withhold, and isJustDeclared is [revision.declaresOpen].
func (r *revision) movedTerms(f *model.File, rights didl.Terms, isJustDeclared bool) didl.Terms {
	said, answer := f.Former.Said, f.Former.Answer
	switch {
	case withheldBy(said, r.Now) != silence:
		if answer == model.Given {
			r.findings.Warnf("access-kept", 0, "the old site gives %s to anyone, but states that it is %s, and so it is here; --access and --embargo open it", nameOf(f), DescribeTerms(said))
		}
		return said
	case answer == model.Given:
		return didl.Terms{Level: didl.Open, Until: said.Until}
	case answer == model.Denied:
		if said.Level == didl.Open || f.URL == "" || isJustDeclared {
			r.findings.Warnf("access-kept", 0, "%s is closed, because the old site did not give it to an anonymous reader; if that has changed, harvest with --adopt again", nameOf(f))
		}
		return didl.Terms{Level: didl.Closed, Until: rights.Until} // The date still counts if the operator opens the file.
	case answer == model.Unasked && f.Former.InRecord && f.Path == "": // The site has not answered yet.
		return didl.Terms{Level: didl.Closed, Until: rights.Until}
	case said.Level == "" && f.Former.DeclaredOpen:
		if terms := stricter(didl.Terms{Level: didl.Open}, rights); isJustDeclared && levelOf(terms) != didl.Open {
			r.findings.Warnf("access-kept", 0, "%s is %s, as the work's rights say; sheaf edit with --access opens it", nameOf(f), DescribeTerms(terms))
		}
		if isJustDeclared && r.basis.Former.Record != nil && !f.Former.InRecord {
			r.findings.Warnf("access-opened", 0, "%s is declared open, and the old site could not be asked about it, because its record does not name it", nameOf(f))
		}
		return stricter(didl.Terms{Level: didl.Open}, rights)
	case said.Level == "":
		return didl.Terms{Doubt: didl.Unstated}
	}
	return said
}

// warnOfOverruled names each file that an edit keeps open against what its old system has just said. In a move, a flag is mostly meant for other files.
func (a *accessRules) warnOfOverruled() {
	earlier := indexFiles(a.before.Basis.AllFiles())
	for _, f := range a.basis.Files() {
		was := f.Stated
		if was.Doubt == didl.Unstated {
			was = a.rights
		}
		if old := earlier.before(f); old != nil && old.Stated == f.Stated || withheldBy(was, a.Now) == silence {
			continue
		}
		if isMoreOpen(f.Terms, stricter(was, didl.Terms{Level: didl.Open}), a.Now) {
			a.findings.Warnf("access-opened", 0, "%s is %s in the old system, and was set to be %s here; sheaf edit --reset access --reset embargo undoes that",
				nameOf(f), DescribeTerms(was), DescribeTerms(withoutEnded(f.Terms, a.Now)))
		}
	}
}
