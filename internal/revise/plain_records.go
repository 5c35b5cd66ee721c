package revise

import (
	"slices"
	"time"

	"sheaf/didl"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// A source may describe one work in several plain formats, which have room for different things.

// spokenOf returns the part of a document's description that counts. In a work that another format has described
// too, a plain record clears only what an earlier record of its own format gave, and its silence ends no restriction.
func (r *revision) spokenOf(doc *model.Document) metadata.Patch {
	patch, stored, given := doc.Description, &r.before.Basis.Statement, metadata.Own(doc.Records)
	if doc.Scope == model.WholeWork || len(given) == 0 {
		return patch
	}
	all := metadata.Own(stored.Records)
	earlier := slices.DeleteFunc(slices.Clone(all), func(record metadata.Record) bool { return record.Namespace != given[0].Namespace })
	if len(earlier) == len(all) {
		return patch
	}
	gave, _ := metadata.Read(earlier)
	if !given[0].IsServedFormat() {
		patch.Fields = slices.DeleteFunc(slices.Clone(patch.Fields), func(f metadata.Field) bool { return len(f.Entries(&patch.Values))+len(f.Entries(&gave)) == 0 })
	}
	if silence := (didl.Terms{}); rightsOf(&patch.Values) == silence && rightsOf(&gave) == silence && withholds(restrictionOf(&stored.Description), r.Now) {
		patch.Values.Rights, patch.Values.EmbargoEnd = slices.Clone(patch.Values.Rights), stored.Description.EmbargoEnd
		for _, rights := range stored.Description.Rights {
			if rightsOf(&metadata.Description{Rights: []metadata.Text{rights}}) != silence {
				patch.Values.Rights = append(patch.Values.Rights, rights)
			}
		}
	}
	return patch
}

// restrictionOf returns a work's rights as terms that always have a level.
func restrictionOf(d *metadata.Description) didl.Terms {
	return stricter(rightsOf(d), didl.Terms{Level: didl.Open})
}

// keepUnnamedFiles is for a plain record that names no files. Those of the work stay, and may have changed with the record.
func (r *revision) keepUnnamedFiles(doc *model.Document) {
	stated := &r.before.Basis.Statement
	if slices.ContainsFunc(stated.Files, func(f model.File) bool { return f.URL != "" && f.Path != "" }) {
		r.next.CopiesAsOf = copyDoubtedSince(r.before, r.submission, &model.File{})
	}
	hasLinks := slices.ContainsFunc(stated.Files, func(f model.File) bool { return f.URL != "" })
	if hasLinks && !stated.FilesFound && r.submission.Claim.Header != nil && namedFilesBefore(stated, doc) {
		r.findings.Warnf("file-unlisted", 0, "the record no longer names any file, and the work keeps those that it had; if the source has withdrawn them, close or remove them with sheaf edit")
	}
}

func namedFilesBefore(stated *model.Statement, doc *model.Document) bool {
	return slices.ContainsFunc(metadata.Own(doc.Records), func(given metadata.Record) bool {
		return slices.ContainsFunc(stated.Records, func(old metadata.Record) bool {
			return old.Namespace == given.Namespace && !old.Derived && old.NamesFiles()
		})
	})
}

// HasChanged reports whether a submission's record is another than the one that the stored work was made from.
// A source whose datestamps are days can change a record twice under one of them.
func HasChanged(stored *model.Work, s *model.Submission) bool {
	var (
		doc, isDocument = s.Content.(*model.Document)
		stated          = &stored.Basis.Statement
		h               = s.Claim.Header
	)
	switch {
	case !isDocument:
		return false
	case !doc.Modified.IsZero() && (h == nil || !doc.Modified.Before(stated.Modified)): // The record's own date says more than a datestamp.
		return doc.Modified.After(stated.Modified)
	case h == nil || !h.Origin.Latest.Equal(stored.Origin.Latest) || !h.Origin.Latest.Equal(h.Origin.Latest.Truncate(24*time.Hour)):
		return h != nil && h.Origin.Latest.After(stored.Origin.Latest)
	}
	given := metadata.Own(doc.Records)
	earlier := slices.DeleteFunc(metadata.Own(stated.Records), func(old metadata.Record) bool {
		return !slices.ContainsFunc(given, func(record metadata.Record) bool { return record.Namespace == old.Namespace })
	})
	return len(earlier) > 0 && !sameRecords(earlier, given)
}
