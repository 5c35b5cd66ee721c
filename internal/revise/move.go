package revise

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/base/identifier"
	"sheaf/internal/base/oldlink"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// A system that is being left speaks of a work in two ways, in any order and as often as the operator likes:
// by its OAI-PMH record and by an export. Each knows things that the other does not, so both are kept.
// Where they differ, one of them leads. That is the record, unless the export is known to be as new.

// IsMove reports whether a submission comes from the system that its work moves from. A record
// does so for good once its work has been adopted, also in a run that does not say so again.
func IsMove(stored *model.Work, s *model.Submission) bool {
	h := s.Claim.Header
	return s.Claim.Move != nil || h != nil && stored.Basis.Former != nil && stored.Source == h.Source
}

func (r *revision) isMove() bool { return IsMove(r.before, r.submission) }

// standing is that of a work in an export. Any other submission is of a published one.
func (r *revision) standing() model.Standing {
	if move := r.submission.Claim.Move; move != nil {
		return move.Standing
	}
	return model.Published
}

func (r *revision) takeMove() {
	h := r.submission.Claim.Header
	if supplement, isOne := r.submission.Content.(*model.Supplement); isOne {
		r.takeMissingDate(&supplement.Description)
		return
	}
	if h != nil && (r.onlyLeavesSet(h) || !r.takeHeader(h)) {
		return
	}
	doc, _ := r.submission.Content.(*model.Document)
	if r.basis.Former == nil && !r.before.Basis.Statement.Documented { // A sheet of the old system only repeated its collections, which may change there.
		r.basis.Edits.Sets = slices.DeleteFunc(r.basis.Edits.Sets, func(edit model.SetEdit) bool {
			return !edit.Out && oldlink.IsCollection(edit.Spec) && len(r.basis.Sheets) > 0
		})
	}
	former := r.takeFormer()
	if h == nil {
		r.takeMovedExport(doc, former)
		return
	}
	// The work is this repository's own, so nothing of where it came from is served.
	r.next.Origin.BaseURL, r.next.Origin.Earlier, r.next.Origin.Harvested = "", "", r.before.Origin.Harvested
	if doc == nil {
		r.takeDeletedRecord(former)
		return
	}
	former.Record = cmp.Or(former.Record, &model.HeardRecord{})
	leads := !exportIsAsNew(former.Export, h.Origin.Latest)
	if leads || !former.Export.Withdrawn { // EPrints may list a work that it hides.
		r.mayRestate(true)
	}
	r.takeMovedDocument(doc, r.describeByRecord(doc, former, leads), leads)
}

// takeDeletedRecord deletes the work, unless the old system has said so before. The operator may have revived it since.
func (r *revision) takeDeletedRecord(former *model.Former) {
	isKnown := former.Export != nil && former.Export.Withdrawn
	if former.Record != nil {
		isKnown = former.Record.Deleted && !r.next.Origin.Latest.After(r.before.Origin.Latest)
	}
	if !isKnown {
		r.takeDeletion()
	}
	former.Record = new(*cmp.Or(former.Record, &model.HeardRecord{}))
	former.Record.Deleted = true
}

// takeFormer gives the work a copy of its former identity, with what the submission adds to that.
func (r *revision) takeFormer() *model.Former {
	former := new(*cmp.Or(r.basis.Former, &model.Former{}))
	r.basis.Former = former
	move := r.submission.Claim.Move
	if move == nil {
		return former
	}
	given := &move.Former
	former.Aliases = r.withItemOfSheet(former.Aliases)
	former.Item, former.Site = cmp.Or(former.Item, given.Item), cmp.Or(former.Site, given.Site)
	former.Accessioned = cmp.Or(former.Accessioned, given.Accessioned)
	for _, alias := range given.Aliases {
		if alias != "" && alias != former.Item && !slices.Contains(former.Aliases, alias) {
			former.Aliases = append(slices.Clip(former.Aliases), alias)
		}
	}
	if i := slices.IndexFunc(r.Moved, func(other *model.Work) bool { return other.Basis.Former.Item == given.Item }); i >= 0 && given.Item != "" && r.before.Basis.Former == nil {
		r.findings.Warnf("old-address-shared", 0, "the work %s of another site was %s too; an old address leads to this work only if it comes with this site's host name", r.Moved[i].UUID, given.Item)
	}
	if r.submission.Claim.Header != nil || former.Record == nil { // Only a header knows better than a header.
		former.OAI = cmp.Or(given.OAI, former.OAI, given.OAIAt(given.Site))
	}
	return former
}

// keepOAIUnique leaves a work the OAI identifier that it had, if the one that it would get is another work's.
func (r *revision) keepOAIUnique() {
	former, had := r.basis.Former, formerOAI(r.before)
	if former == nil || former.OAI == had {
		return
	}
	if i := slices.IndexFunc(r.Moved, func(other *model.Work) bool { return strings.EqualFold(formerOAI(other), former.OAI) }); i >= 0 && former.OAI != "" {
		r.findings.Warnf("oai-identifier-taken", 0, "its old OAI identifier %s is that of another work here, %s, so harvesters will take this one for new", former.OAI, r.Moved[i].UUID)
		r.basis.Former = new(*former)
		r.basis.Former.OAI = had
	}
}

