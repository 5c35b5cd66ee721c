package scan

import (
	"path"

	"sheaf/internal/input"
	"sheaf/internal/input/sheet"
)

// deferNamedSheets keeps a spreadsheet that another one names from being read as a list of works. It may be
// a work's closed data, whose rows must not be published, also not if the row that names it is refused.
func deferNamedSheets(run *input.Run, files []recognised) {
	var sheets []*recognised
	for i := range files {
		if name := files[i].format.Name; name == sheet.Text.Name || name == sheet.Workbook.Name {
			sheets = append(sheets, &files[i])
		}
	}
	if len(sheets) < 2 {
		return
	}
	byName := map[string][]*recognised{}
	for _, f := range sheets {
		name := sheet.FileKey(path.Base(f.Path))
		byName[name] = append(byName[name], f)
	}
	for _, naming := range sheets {
		namedIn := naming.Name
		for name := range sheet.FileKeysIn(run, naming.File) {
			for _, named := range byName[name] {
				if named == naming {
					continue
				}
				named.format.rank = unreadableRank // A row has claimed it by then, unless that row was refused.
				named.format.Read = func(run *input.Run, f *input.File) error {
					run.Noticef("%s: warning: passed over, because %s names it; if it is a list of works, ingest it on its own", f.Name, namedIn)
					return nil
				}
			}
		}
	}
}
