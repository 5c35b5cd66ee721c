package revise

import (
	"crypto/sha256"
	"fmt"
	"path"
	"regexp"
	"slices"

	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// Content that lies inside a document has no name of its own, and XML there may be a file or metadata.

// placeName matches the name that a reader gives such content, by its place in the document.
var placeName = regexp.MustCompile(`^file-\d+(\.\w+)?$`)

// keepPlaceNames gives unnamed content the name that it had, so that its address and its edits stay with it when it moves.
func keepPlaceNames(files []model.File, earlier fileIndex) {
	isUnnamed := func(f *model.File) bool {
		return f.URL == "" && f.Name == "" && placeName.MatchString(f.Path)
	}
	kept, moved := map[string]bool{}, map[*model.File]bool{}
	for _, f := range model.Pointers(files) {
		if old := earlier.byContent[f.SHA256]; isUnnamed(f) && old != nil && old.URL == "" && old.Name == "" && !kept[old.Path] && placeName.MatchString(path.Base(old.Path)) {
			f.Path, kept[old.Path], moved[f] = old.Path, true, true
		}
	}
	for i, f := range model.Pointers(files) {
		if !moved[f] && isUnnamed(f) && kept[f.Path] {
			f.Path = fmt.Sprintf("%d/%s", i+1, f.Path)
		}
	}
}

// withheldAs returns the file that is or was not open, and whose content a record is. Metadata is public, so that record must not be served.
func (r *revision) withheldAs(record *metadata.Record) (ref model.FileRef, withheld bool) {
	if record.Derived || record.XML == "" || r.isNew() {
		return ref, false
	}
	content := fmt.Sprintf("%x", sha256.Sum256([]byte(record.XML)))
	var known []model.DroppedFile
	for _, f := range r.before.Basis.AllFiles() {
		known = append(known, model.DroppedFile{FileRef: f.Ref(), Terms: f.Terms})
	}
	for _, f := range append(known, r.before.Basis.Access.Dropped...) {
		if f.SHA256 == content && withholds(f.Terms, r.Now) {
			return f.FileRef, true
		}
	}
	return ref, false
}

// withoutWithheld returns the records that may be served, and the stored files that the others are.
func (r *revision) withoutWithheld(records []metadata.Record) (open []metadata.Record, files []model.File) {
	if len(records) <= described {
		return records, nil
	}
	open = slices.Clone(records[:described])
	for i := range records[described:] {
		record := &records[described+i]
		ref, withheld := r.withheldAs(record)
		if !withheld {
			open = append(open, *record)
			continue
		}
		r.findings.Warnf("access-kept", 0, "the XML in %s is that of the file %s, which is not open, so it is not served as metadata; --file and --access open that file", record.Namespace, ref.Key)
		if f := indexFiles(r.before.Basis.AllFiles()).byRef[ref]; f != nil {
			files = append(files, *f)
		}
	}
	return open, files
}

// warnOfPublicXML names XML that may be content, and that a decision to close the work does not reach.
func (r *revision) warnOfPublicXML() {
	if !withholds(r.decidedForAll, r.Now) || r.basis.Statement.Package != (model.Package{}) || r.basis.Edits.Access == r.before.Basis.Edits.Access {
		return
	}
	for _, record := range r.basis.Statement.Records {
		isHarvestedRecord := record.Namespace != "" && record.Namespace == r.before.Origin.Namespace
		if record.XML != "" && !record.IsBibliographic() && !isHarvestedRecord && len(r.basis.Statement.Files) > 0 {
			r.findings.Warnf("access-kept", 0, "the XML in %s is served as metadata, which anyone may read; if it is content, give its Item the type objectFile", record.Namespace)
			return
		}
	}
}
