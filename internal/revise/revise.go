// Package revise holds the rules of the write path, as pure functions over values.
//
//   - [Match] says which stored work a submission is about. Overwriting needs proof.
//   - [Apply] returns that work's next version. What is not mentioned stays, the
//     operator's latest word wins, and older never replaces newer.
//   - access.go says who may read each file. Silence never opens, and doubt closes.
//   - move.go merges the record and the export of a system that is being left.
//   - [Derive] makes what is served from a work's statement and edits.
//
// docs/changing.md gives the same rules for operators. Nothing here knows of
// SQL, files, the network, flags or input formats.
package revise

import (
	"cmp"
	"slices"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/base/finding"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// Context is what the rules need to know besides the work and the submission.
type Context struct {
	Now           time.Time
	By            string // who is at work
	NewUUID       string // for a work that is new
	DefaultAccess didl.Access
	NBNPrefix     string
	// Twins are the other works that go by the submission's persistent identifier, or by another of its own.
	Twins []*model.Work
	// Moved are the other works that have moved here and may have the OAI identifier that this one had.
	Moved []*model.Work
	// Earlier are the work's earlier versions. They are needed only if [MayBeOwnOutput], and for a bag the one with its number.
	Earlier []*model.Work
	// Repeated is set if a document of the same run has already spoken of the work.
	Repeated bool
}

// Effect says what has to be stored.
type Effect int

// The effects. All from Added on make a version.
const (
	Nothing Effect = iota // also for a refusal, which shows as an error among the findings
	Amended               // what is served stays as it is
	Added
	Updated
	Revived
	Deleted
)

// Outcome is the result of a submission.
type Outcome struct {
	Effect      Effect
	Work        *model.Work // the next version, or with Nothing the stored one if there is any
	Description metadata.Description
	Differences []model.Difference
	Findings    finding.List
	// Restated is set if the submission is now the source of the work as a whole.
	Restated bool
}

// revision is one submission being applied to one work.
type revision struct {
	Context
	submission *model.Submission
	before     *model.Work // empty if the work is new
	next       *model.Work
	basis      *model.Basis // of next
	findings   finding.List
	restated   bool
	// asked is set once the operator has said something, which unlike a source's word makes a version even if nothing served changes.
	asked bool
	// decidedForAll is what the operator has just said of who may read all the work's files.
	decidedForAll didl.Terms
	// dated is what a bag says was served, with the modified dates that it had there.
	dated *didl.Work
}

// Apply returns what becomes of a stored work, or of none, with a submission. It changes neither.
func Apply(stored *model.Work, s *model.Submission, c Context) Outcome {
	r := newRevision(stored, s, c)
	if r.before.State == model.Purged {
		r.keepOut()
		return Outcome{Work: stored, Findings: r.findings}
	}
	if r.isNew() && r.standing() == model.Unreviewed {
		r.findings.Warnf("unreviewed", 0, "the old system has not published this work, so it is not taken; finish its review there and export it again")
		return Outcome{Findings: r.findings}
	}
	r.takeContent()
	if !r.findings.Failed() {
		r.keepOAIUnique()
		r.takeCopies()
		r.stateMovedAccess()
		r.followRenamedRecord()
		r.takeRequest(r.request())
	}
	if !r.findings.Failed() {
		r.checkWork()
	}
	if r.findings.Failed() {
		return Outcome{Findings: slices.DeleteFunc(r.findings, func(f finding.Finding) bool { return f.Severity != finding.Error })}
	}
	r.settleAccess()
	r.rememberShown()
	return r.outcome()
}

func newRevision(stored *model.Work, s *model.Submission, c Context) *revision {
	if stored == nil {
		stored = &model.Work{UUID: c.NewUUID}
	}
	next := *stored
	next.Basis = stored.Basis.Clone()
	return &revision{Context: c, submission: s, before: stored, next: &next, basis: &next.Basis}
}

func (r *revision) isNew() bool { return r.before.Version == 0 }

func (r *revision) stamp() model.Stamp { return model.Stamp{By: r.By, At: r.Now} }

func (r *revision) keepOut() {
	switch r.submission.Content.(type) {
	case nil:
		r.findings.Errorf("deleted-here", 0, "this work was purged here and stays out")
	default:
		r.findings.Warnf("deleted-here", 0, "this work was purged here and stays out")
	}
}

func (r *revision) takeContent() {
	if r.isMove() {
		r.takeMove()
		return
	}
	header := r.submission.Claim.Header
	if supplement, isOne := r.submission.Content.(*model.Supplement); isOne {
		r.takeSupplement(supplement, header)
		return
	}
	if header != nil && (r.onlyLeavesSet(header) || !r.takeHeader(header)) {
		return
	}
	switch content := r.submission.Content.(type) {
	case *model.Deletion:
		r.takeDeletion()
		if r.basis.Former != nil && header == nil { // The old site has stopped listing it, which is newer than any export so far.
			r.next.Origin.Latest = r.Now
		}
	case *model.Export:
		r.takeExport(content)
	case *model.Document:
		if r.isOwnOutput(content) {
			r.findings.Infof("own-output", 0, ownOutput)
		} else if r.mayRestate(header != nil) {
			r.takeDocument(content)
		}
	case *model.Row:
		if r.mayRestate(false) {
			r.takeRow(content)
		}
	}
}

// takeHeader reports whether the record under a header is to be read.
func (r *revision) takeHeader(h *model.Header) bool {
	latest, responded := r.before.Origin.Latest, r.before.Basis.Statement.Responded
	switch {
	case !r.isNew() && !r.isMove() && (r.before.Source != h.Source || r.before.Key != h.Key && r.before.Origin.Identifier != h.Origin.Identifier):
		// Match found the work by an identifier that this repository gave out.
		r.noteOwnRecord(h)
		return false
	case h.Saved && !h.Origin.Latest.IsZero() && h.Origin.Latest.Before(latest):
		r.findings.Infof("older-record", 0, "the record of %s is older than the one of %s that is stored", dates.Short(h.Origin.Latest), dates.Short(latest))
		return false
	case h.Saved && h.Origin.Latest.Equal(latest) && !h.Responded.IsZero() && h.Responded.Before(responded):
		r.findings.Infof("older-record", 0, "the record has the datestamp of the stored one, and its response of %s is older than that of %s", dates.Short(h.Responded), dates.Short(responded))
		return false
	}
	r.next.Source, r.next.Key = h.Source, h.Key
	if h.Saved {
		r.basis.Statement.Responded = h.Responded
	} else {
		r.basis.Statement.Responded = r.Now
	}
	if h.Origin.Identifier != "" {
		r.next.Origin = h.Origin
	}
	if _, deleted := r.submission.Content.(*model.Deletion); !deleted { // A tombstone stays in its sets, so that their harvesters see it.
		r.basis.Statement.Sets = nil
	}
	r.stateSets(h.Sets)
	r.keepHeldSets(h)
	return true
}

func (r *revision) stateSets(sets []model.Set) {
	for _, set := range sets {
		if !slices.Contains(r.basis.Statement.Sets, set.Spec) {
			r.basis.Statement.Sets = append(r.basis.Statement.Sets, set.Spec)
		}
	}
}

// stateDeposited makes sets part of the statement if the operator's deposit is the work's source. Dropping the edits then leaves them.
func (r *revision) stateDeposited(sets ...model.Set) {
	if !r.basis.Statement.Documented {
		r.stateSets(sets)
	}
}

func (r *revision) takeDeletion() {
	if r.before.State == model.Live {
		r.next.State = model.DeletedAtSource
	}
}

// mayRestate brings back a work that the speaking source deleted itself. It reports whether the source's word is to be taken.
func (r *revision) mayRestate(fromItsSource bool) bool {
	switch {
	case r.before.State == model.DeletedAtSource && fromItsSource:
		r.next.State = model.Live
	case r.before.State == model.Live || r.submission.Request.Revive:
	default:
		// A mirrored work is kept up to date unseen, so that reviving it cannot serve a file that its source has since closed.
		return fromItsSource
	}
	return true
}

// checkWork gives a new work its identifier, and refuses one that cannot be stored.
func (r *revision) checkWork() {
	d := r.basis.Description()
	isTombstone := r.next.State != model.Live
	switch {
	case isTombstone && !r.asked && (r.isNew() || r.isDeletion() || r.findings.Has("older-record")):
		return
	case isTombstone && r.before.State != model.Live:
		remedy := "; --revive brings it back"
		if r.submission.Content != nil && r.submission.Claim.Header == nil && !r.isMove() {
			remedy = ", so this is not taken; ingest it with --revive to bring the work back as this has it"
		}
		r.findings.Warnf("deleted-here", 0, "this work was deleted %s and stays deleted%s", whereDeleted(r.before.State), remedy)
	case r.before.Served.Identifier == "" && !r.basis.Statement.Documented && d.Title() == "":
		r.refuseUntitled()
	case d.Title() == "" && r.submission.Copies == nil || d.Title() == "" && r.submission.Content != nil:
		r.findings.Warnf("no-title", 0, "the work has no title; add one to its metadata, or give --title")
	}
	if count := len(r.basis.Files()); count > model.MaxFiles {
		r.findings.Errorf("limit-files", 0, "it has %d files, more than the limit of 100,000 in a work; split it", count)
	}
	if r.basis.Statement.Identifier == "" && (!isTombstone || r.basis.Statement.Documented) {
		r.basis.Statement.Identifier = cmp.Or(r.submission.Claim.Given, cmp.Or(r.NBNPrefix, "urn:uuid:")+r.next.UUID)
	}
	r.mintNBN(&d)
}

func (r *revision) refuseUntitled() {
	for _, twin := range r.Twins {
		if twin.IsMirrored() {
			r.findings.Errorf("no-title", 0, "the work with this identifier is mirrored from %s; change it with sheaf edit or by its UUID, %s, or give a title to make a deposit beside it", twin.Source, twin.UUID)
			return
		}
	}
	r.findings.Errorf("no-title", 0, "no stored work has this identifier, and a new one needs a title")
}

func (r *revision) isDeletion() bool {
	switch content := r.submission.Content.(type) {
	case *model.Deletion:
		return true
	case *model.Export:
		return content.Basis == nil
	}
	return r.standing() != model.Published
}

func whereDeleted(state model.State) string {
	if state == model.DeletedAtSource {
		return "by its source"
	}
	return "here"
}
