package revise

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/mediatype"
	"sheaf/internal/model"
)

// isCopyOf reports whether a stored file is a hosted copy of what a link now describes.
func isCopyOf(hosted, link *model.File) bool {
	switch {
	case hosted.Path == "":
		return false
	case link.SHA256 != "":
		return link.SHA256 == hosted.SHA256
	case link.Size != 0 && link.Size != hosted.Size:
		return false
	case link.HasChecksum():
		return link.MD5 == hosted.MD5 && link.OtherChecksum == hosted.OtherChecksum
	}
	return !link.Modified.After(hosted.Modified)
}

// copyDoubts returns a function that says when the copy of a link was last current, or zero if it still is.
// A file with no date or checksum of its own may have changed whenever its record did.
func copyDoubts(stored *model.Work, s *model.Submission) func(link *model.File) time.Time {
	byRecord := sync.OnceValue(func() time.Time { return copiesDoubtedSince(stored, s) }) // Comparing records may parse them.
	return func(link *model.File) time.Time {
		if link.HasChecksum() || !link.Modified.IsZero() {
			return time.Time{}
		}
		return byRecord()
	}
}

// copiesDoubtedSince returns when a work's copies were last current as far as its record tells, or zero if they still are.
func copiesDoubtedSince(stored *model.Work, s *model.Submission) time.Time {
	if !HasChanged(stored, s) {
		return stored.CopiesAsOf
	}
	if correctsDatestamp(stored, s.Claim.Header) {
		return time.Unix(1, 0).UTC() // The source may have gone back to a backup, whose files are older than the copy.
	}
	asOf := stored.Origin.Datestamp
	if harvested := stored.Origin.Harvested; !harvested.IsZero() && harvested.Before(asOf) { // The source's clock was ahead.
		asOf = harvested
	}
	return cmp.Or(stored.CopiesAsOf, asOf, stored.Served.Modified)
}

// Link is a file to download.
type Link struct {
	model.File
	Index int       // its place among the work's files
	Since time.Time // if set, there is a copy, and the file is wanted only if it has changed since
	// Replaces is the SHA-256 of the copy that the work has, if it has one.
	Replaces string
}

// LinksToCopy returns the links of a submission that have no current and intact copy in the stored work. For a
// submission with no content they are the stored work's own. The result is nil if the submission says nothing of links.
func LinksToCopy(stored *model.Work, s *model.Submission, damaged []string) []Link {
	var files []model.File
	switch content := s.Content.(type) {
	case *model.Document:
		files = content.Files
	case *model.Row:
		if content.Files != nil {
			files = *content.Files
		}
	case nil:
		for _, f := range values(stored.Basis.Files()) {
			if f.Path != "" && f.URL != "" && f.MD5 == "" && f.OtherChecksum == "" && !stored.CopiesAsOf.IsZero() { // This is how the source named it.
				f.Path, f.SHA256, f.Size, f.Modified = "", "", 0, time.Time{}
			}
			files = append(files, f)
		}
	}
	if s.Copies != nil && len(s.Copies.Found) > 0 {
		files = s.Copies.Found
	}
	if len(files) == 0 {
		return nil
	}
	links, earlier, doubtedSince := []Link{}, indexFiles(stored.Basis.AllFiles()), copyDoubts(stored, s)
	for i, f := range files {
		if f.Path != "" || !identifier.IsWebAddress(f.URL) {
			continue
		}
		link := Link{File: f, Index: i}
		old := earlier.before(&f)
		if old != nil && old.Path != "" {
			link.Replaces = old.SHA256
		}
		if old != nil && isCopyOf(old, &f) && !slices.Contains(damaged, old.SHA256) {
			if link.Since = doubtedSince(&f); link.Since.IsZero() {
				continue
			}
		}
		links = append(links, link)
	}
	return links
}

// mayTakeFound keeps what was only found from replacing the files that a source has named.
func mayTakeFound(s *model.Statement) bool { return len(s.Files) == 0 || s.FilesFound }

// IsSilentOnFiles reports whether all that is known of a work's files has to come from a search at its addresses.
func IsSilentOnFiles(stored *model.Work, s *model.Submission) bool {
	doc, isDocument := s.Content.(*model.Document)
	return (s.Content == nil || isDocument && doc.Scope == model.DescriptionOnly && len(doc.Files) == 0) && mayTakeFound(&stored.Basis.Statement)
}

// takeCopies makes hosted files of the links that were downloaded.
func (r *revision) takeCopies() {
	copies := r.submission.Copies
	if copies == nil || r.findings.Has("older-record") || r.findings.Has("own-output") {
		return
	}
	if s := &r.basis.Statement; len(copies.Found) > 0 && mayTakeFound(s) {
		r.takeStatedFiles(&model.Document{Scope: model.DescriptionOnly, Files: copies.Found})
		s.FilesFound = true
	}
	byURL := indexFiles(model.Pointers(copies.Files)).byKey
	for _, f := range r.basis.AllFiles() {
		if fetched := byURL[f.URL]; fetched != nil {
			// The same address may now give another kind of file, such as an archive of several.
			if f.Path != "" && f.SHA256 != fetched.SHA256 && fetched.MediaType != "" && fetched.MediaType != f.MediaType {
				f.Path, f.Name, f.MediaType = fetched.Path, fetched.Name, fetched.MediaType
			}
			if f.Path != "" && f.SHA256 != fetched.SHA256 { // An export may have given the checksum of the earlier content.
				f.MD5 = fetched.MD5
			}
			f.Path, f.SHA256, f.Size = cmp.Or(f.Path, fetched.Path), fetched.SHA256, fetched.Size
			if f.MediaType == mediatype.Unknown {
				f.MediaType = cmp.Or(fetched.MediaType, f.MediaType)
			}
		}
	}
	distinguishPaths(r.basis.Statement.Files)
	if copies.Checked {
		r.next.CopiesAsOf = time.Time{}
	}
}
