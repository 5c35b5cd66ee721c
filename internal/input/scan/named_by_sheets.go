package scan

import (
	"path"

	"sheaf/internal/input"
	"sheaf/internal/input/sheet"
)

func (f *recognised) isSheet() bool {
	return f.format.Name == sheet.Text.Name || f.format.Name == sheet.Workbook.Name
}

// mayBeOneFile is false for the manifest of a package or an export, which stands for a whole folder.
func (f *recognised) mayBeOneFile() bool {
	return f.format.Read != nil && f.format.rank > packageRank && f.format.rank < unreadableRank
}

// deferNamedBySheets keeps a document that a sheet names as a file from being read for works. It may be a
// work's closed data, which must not be published, also not if the row that names it is refused or hidden.
func deferNamedBySheets(run *input.Run, files []recognised) {
	var sheets, documents []*recognised
	for i := range files {
		if f := &files[i]; f.isSheet() {
			sheets = append(sheets, f)
		}
	}
	for i := 0; i < len(files) && len(sheets) > 0; i++ {
		if f := &files[i]; f.mayBeOneFile() {
			documents = append(documents, f)
		}
	}
	if len(documents) < 2 {
		return
	}
	byName := map[string][]*recognised{}
	for _, f := range documents {
		name := sheet.FileKey(path.Base(f.Path))
		byName[name] = append(byName[name], f)
	}
	for _, naming := range sheets {
		for name, isInFileColumn := range sheet.FileKeysIn(run, naming.File) {
			for _, named := range byName[name] {
				if named != naming && (isInFileColumn || named.isSheet()) {
					named.passOver(naming.Name)
				}
			}
		}
	}
}

// passOver has the file wait until a row can have claimed it, and be named in a warning if none has.
func (f *recognised) passOver(namedIn string) {
	f.format.rank = unreadableRank
	f.format.Read = func(run *input.Run, f *input.File) error {
		run.Noticef("%s: warning: passed over, because %s names it as a work's file; if it describes works, ingest it on its own", f.Name, namedIn)
		return nil
	}
}