func formerOAI(w *model.Work) string {
	if w.Basis.Former == nil {
		return ""
	}
	return w.Basis.Former.OAI
}

// exportIsAsNew reports whether an export is known to be no older than a record with a datestamp.
func exportIsAsNew(export *model.HeardExport, datestamp time.Time) bool {
	if export == nil || export.Modified.IsZero() || datestamp.IsZero() {
		return false
	}
	if isDay(datestamp) && !export.Modified.Equal(datestamp) {
		datestamp = datestamp.AddDate(0, 0, 1)
	}
	return !export.Modified.Before(datestamp)
}

func (r *revision) takeMovedExport(doc *model.Document, former *model.Former) {
	last := cmp.Or(former.Export, &model.HeardExport{})
	if !doc.Modified.IsZero() && doc.Modified.Before(last.Modified) {
		r.findings.Warnf("older-record", 0, "the export has the work as of %s, which is older than the one of %s that is stored, and is passed over", dates.Short(doc.Modified), dates.Short(last.Modified))
		return
	}
	former.Export = &model.HeardExport{Modified: doc.Modified}
	leads := former.Record == nil || exportIsAsNew(former.Export, r.before.Origin.Latest)
	r.takeStanding(former, last, leads)
	// Only a header has the very specs that harvesters ask for.
	if len(doc.Sets) > 0 && (former.Record == nil || len(r.basis.Statement.Sets) == 0 && r.before.Served.Identifier == "") {
		r.basis.Statement.Sets = nil
		r.stateSets(doc.Sets)
	}
	r.takeMovedDocument(doc, r.describeByExport(doc, former, leads), leads)
	if r.Repeated && !doc.Modified.After(last.Modified) && !saysTheSame(&r.before.Basis.Statement, &r.basis.Statement) {
		r.findings.Errorf("same-identifier", 0, "another export in this run has the same work (%s) and says something else; ingest the right one on its own", r.basis.Statement.Identifier)
	}
}

func saysTheSame(a, b *model.Statement) bool {
	return len(metadata.Differing(new(a.Description.Public()), new(b.Description.Public()))) == 0 &&
		slices.EqualFunc(a.Files, b.Files, func(a, b model.File) bool { return a.Ref() == b.Ref() && a.Former.Said == b.Former.Said })
}

// takeStanding withdraws or publishes a work as its export says. Only a newer export undoes a withdrawal, or repeats one after the work was revived.
func (r *revision) takeStanding(former *model.Former, last *model.HeardExport, leads bool) {
	heard := former.Export
	isNewer := heard.Modified.After(last.Modified) && heard.Modified.After(r.before.Origin.Latest)
	wasWithdrawn := last.Withdrawn || former.Record != nil && former.Record.Deleted
	heard.Withdrawn = r.standing() != model.Published || last.Withdrawn && !isNewer && r.before.State != model.Live
	switch {
	case r.standing() == model.Published && isNewer:
		r.mayRestate(true)
	case r.standing() == model.Published, wasWithdrawn && !isNewer:
	case leads:
		r.takeDeletion()
	case heard.Modified.IsZero() && r.before.State == model.Live: // It cannot be told which is newer, and doubt closes.
		r.takeDeletion()
		r.findings.Warnf("withdrawn-in-export", 0, "the old site listed this work and the export has it as withdrawn, so it is withdrawn here; if the export is out of date, harvest with --adopt again")
	}
}

// takeMovedDocument makes a document the statement, with the description that the record and the export amount to.
func (r *revision) takeMovedDocument(doc *model.Document, d metadata.Description, leads bool) {
	s := &r.basis.Statement
	// The source's other records name the old site all through. They are kept only as the document that the work came from.
	records, inLineWith := ownMODS(s.Records), &s.Description
	if given := ownMODS(doc.Records); len(given) > 0 && leads {
		records, inLineWith = given, &doc.Description.Values
	}
	s.Records = metadata.Restate(records, &d, metadata.Differing(new(inLineWith.Public()), new(d.Public())))
	s.Description, s.StartPage, s.Landing, s.Supplement = d, "", didl.Landing{}, model.KeptSupplement{}
	s.NBN = cmp.Or(doc.NBN, s.NBN)
	if s.Identifier == "" || identifier.Parse(doc.Identifier).Scheme != identifier.URI { // An address at the old site is no better name.
		r.takeIdentifier(doc.Identifier)
	}
	r.takeMovedFiles(doc, leads)
	s.Documented, s.Modified, s.Fingerprint = true, dates.Later(modifiedOf(doc), s.Modified), cmp.Or(doc.Fingerprint, s.Fingerprint)
	r.restated = true
	r.warnOfOutlastingEdits()
}

func ownMODS(records []metadata.Record) []metadata.Record {
	return slices.DeleteFunc(metadata.Own(records), func(record metadata.Record) bool { return !record.IsMODS() || record.XML == "" })
}

// takeMissingDate takes the date of issue from a poorer record, if the richer one has none.
func (r *revision) takeMissingDate(poorer *metadata.Description) {
	if s := &r.basis.Statement; len(s.Description.Dates) == 0 && len(poorer.Dates) > 0 {
		metadata.FieldDate.Copy(&s.Description, poorer)
		s.Records = metadata.Restate(s.Records, &s.Description, []metadata.Field{metadata.FieldDate})
	}
}
