package sheet

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/tree"
)

const (
	maxUnpackedWorkbook = 512 << 20
	// maxCells also counts the empty cells before a value, which take no room in the file but do in memory.
	maxCells = 20_000_000
)

// workbookFile is what the worksheets of an xlsx file share (ECMA-376 part 1, section 18).
// Elements are known by their local names, so Strict and Transitional files read alike.
type workbookFile struct {
	parts    map[string]*zip.File // by partKey
	tabs     []tab
	texts    []string       // the shared strings
	formats  []numberFormat // by style
	renderer renderer
	date1904 bool
	// recalculates is set if its writer asks the next program to calculate every formula.
	recalculates bool
	cells        int
}

type tab struct {
	Name  string `xml:"name,attr"`
	State string `xml:"state,attr"`
	ID    string `xml:"id,attr"`
	part  relationship
}

type relationship struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

func openWorkbook(content []byte) (*workbookFile, error) {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // Nothing is unpacked to disk.
		return nil, malformed("the workbook", errors.New("the file is cut off or damaged"))
	}
	book, room := &workbookFile{parts: map[string]*zip.File{}}, uint64(maxUnpackedWorkbook)
	for _, entry := range archive.File {
		if entry.UncompressedSize64 > room {
			return nil, finding.Errorf("limit-size", 0, "the workbook unpacks to more than %d MiB; split it, or save it as CSV", maxUnpackedWorkbook>>20)
		}
		room -= entry.UncompressedSize64
		book.parts[partKey(entry.Name)] = entry
	}
	if err := tree.VerifyZip(archive, maxUnpackedWorkbook); err != nil {
		return nil, err
	}
	if book.parts["xl/workbook.bin"] != nil {
		return nil, saveAsXLSX(binaryWorkbook)
	}
	if err := book.readSharedParts(); err != nil {
		return nil, malformed("the workbook", err)
	}
	return book, nil
}

func malformed(what string, cause error) error {
	return finding.Errorf("sheet-malformed", 0, "%s cannot be read: %v; save it again as xlsx or CSV", what, cause)
}

// partKey evens out the ways in which writers spell the name of one part.
func partKey(name string) string {
	return strings.ToLower(path.Clean("/" + strings.ReplaceAll(name, `\`, "/"))[1:])
}

func (b *workbookFile) readSharedParts() error {
	top, err := b.relationshipsOf("")
	if err != nil {
		return err
	}
	main := slices.IndexFunc(top, func(r relationship) bool { return path.Base(r.Type) == "officeDocument" })
	if main < 0 {
		return errors.New("it names no main part")
	}
	var listed struct {
		XMLName    xml.Name `xml:"workbook"`
		Tabs       []tab    `xml:"sheets>sheet"`
		Properties struct {
			Date1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Calculation struct {
			OnLoad bool `xml:"fullCalcOnLoad,attr"`
		} `xml:"calcPr"`
	}
	if err := b.decode(top[main].Target, &listed); err != nil {
		return err
	}
	b.tabs, b.date1904, b.recalculates = listed.Tabs, listed.Properties.Date1904, listed.Calculation.OnLoad
	related, err := b.relationshipsOf(top[main].Target)
	if err != nil {
		return err
	}
	for i, t := range b.tabs {
		at := slices.IndexFunc(related, func(r relationship) bool { return r.ID == t.ID })
		if at >= 0 {
			b.tabs[i].part = related[at]
		} else if t.ID != "" { // A module of old macros has no part.
			return fmt.Errorf("the tab %q is missing", t.Name)
		}
	}
	for _, r := range related {
		switch kind := path.Base(r.Type); {
		case kind == "sharedStrings" && b.parts[r.Target] != nil: // Some writers name the part and leave it out when it is empty.
			err = errors.Join(err, b.readTexts(r.Target))
		case kind == "styles":
			err = errors.Join(err, b.readFormats(r.Target))
		}
	}
	return err
}

// relationshipsOf returns what a part refers to, with targets that are keys of parts. The package itself has the empty name.
func (b *workbookFile) relationshipsOf(part string) ([]relationship, error) {
	var list struct {
		All []relationship `xml:"Relationship"`
	}
	dir, name := path.Split(part)
	err := b.decode(dir+"_rels/"+name+".rels", &list)
	for i, r := range list.All {
		if !strings.HasPrefix(r.Target, "/") {
			r.Target = dir + r.Target
		}
		list.All[i].Target = partKey(r.Target)
	}
	return list.All, err
}

func (b *workbookFile) readTexts(part string) error {
	return b.walk(part, func(d *xml.Decoder, e *xml.StartElement) error {
		if e.Name.Local != "si" {
			return nil
		}
		var text richText
		err := d.DecodeElement(&text, e)
		b.texts = append(b.texts, text.String())
		return err
	})
}

func (b *workbookFile) decode(part string, into any) error {
	return b.walk(part, func(d *xml.Decoder, root *xml.StartElement) error { return d.DecodeElement(into, root) })
}

// walk visits the start of each element of a part. What a visit decodes is not visited.
func (b *workbookFile) walk(part string, visit func(*xml.Decoder, *xml.StartElement) error) error {
	entry := b.parts[part]
	if entry == nil || entry.UncompressedSize64 == 0 {
		return fmt.Errorf("its part %s is missing", part)
	}
	content, err := entry.Open()
	if err != nil {
		return err
	}
	defer content.Close()
	// A part is UTF-8, or UTF-16 with a byte-order mark.
	d := xml.NewDecoder(transform.NewReader(content, unicode.BOMOverride(encoding.Nop.NewDecoder())))
	d.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	for {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if start, ok := token.(xml.StartElement); ok {
			err = visit(d, &start)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", part, err)
		}
	}
}

// spend counts cells against the limit.
func (b *workbookFile) spend(cells int) error {
	if b.cells += cells; b.cells > maxCells {
		return finding.Errorf("limit-size", 0, "the workbook has more than %d million cells; split it, or clear what stands far to the right of the table", maxCells/1_000_000)
	}
	return nil
}
