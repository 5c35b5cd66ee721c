package revise

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/base/identifier"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// takeDocument makes what a source says the work's statement, unless the stored one is newer or fuller.
func (r *revision) takeDocument(doc *model.Document) {
	stated := &r.before.Basis.Statement
	if r.isOlder(doc) || r.isPoorerCopy(doc) {
		return
	}
	if records, withheld := r.withoutWithheld(doc.Records); len(records) < len(doc.Records) {
		doc = new(*doc)
		doc.Records, doc.Files = records, slices.Concat(doc.Files, withheld)
	}
	s := &r.basis.Statement
	hadLowerPart := slices.ContainsFunc(stated.Files, func(f model.File) bool { return f.Part > 0 && f.Part < partOf(doc) })
	if !hadLowerPart { // The first bag of several describes the work.
		r.takeDescription(doc)
	}
	if !r.isOwnPage(doc.StartPage) && (doc.Scope == model.WholeWork && doc.Package == nil || doc.StartPage != "") {
		s.StartPage = doc.StartPage
	}
	r.takeIdentifier(doc.Identifier)
	r.keepIdentifier(doc.Identifier)
	r.takeStatedFiles(doc)
	r.stateSets(doc.Sets)
	s.Documented, s.Modified, s.Fingerprint = true, cmp.Or(modifiedOf(doc), s.Modified), cmp.Or(doc.Fingerprint, s.Fingerprint)
	r.restated = doc.Scope == model.WholeWork || len(stated.Files) == 0
	r.judgeOtherContent(doc)
	r.warnOfOutlastingEdits()
}

// modifiedOf returns the newest date that a document states.
func modifiedOf(doc *model.Document) time.Time {
	newest := doc.Modified
	for i := range doc.Records {
		newest = dates.Later(newest, doc.Records[i].Modified)
	}
	for i := range doc.Files {
		newest = dates.Later(newest, doc.Files[i].Modified)
	}
	return newest
}

// isOlder judges by the document's own date. A record under a header has been judged by its datestamp.
func (r *revision) isOlder(doc *model.Document) bool {
	modified, stored := modifiedOf(doc), r.before.Basis.Statement.Modified
	// A date that lies far ahead is a slip, and must not block every correction.
	isSlip := stored.After(r.Now.AddDate(0, 0, 2)) && !modified.After(r.Now)
	if r.submission.Claim.Header != nil || modified.IsZero() || !modified.Before(stored) || isSlip {
		return false
	}
	r.findings.Warnf("older-record", 0, "the document of %s is older than the one of %s that is stored, and is passed over; if it is the right one, give it a newer date", dates.Short(modified), dates.Short(stored))
	return true
}

func (r *revision) takeDescription(doc *model.Document) {
	s := &r.basis.Statement
	if r.before.Served.Identifier == "" && !s.Documented {
		s.Description, s.Records = doc.Description.Values, doc.Records
		return
	}
	earlier := s.Description
	s.Description = doc.Description.Apply(earlier)
	if doc.Scope == model.WholeWork && !doc.Description.Brief || len(s.Records) == 0 {
		s.Records = doc.Records
		if doc.Description.Brief { // The description has kept details that the document lacks.
			s.Records = metadata.Restate(metadata.Own(s.Records), &s.Description, nil)
		}
		return
	}
	// The work's records in other formats stay, and are brought into line with this one.
	records := metadata.Restate(metadata.Own(s.Records), &s.Description, metadata.Differing(&earlier, &s.Description))
	for _, record := range metadata.Own(doc.Records) {
		i := slices.IndexFunc(records, func(stored metadata.Record) bool { return stored.Namespace == record.Namespace && stored.XML != "" })
		if i < 0 {
			records = append(records, record)
		} else {
			records[i].XML, records[i].Derived = record.XML, false
		}
	}
	s.Records = records
}

// takeIdentifier decides whether the identifier that a source gives becomes the work's persistent one.
func (r *revision) takeIdentifier(given string) {
	s, named := &r.basis.Statement, r.submission.Claim.Given
	given = cmp.Or(named, given)
	if s.Identifier == "" && given != "" {
		s.Identifier = r.freeIdentifier(given)
		return
	}
	stored := r.before.Basis.Identity(r.before.UUID, true)
	key, storedKey := identifier.Key(given), identifier.Key(s.Identifier)
	switch {
	case given == "" || key == storedKey && key != "":
	case r.submission.Claim.Header != nil, strings.EqualFold(key, storedKey):
		s.Identifier = given
	case slices.Contains(stored.Identifiers(), key) || named != "" && strings.HasSuffix(named, r.before.UUID):
		// The work was only looked up by another of its names.
	case identifier.Parse(given).Scheme == identifier.NBN || named != "":
		s.Identifier = given
	case identifier.Parse(s.Identifier).Scheme == identifier.NBN:
		// Others have cited it by now.
	case !slices.ContainsFunc(s.Description.Identifiers, func(id metadata.Identifier) bool { return identifier.Key(id.Value) == storedKey }):
		s.Identifier = given
	}
}

