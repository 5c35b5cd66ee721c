package harvest

import (
	"slices"
	"strings"

	"sheaf/internal/model"
	"sheaf/internal/moving"
	"sheaf/internal/revise"
	"sheaf/store"
)

var statuses = map[revise.Effect]Status{
	revise.Nothing: Unchanged, revise.Amended: Unchanged, revise.Added: Added, revise.Revived: Added, revise.Updated: Updated, revise.Deleted: Deleted,
}

// takeOutcome makes an item's result say what the rules made of it.
func (it *item) takeOutcome(outcome *revise.Outcome, info store.Info) {
	work := outcome.Work
	// A reader warns that a file in doubt is closed, which is not so once the operator has ended the doubt.
	if work != nil && len(it.Findings) > 0 && !slices.ContainsFunc(work.Basis.AllFiles(), func(f *model.File) bool { return f.Terms.Doubt != "" }) && len(work.Served.Files) > 0 {
		it.Findings = slices.DeleteFunc(it.Findings, func(f Finding) bool { return f.Code == "unknown-access" || f.Code == "embargo-without-date" })
	}
	if outcome.Findings.Has("own-output") { // The record is not taken, and its MODS had its warning when it first came in.
		it.Findings = slices.DeleteFunc(it.Findings, func(f Finding) bool { return f.Code == "invalid-mods" || f.Code == "mods-mended" })
	}
	for _, f := range outcome.Findings {
		f.Line = it.Line
		it.Findings = append(it.Findings, f)
	}
	if work == nil {
		it.result.Status = Skipped // It is reported as refused if a finding is an error.
		return
	}
	oaiIdentifier := info.OAIIdentifier(work.UUID)
	if former := work.Basis.Former; former != nil && former.OAI != "" {
		oaiIdentifier = former.OAI
	}
	it.result = Result{
		Status: statuses[outcome.Effect], ID: work.Served.Identifier, OAIIdentifier: oaiIdentifier,
		Files: len(work.Served.Files), Changes: outcome.Differences,
	}
	if work.State == model.Live {
		it.result.Title = outcome.Description.Title()
	}
}

// summarize says in a few words which parts of a work a version changed.
func summarize(outcome *revise.Outcome) string {
	if outcome.Effect == revise.Deleted {
		return ""
	}
	changed := map[string]bool{}
	for _, d := range outcome.Differences {
		part, known := partsByField[d.Field]
		switch {
		case d.File != "":
			part = "files"
		case !known:
			part = "metadata"
		}
		changed[part] = true
	}
	return strings.Join(slices.DeleteFunc([]string{"status", "identifier", "metadata", "files", "start page", "sets", "modified date"}, func(part string) bool { return !changed[part] }), ", ")
}

var partsByField = map[string]string{
	"status": "status", model.FieldPersistentID: "identifier", model.FieldStartPage: "start page", model.FieldSets: "sets",
	"file order": "files", "segments": "files", "modified": "modified date",
}

// isMove reports whether an item is a work from a system that is being left.
func (it *item) isMove() bool {
	s := it.Submission
	if s == nil || s.Content == nil || it.isSupplement() {
		return s == nil && it.IsOfOldSystem()
	}
	return s.Claim.Move != nil || it.work != nil && revise.IsMove(it.work, s)
}

func (p *pipeline) report(it *item) {
	result, summary := it.result, &it.Summary
	if it.isMove() && !p.reading.Validating {
		result.Moved = moving.AccountOf(&it.Reading, it.work, p.reading.Now)
		p.unstated.Add(result.Moved)
	}
	if p.opts.Report == nil {
		return
	}
	if result.OAIIdentifier == "" {
		result.ID, result.Title, result.Files = summary.ID, summary.Title, summary.Files
	}
	result.Source, result.Record, result.Format, result.Profile = it.Source, it.Record, it.Format, summary.Profile
	result.Findings = append([]Finding{}, it.Findings...) // It is never nil, so that JSON has a list.
	if facts := summary.Package; facts != nil {
		result.Assets, result.Signature, result.Representations = len(facts.Assets), facts.Signature, facts.Representations
	}
	switch {
	case p.reading.Validating && it.Refused():
		result.Status = Invalid
	case p.reading.Validating:
		result.Status = Valid
	case it.Refused():
		result.Status = Refused
	}
	p.reporting.Lock()
	defer p.reporting.Unlock()
	p.opts.Report(result)
}
