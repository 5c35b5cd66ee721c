package revise

import (
	"slices"
	"time"

	"sheaf/didl"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// A source may describe one work in several plain formats, which have room for different things.

// silence is what rights amount to that do not speak of access.
var silence didl.Terms

// spokenOf returns the part of a document's description that counts. Where another format may have described the
// work too, a plain record clears only what an earlier record of its own format gave, and its silence ends no restriction.
func (r *revision) spokenOf(doc *model.Document) metadata.Patch {
	patch, stored, given := doc.Description, &r.before.Basis.Statement, metadata.Own(doc.Records)
	if doc.Scope == model.WholeWork || len(given) == 0 {
		return patch
	}
	all := metadata.Own(stored.Records)
	earlier := slices.DeleteFunc(slices.Clone(all), func(record metadata.Record) bool { return record.Namespace != given[0].Namespace })
	if len(earlier) == len(all) && (given[0].IsServedFormat() || r.submission.Claim.Header == nil) {
		return patch
	}
	gave, _ := metadata.Read(earlier)
	if !given[0].IsServedFormat() || r.submission.Claim.Header != nil {
		patch.Fields = slices.DeleteFunc(slices.Clone(patch.Fields), func(f metadata.Field) bool {
			return len(f.Entries(&patch.Values))+len(f.Entries(&gave)) == 0
		})
	}
	// A record that has only come again says nothing new of access either.
	rights, h := rightsOf(&doc.Description.Values), r.submission.Claim.Header
	isRepeat := h != nil && len(earlier) > 0 && !given[0].IsServedFormat() && !HasChanged(r.before, r.submission)
	// MODS has no place for an embargo's end, so the very record that is stored does not take it away.
	lacksOnlyTheEnd := h == nil && rights.Doubt == didl.UnknownEnd && given[0].IsMODS() && sameRecords(given, earlier)
	if rights == rightsOf(&gave) && (isSilent(rights, r.Now) || isRepeat || lacksOnlyTheEnd) && r.restrictionIn(&stored.Description) != silence {
		takeAccess(&patch.Values, &stored.Description)
	} else if r.isHarvestedDublinCore(doc) && stored.Supplement.LastRestriction == silence && r.liftsRicherRestriction(rights) {
		takeAccess(&patch.Values, &stored.Description)
		r.findings.Warnf("access-kept", 0, "oai_dc calls the work open, as it may always have, so the restriction of the richer format stays; --access open ends it")
	}
	return patch
}

// liftsRicherRestriction reports whether rights would end a restriction that a stored record in another format than oai_dc states.
func (r *revision) liftsRicherRestriction(rights didl.Terms) bool {
	stored := &r.before.Basis.Statement
	if isSilent(rights, r.Now) || withheldBy(rights, r.Now) != silence || r.restrictionIn(&stored.Description) == silence {
		return false
	}
	richer, _ := metadata.Read(slices.DeleteFunc(metadata.Own(stored.Records), metadata.Record.IsDublinCore))
	return r.restrictionIn(&richer) != silence
}

// takeAccess makes one description say of access what another does. Its other rights stay.
func takeAccess(d, from *metadata.Description) {
	isOnOtherThings := func(rights metadata.Text) bool {
		return rightsOf(&metadata.Description{Rights: []metadata.Text{rights}}) == silence
	}
	others := slices.DeleteFunc(slices.Clone(d.Rights), func(rights metadata.Text) bool { return !isOnOtherThings(rights) })
	d.Rights, d.EmbargoEnd = append(others, slices.DeleteFunc(slices.Clone(from.Rights), isOnOtherThings)...), from.EmbargoEnd
}

// keepUnnamedFiles is for a plain record that names no files. Those of the work stay, and may have changed with the record.
func (r *revision) keepUnnamedFiles(doc *model.Document) {
	stated := &r.before.Basis.Statement
	if slices.ContainsFunc(stated.Files, func(f model.File) bool { return f.URL != "" && f.Path != "" }) {
		r.next.CopiesAsOf = copiesDoubtedSince(r.before, r.submission)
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
// A source may change a record under the same datestamp, above all if that is a day.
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
	case h == nil:
		return false
	case !h.Origin.Latest.Equal(stored.Origin.Latest):
		return h.Origin.Latest.After(stored.Origin.Latest) || correctsDatestamp(stored, h)
	}
	given := metadata.Own(doc.Records)
	earlier := slices.DeleteFunc(metadata.Own(stated.Records), func(old metadata.Record) bool {
		return !slices.ContainsFunc(given, func(record metadata.Record) bool { return record.Namespace == old.Namespace })
	})
	if len(earlier) == 0 || sameRecords(earlier, given) {
		return false
	}
	if isDay(h.Origin.Latest) {
		return true
	}
	// Some sources write the time of the request into a record, so within one second only its description counts.
	was, _ := metadata.Read(earlier)
	is, _ := metadata.Read(given)
	return len(metadata.Differing(&was, &is)) > 0
}

// isDay reports whether a datestamp may stand for a whole day.
func isDay(datestamp time.Time) bool { return datestamp.Equal(datestamp.Truncate(24 * time.Hour)) }

// correctsDatestamp reports whether a source now dates a record earlier than it did, as it does after its clock has been put right.
func correctsDatestamp(stored *model.Work, h *model.Header) bool {
	return h != nil && !h.Saved && h.Origin.Namespace == stored.Origin.Namespace && !h.Origin.Latest.IsZero() && h.Origin.Latest.Before(stored.Origin.Latest)
}