// keepIdentifier makes a document's identifier a further one, if the work goes by one that Sheaf minted.
func (r *revision) keepIdentifier(given string) {
	s, key := &r.basis.Statement, identifier.Key(given)
	isGiven := func(id string) bool { return identifier.Key(id) == key }
	known := metadata.Values(s.Description.Identifiers)
	if key == "" || !model.IsMinted(s.Identifier, r.before.UUID) || isGiven(s.Identifier) || slices.ContainsFunc(known, isGiven) {
		return
	}
	s.Description.Identifiers = slices.Clone(s.Description.Identifiers)
	s.Description.Add(metadata.DCIdentifier, given)
	s.Records = metadata.Restate(s.Records, &s.Description, []metadata.Field{metadata.FieldIdentifier})
}

// freeIdentifier gives a chapter its own identifier, if the best one that it has is already its book's.
func (r *revision) freeIdentifier(best string) string {
	taken := slices.ContainsFunc(r.Twins, func(twin *model.Work) bool {
		return twin.Source == "" && identifier.Key(twin.Served.Identifier) == identifier.Key(best)
	})
	if !taken || r.submission.Claim.Header != nil || r.submission.Claim.Given != "" {
		return best
	}
	others := slices.DeleteFunc(metadata.Values(r.basis.Statement.Description.Identifiers), func(id string) bool { return identifier.Key(id) == identifier.Key(best) })
	return cmp.Or(identifier.Choose(others), best)
}

func (r *revision) takeStatedFiles(doc *model.Document) {
	s, stated := &r.basis.Statement, r.before.Basis.Statement.Files
	files := r.resolveFiles(doc)
	switch part := partOf(doc); {
	case doc.Scope == model.DescriptionOnly && len(doc.Files) == 0:
		return
	case doc.Scope == model.DescriptionOnly: // It can name links only, so it says nothing of the files that were deposited.
		listed := indexFiles(model.Pointers(files))
		files = append(slices.DeleteFunc(slices.Clone(stated), func(f model.File) bool { return f.URL != "" || listed.byKey[f.Key()] != nil }), files...)
	case part > 0:
		listed := indexFiles(model.Pointers(files))
		files = append(files, slices.DeleteFunc(slices.Clone(stated), func(f model.File) bool { return f.Part == part || f.Part == 0 && listed.byKey[f.Key()] != nil })...)
		slices.SortStableFunc(files, func(a, b model.File) int { return a.Part - b.Part })
	}
	distinguishPaths(files)
	s.Files = files
	earlier := indexFiles(model.Pointers(stated))
	keepsPackage := slices.ContainsFunc(files, func(f model.File) bool { return f.Path != "" && earlier.byRef[f.Ref()] != nil })
	switch {
	case doc.Package != nil:
		s.Package, s.Assets = *doc.Package, doc.Assets
	case !keepsPackage:
		s.Package, s.Assets = model.Package{}, nil
	}
}

// resolveFiles returns a document's files, with the stored content for each that it only names.
func (r *revision) resolveFiles(doc *model.Document) []model.File {
	earlier := indexFiles(r.before.Basis.AllFiles())
	files := make([]model.File, 0, len(doc.Files))
	written := modifiedOf(doc)
	var staleSince time.Time
	listed := slices.Clone(doc.Files)
	if !r.isNew() {
		keepPlaceNames(listed, earlier)
	}
	for _, f := range listed {
		if path := r.ownPath(f.URL); path != "" && f.Path == "" && earlier.byPath[path] != nil {
			own := earlier.byPath[path]
			f.URL, f.Path, f.SHA256, f.Size, f.Archive = own.URL, own.Path, own.SHA256, own.Size, own.Archive
		}
		old := earlier.before(&f)
		if cause, absent := doc.Absent[f.Path]; absent && (old == nil || old.Path != f.Path) {
			r.findings.Warnf("file-missing", 0, "no link is served for the file %q: %v; put it beside the document", f.Path, cause)
			continue
		} else if absent {
			f.SHA256, f.Size, f.MediaType = old.SHA256, old.Size, old.MediaType
		}
		if f.Path == "" && old != nil && isCopyOf(old, &f) {
			staleSince = cmp.Or(staleSince, copyDoubtedSince(r.before, r.submission, &f))
			f.Path, f.SHA256, f.Size = old.Path, old.SHA256, old.Size
		}
		if old != nil && doc.Scope == model.DescriptionOnly { // It has no place for what else is known of a file.
			known := *old
			known.Path, known.SHA256, known.Size = f.Path, f.SHA256, f.Size
			f = known
		}
		if f.Stated.Doubt == didl.ClosedOrEmbargoed {
			f.Stated = r.readEmbargo(f.Stated, closedUntil(old), written)
			f.ClosedUntil = f.Stated.Level == didl.Open
		}
		files = append(files, f)
	}
	if doc.Scope == model.WholeWork || len(files) > 0 {
		r.next.CopiesAsOf = staleSince
	}
	return files
}

