package revise

import (
	"cmp"
	"slices"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/base/mediatype"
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
	} else if said := doc.Description.Apply(s.Description); len(metadata.Differing(&said, &s.Description)) > 0 {
		r.findings.Warnf("lost-part", 0, "the first bag of the group describes the work, so what this one's bag-info.txt says differently is not taken; add it with sheaf edit")
	}
	if !r.isOwnPage(doc.StartPage) && (doc.Scope == model.WholeWork && doc.Package == nil || doc.StartPage != "") {
		s.StartPage = doc.StartPage
	}
	if doc.Scope == model.WholeWork && doc.Package == nil {
		s.Landing, s.NBN = doc.Landing, doc.NBN
	}
	if r.isHarvestedDublinCore(doc) {
		s.Supplement.LastRestriction = r.restrictionIn(&doc.Description.Values)
	}
	r.takeIdentifier(doc.Identifier)
	r.keepIdentifier(doc.Identifier)
	r.takeStatedFiles(doc)
	r.stateSets(doc.Sets)
	s.Documented, s.Modified, s.Fingerprint = true, cmp.Or(modifiedOf(doc), s.Modified), cmp.Or(doc.Fingerprint, s.Fingerprint)
	r.restated = doc.Scope != model.DescriptionOnly || len(doc.Files) > 0 || len(stated.Files) == 0
	r.judgeOtherContent(doc)
	r.warnOfOutlastingEdits()
}

// modifiedOf returns the newest date that a document states.
func modifiedOf(doc *model.Document) time.Time {
	newest := dates.Later(doc.Modified, doc.Landing.PageModified)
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
	s.Description = r.spokenOf(doc).Apply(earlier)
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

func (r *revision) takeStatedFiles(doc *model.Document) {
	s, stated := &r.basis.Statement, r.before.Basis.Statement.Files
	files := r.resolveFiles(doc)
	switch part := partOf(doc); {
	case doc.Scope == model.DescriptionOnly && len(doc.Files) == 0:
		r.keepUnnamedFiles(doc)
		return
	case doc.Scope != model.WholeWork: // It can name links only, so it says nothing of the files that were deposited.
		listed := indexFiles(model.Pointers(files))
		files = append(slices.DeleteFunc(slices.Clone(stated), func(f model.File) bool { return f.URL != "" || listed.byKey[f.Key()] != nil }), files...)
	case part > 0:
		listed := indexFiles(model.Pointers(files))
		files = append(files, slices.DeleteFunc(slices.Clone(stated), func(f model.File) bool { return f.Part == part || f.Part == 0 && listed.byKey[f.Key()] != nil })...)
		slices.SortStableFunc(files, func(a, b model.File) int { return a.Part - b.Part })
	}
	distinguishPaths(files)
	s.Files, s.FilesFound = files, false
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
	doubtedSince := copyDoubts(r.before, r.submission)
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
			staleSince = cmp.Or(staleSince, doubtedSince(&f))
			f.Path, f.SHA256, f.Size = old.Path, old.SHA256, old.Size
		}
		if old != nil && f.MediaType == mediatype.Unknown && f.SHA256 == old.SHA256 { // The download has shown what it is.
			f.MediaType = old.MediaType
		}
		if old != nil && doc.Scope != model.WholeWork {
			f = r.completeLink(f, old)
		}
		if f.Stated.Doubt == didl.ClosedOrEmbargoed {
			f.Stated = r.readEmbargo(f.Stated, closedUntil(old), written)
			f.ClosedUntil = f.Stated.Level == didl.Open
		}
		files = append(files, f)
	}
	closeRepeatedLinks(files)
	if doc.Scope != model.DescriptionOnly || len(files) > 0 {
		r.next.CopiesAsOf = staleSince
	}
	return files
}

// closeRepeatedLinks gives an address that a document names twice the stricter of its terms, because it is one file.
func closeRepeatedLinks(files []model.File) {
	if len(files) < 2 {
		return
	}
	strictest := map[string]didl.Terms{}
	for _, f := range model.Pointers(files) {
		strictest[f.URL] = stricter(strictest[f.URL], f.Stated)
	}
	for _, f := range model.Pointers(files) {
		if terms := strictest[f.URL]; f.URL != "" && withholds(terms, time.Time{}) {
			f.Stated = terms
		}
	}
}

// completeLink completes a file that a plain record names, which may have no place for all that is known of it.
func (r *revision) completeLink(f model.File, old *model.File) model.File {
	f.Identifier, f.Modified, f.Remarks, f.Archive, f.Part = old.Identifier, old.Modified, old.Remarks, old.Archive, old.Part
	f.Name, f.Description = cmp.Or(f.Name, old.Name), cmp.Or(f.Description, old.Description)
	f.Version, f.Licence = cmp.Or(f.Version, old.Version), cmp.Or(f.Licence, old.Licence)
	// A harvested source that stops calling a file open leaves it to the work's rights.
	if f.Stated == silence && (r.submission.Claim.Header == nil || withheldBy(old.Stated, r.Now) != silence) {
		f.Stated, f.ClosedUntil = old.Stated, old.ClosedUntil
	}
	return f
}

// closedUntil returns the embargo that a file's source wrote as ClosedAccess beside a date, if it did.
func closedUntil(f *model.File) didl.Terms {
	if f == nil || !f.ClosedUntil {
		return didl.Terms{}
	}
	return f.Stated
}
