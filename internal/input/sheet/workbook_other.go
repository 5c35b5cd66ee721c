package sheet

import (
	"bytes"
	"slices"
	"strings"

	"sheaf/internal/base/finding"
	"sheaf/internal/input"
)

// OtherWorkbook is a spreadsheet that Sheaf cannot read. It is refused with the advice to save it as one that it can.
var OtherWorkbook = input.Format{Name: "workbook", Read: advise, Matches: func(f *input.File) bool { return otherKind(f) != "" }}

const (
	oldWorkbook    = "an Excel 97-2003 workbook (.xls)"
	binaryWorkbook = "a binary Excel workbook (.xlsb)"
)

// otherKind is empty for any other file. The first bytes of a ZIP or of an old Office file often do not tell what it holds, so its name helps.
func otherKind(f *input.File) string {
	extension, isZIP := f.Extension(), f.MediaType == "application/zip"
	namedExcel := extension == ".xls" || extension == ".xlt" || extension == ".xlsb" || slices.Contains(workbookExtensions, extension)
	switch {
	case f.MediaType == "application/vnd.ms-excel", f.MediaType == "application/x-ole-storage" && namedExcel:
		return oldWorkbook
	case isZIP && extension == ".xlsb":
		return binaryWorkbook
	case strings.HasPrefix(f.MediaType, "application/vnd.oasis.opendocument.spreadsheet"), isZIP && extension == ".ods", extension == ".fods":
		return "an OpenDocument spreadsheet (.ods)"
	case isZIP && extension == ".numbers":
		return "an Apple Numbers spreadsheet"
	case f.Root == "Workbook", namedExcel && (f.MediaType == "XML" || f.MediaType == "text/html"):
		return "a spreadsheet in the form of XML or a web page"
	}
	return ""
}

// encryptedPackage names the stream in which Office keeps a workbook that has a password, in UTF-16.
var encryptedPackage = []byte(strings.Join(strings.Split("EncryptedPackage", ""), "\x00"))

func advise(run *input.Run, f *input.File) error {
	return run.Submit(f.Name, f.Weight(), func(input.Keeper) []input.Reading {
		advice := saveAsXLSX(otherKind(f))
		if otherKind(f) == oldWorkbook {
			if content, err := f.ReadAll(run); err == nil && bytes.Contains(content, encryptedPackage) {
				advice = finding.Errorf("sheet-format", 0, "the workbook is protected by a password; open it, and save a copy as xlsx without one")
			}
		}
		return []input.Reading{f.Refusal(advice)}
	})
}

func saveAsXLSX(kind string) error {
	return finding.Errorf("sheet-format", 0, "it is %s, which Sheaf does not read; open it and save it as xlsx or CSV, or deposit it as a file with: sheaf add FILE --title TITLE", kind)
}