// closedUntil returns the embargo that a file's source wrote as ClosedAccess beside a date, if it did.
func closedUntil(f *model.File) didl.Terms {
	if f == nil || !f.ClosedUntil {
		return didl.Terms{}
	}
	return f.Stated
}

// warnOfOutlastingEdits gives both values wherever the source has changed something that the operator had set.
func (r *revision) warnOfOutlastingEdits() {
	was, now, edits := &r.before.Basis.Statement, &r.basis.Statement, &r.basis.Edits
	warn := func(what, stated, edited, reset string) {
		r.findings.Warnf("edit-outlasts", 0, "the source now gives %s as %s, and the edit %s stays; to drop the edit: sheaf edit %s %s",
			what, quote(stated), quote(edited), r.before.UUID, reset)
	}
	for _, edit := range edits.Fields {
		field := edit.Field
		if !field.Same(&was.Description, &now.Description) && !field.Same(&now.Description, &edit.Value) && !slices.Contains(r.submission.Request.Description.Fields, field) {
			warn("the "+string(field), field.Show(&now.Description), field.Show(&edit.Value), "--reset "+string(field))
		}
	}
	if edit := edits.StartPage; edit != nil && was.StartPage != now.StartPage && now.StartPage != edit.Value {
		warn("the start page", now.StartPage, edit.Value, "--reset "+model.FieldStartPage)
	}
	if edits.Metadata != nil && !sameRecords(was.Records, now.Records) {
		r.findings.Warnf("edit-outlasts", 0, "the source has sent other XML, and that of the version which you went back to stays, with the fields that have changed; to drop the edit: sheaf edit %s --reset %s", r.before.UUID, model.FieldMetadata)
	}
	if len(edits.Files)+len(edits.Added)+len(edits.Removed) == 0 {
		return
	}
	earlier, served, fileEdits := indexFiles(model.Pointers(was.Files)), indexFiles(r.basis.Files()), indexEdits(edits.Files)
	listed := indexFiles(model.Pointers(now.Files))
	for _, added := range edits.Added {
		if old := earlier.byKey[added.File.Key()]; old != nil && listed.before(old) == nil {
			r.findings.Warnf("edit-outlasts", 0, "the source no longer has the file %s, and yours of that name stays; to take it out: sheaf edit %s --remove-file %s", old.Key(), r.before.UUID, quote(old.Key()))
		}
	}
	rights := rightsOf(&now.Description)
	for i := range now.Files {
		f := &now.Files[i]
		old, edit, one := cmp.Or(earlier.before(f), &model.File{}), fileEdits[f.Ref()], "--file "+quote(f.Key())+" --reset "
		if shown := served.byKey[f.Key()]; shown != f {
			if old.Ref() != f.Ref() && (shown == nil || shown.Ref() != f.Ref()) {
				warn("the file "+f.Key(), describeContent(f), cmp.Or(describeContent(shown), "removed"), "--reset "+model.FieldFiles)
			}
			continue
		}
		if edit == nil {
			continue
		}
		stated := cmp.Or(f.Stated, rights)
		if stated != cmp.Or(old.Stated, rightsOf(&was.Description)) && stated != (didl.Terms{}) && overrule(stricter(stated, edit.Inherited), edit.Terms) != stated && r.submission.Request.Access == "" {
			warn("access to "+f.Key(), DescribeTerms(stated), DescribeTerms(decisionOf(edit)), one+"access --reset embargo")
		}
		for _, fact := range factsOf(edit) {
			if *fact.edited != nil && *fact.of(f) != *fact.of(old) && *fact.of(f) != **fact.edited {
				warn("the "+fact.name+" of "+f.Key(), *fact.of(f), **fact.edited, one+fact.name)
			}
		}
	}
}
