package revise

import (
	"cmp"
	"slices"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/base/mediatype"
	"sheaf/internal/base/oldlink"
	"sheaf/internal/model"
)

// fileListing is one list of a moving work's files, from its record or from an export, being merged with the stored ones.
type fileListing struct {
	*revision
	isRecord, leads bool
}

// takeMovedFiles merges a document's files with those that the work has. A file leaves only when neither the record nor the export lists it.
func (r *revision) takeMovedFiles(doc *model.Document, leads bool) {
	s, l := &r.basis.Statement, fileListing{r, r.submission.Claim.Header != nil, leads}
	if doc.Scope == model.DescriptionOnly && len(doc.Files) == 0 {
		return
	}
	given := l.given(doc)
	var (
		listed, added, unlisted []model.File
		inPlace                 = slices.Clone(s.Files)
		places                  = pairFiles(given, s.Files)
		isListed                = make([]bool, len(s.Files))
	)
	for i, f := range given {
		place := places[i]
		cause, isAbsent := doc.Absent[f.Path]
		if isAbsent && (place < 0 || s.Files[place].Path == "") {
			r.findings.Warnf("file-missing", 0, "the export names the file %q and does not hold it: %v", f.Path, cause)
		}
		switch {
		case isAbsent && place < 0:
			continue
		case isAbsent:
			f.Path, f.SHA256 = "", ""
			fallthrough
		case place >= 0:
			f = l.merged(f, &s.Files[place])
			inPlace[place], isListed[place] = f, true
		default:
			f = l.firstSeen(f)
			added = append(added, f)
		}
		listed = append(listed, f)
	}
	var kept []model.File
	for i := range inPlace {
		if f := &inPlace[i]; isListed[i] {
			kept = append(kept, *f)
		} else if l.keepsUnlisted(f) {
			kept, unlisted = append(kept, *f), append(unlisted, *f)
		}
	}
	s.Files, s.FilesFound = append(kept, added...), false
	if leads {
		s.Files = append(listed, unlisted...)
	}
	distinguishPaths(s.Files)
	r.next.CopiesAsOf = time.Time{}
}

// given returns a document's files, each with what its address tells of it.
func (l fileListing) given(doc *model.Document) []model.File {
	files, isDeclaredOpen := slices.Clone(doc.Files), l.declaresOpen()
	closeRepeatedLinks(files)
	for _, f := range model.Pointers(files) {
		address := oldlink.ParseText(f.URL)
		f.Former.Number, f.Former.ID = cmp.Or(f.Former.Number, address.Number), cmp.Or(f.Former.ID, address.File)
		if address.Work == "" && f.Former.ID == "" { // The address is in no known form, and is found again as it is.
			f.Former.ID = oldlink.PathText(f.URL)
		}
		f.Former.Said = l.readEmbargo(f.Stated, didl.Terms{}, l.Now)
		if said := &f.Former.Said; said.Level == "" && said.Until.After(l.Now) {
			said.Level = didl.Open
		}
		f.Former.InRecord, f.Former.InExport, f.Former.DeclaredOpen = l.isRecord, !l.isRecord, isDeclaredOpen
		f.Former.SaidByRecord = l.isRecord && f.Former.Said != silence
	}
	return files
}

// firstSeen is for a file that the work does not have.
func (l fileListing) firstSeen(f model.File) model.File {
	switch record := l.basis.Former.Record; {
	case l.isRecord && f.URL == "": // The content stood in the record itself.
		f.Former.Answer = model.Given
	case !l.isRecord && !l.leads && record.ListsAllFiles: // The site may have taken it away since the export.
		f.Former.Answer = model.Denied
	}
	return f
}

// keepsUnlisted reports whether a stored file stays although this list lacks it.
func (l fileListing) keepsUnlisted(f *model.File) bool {
	former := &f.Former
	if !l.isRecord {
		wasExported := former.InExport
		former.InExport = false
		return !wasExported || former.InRecord && !l.leads
	}
	wasListed := former.InRecord || f.URL != "" && *former == model.FormerFile{}
	former.InRecord = false
	if former.InExport && f.URL == "" && l.leads && l.basis.Former.Record.ListsAllFiles {
		former.Answer = model.Denied // It has no address at which the site could be asked.
	}
	return former.InExport || !wasListed
}

