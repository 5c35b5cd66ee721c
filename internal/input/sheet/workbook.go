package sheet

import (
	"bytes"
	"path"
	"slices"

	"sheaf/internal/base/finding"
	"sheaf/internal/input"
)

const workbookType = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

// workbookExtensions are those of xlsx, and of the same with macros or as a template.
var workbookExtensions = []string{".xlsx", ".xlsm", ".xltx", ".xltm"}

// Workbook also takes a ZIP that is named as one, whose entries may be in an unusual order.
var Workbook = input.Format{Name: "xlsx", Read: submit, Matches: func(f *input.File) bool {
	return f.MediaType == workbookType || f.MediaType == "application/zip" && slices.Contains(workbookExtensions, f.Extension())
}}

// IsWorkbook reports whether content is a ZIP, which for a sheet means xlsx.
func IsWorkbook(content []byte) bool { return bytes.HasPrefix(content, []byte("PK\x03\x04")) }

// readWorkbook returns the worksheets that its author sees, and says what it leaves out.
func readWorkbook(content []byte, _ Options, findings *finding.List) ([]table, error) {
	book, err := openWorkbook(content)
	if err != nil {
		return nil, err
	}
	var shown []*worksheet
	for _, tab := range book.tabs {
		if path.Base(tab.part.Type) != "worksheet" {
			findings.Infof("sheet-no-table", 0, "the tab %q is a chart, a dialog or a macro, and was passed over", tab.Name)
			continue
		}
		sheet, err := book.readWorksheet(tab)
		switch {
		case tab.isHidden() && (err != nil || len(sheet.rows) > 0):
			findings.Warnf("sheet-hidden", 0, "the tab %q is hidden, and was not read; %s", tab.Name, tab.howToShow())
		case err != nil:
			return nil, err
		case len(sheet.rows) > 0:
			shown = append(shown, sheet)
		}
	}
	if len(shown) == 0 && findings.Has("sheet-hidden") {
		return nil, finding.Errorf("sheet-hidden", 0, "every tab that holds something is hidden")
	}
	tables := make([]table, len(shown))
	for i, sheet := range shown {
		if len(shown) == 1 {
			sheet.name = ""
		}
		if err := sheet.spreadAreas(findings); err != nil {
			return nil, err
		}
		sheet.leaveOutRows(findings)
		tables[i] = sheet.table
	}
	return tables, nil
}