// merged returns what a stored file and a new word on it amount to. The one that does not lead only fills gaps.
func (l fileListing) merged(given model.File, old *model.File) model.File {
	isInOther := l.isRecord && old.Former.InExport || !l.isRecord && old.Former.InRecord
	leads, differs := l.leads || !isInOther, haveOtherContent(&given, old)
	if differs && !leads {
		if !l.isRecord {
			l.findings.Warnf("export-differs", 0, "the export has another %s than the old site, whose file stays; export the work again", cmp.Or(given.Name, given.Path, given.URL))
		}
		return *old
	}
	first, second := given, *old
	if !leads {
		first, second = second, first
	}
	f := first
	if isInOther {
		f.Name, f.Description, f.Identifier = cmp.Or(f.Name, second.Name), cmp.Or(f.Description, second.Description), cmp.Or(f.Identifier, second.Identifier)
		f.Version, f.Licence, f.Remarks = cmp.Or(f.Version, second.Version), cmp.Or(f.Licence, second.Licence), cmp.Or(f.Remarks, second.Remarks)
		f.Modified = cmp.Or(f.Modified, second.Modified)
	}
	if !differs {
		f.Path, f.SHA256, f.Size = cmp.Or(old.Path, given.Path), cmp.Or(old.SHA256, given.SHA256), cmp.Or(old.Size, given.Size)
		f.MD5, f.OtherChecksum = cmp.Or(f.MD5, second.MD5), cmp.Or(f.OtherChecksum, second.OtherChecksum)
		if f.MediaType == mediatype.Unknown {
			f.MediaType = second.MediaType
		}
	}
	// The record has the address at which the site answers.
	if f.URL = cmp.Or(given.URL, old.URL); !l.isRecord && old.Former.InRecord {
		f.URL = cmp.Or(old.URL, given.URL)
	}
	f.Stated, f.Terms = old.Stated, old.Terms
	f.Former = model.FormerFile{
		Number: cmp.Or(first.Former.Number, second.Former.Number), ID: cmp.Or(first.Former.ID, second.Former.ID),
		Document: cmp.Or(first.Former.Document, second.Former.Document),
		InRecord: l.isRecord || old.Former.InRecord, InExport: !l.isRecord || old.Former.InExport,
		DeclaredOpen: given.Former.DeclaredOpen || old.Former.DeclaredOpen && !differs,
	}
	if id := given.Former.ID; l.isRecord && id != "" && id.Series() == f.Former.ID.Series() { // A replaced file has a new one, which no export tells.
		f.Former.ID = id
	}
	f.Former.Said, f.Former.Answer = l.accessOf(&given, old, differs)
	f.Former.SaidByRecord = given.Former.SaidByRecord || !l.isRecord && old.Former.SaidByRecord
	return f
}

// maxZoneOffset is how far a date in an export may be ahead, because exports do not give their time zone.
const maxZoneOffset = 14 * time.Hour

// accessOf returns what is now stated of who may read a file, and what is still known of its site's answer.
func (l fileListing) accessOf(given, old *model.File, differs bool) (didl.Terms, model.Answer) {
	said, earlier, answer := given.Former.Said, old.Former.Said, old.Former.Answer
	if !l.isRecord && old.Former == (model.FormerFile{}) && old.Terms.Doubt == "" { // The file was here before the move.
		earlier = old.Terms
	}
	if differs { // What opened the old content says nothing of the new.
		if levelOf(earlier) == didl.Open {
			earlier = silence
		}
		if answer == model.Denied || answer == model.Embargoed {
			answer = model.Denied
		} else {
			answer = model.Unasked
		}
	}
	// Who may read a file can change under the same date, so an export that is only as new as the record may be out of date.
	asked := dates.Later(l.before.Origin.Latest, l.before.Origin.Harvested)
	isNewerThanAnswer := !l.isRecord && l.basis.Former.Export.Modified.After(asked.Add(maxZoneOffset))
	switch {
	case said == silence:
		return earlier, answer
	case isNewerThanAnswer && said != earlier:
		return said, model.Unasked
	case l.isRecord, isNewerThanAnswer:
		return said, answer
	case old.Former.SaidByRecord:
		return stricter(said, earlier), answer
	case answer == model.Embargoed && earlier.Until.After(l.Now): // The refusal holds until the site is asked again, unless an embargo still explains it.
		return said, model.Denied
	}
	return said, answer
}

// haveOtherContent reports whether two files are known to differ.
func haveOtherContent(a, b *model.File) bool {
	switch {
	case a.SHA256 != "" && b.SHA256 != "":
		return a.SHA256 != b.SHA256
	case a.MD5 != "" && b.MD5 != "":
		return a.MD5 != b.MD5
	}
	return a.Size != 0 && b.Size != 0 && a.Size != b.Size
}
