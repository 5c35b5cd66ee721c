package metadata

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
)

// metsFile is a file of the fileSec.
type metsFile struct {
	element *etree.Element
	address string         // on the web; empty if it is embedded or has only a path
	use     string         // in upper case
	div     *etree.Element // the first that points to it, if any does
}

func (f metsFile) hasType(prefix string) bool {
	return strings.HasPrefix(xmlio.Attr(f.element, "MIMETYPE"), prefix)
}

// imageUses are the usual names for the renditions of a work's pages, best first.
var imageUses = []string{"MASTER", "ARCHIVE", "MAX", "HIGH", "PRESENTATION", "DEFAULT"}

// isByProduct reports whether a group or a bundle holds what is made from the work or comes with its deposit.
func isByProduct(use string) bool {
	return slices.Contains(strings.Fields("MIN TEXT TXT ORE SWORD TEI ICON COVER"), use) ||
		mentionsAny(use, "FULLTEXT THUMB TEASER PREVIEW FRONTIMAGE LICEN METADATA OCR ALTO ABBYY SUBMISSIONDOC")
}

// addFiles takes the best content that is on the web, and names what of the very best is not.
func (m *metsDocument) addFiles(r *Reading) {
	all := m.orderedFiles()
	if files := m.contentFiles(where(all, func(f metsFile) bool { return f.address != "" })); len(files) > 0 {
		r.Files, r.Unreachable = nil, nil // The fileSec knows more of them than a description does.
		for _, file := range files {
			r.addFile(m.link(file))
		}
	}
	for _, file := range m.contentFiles(all) {
		if file.address == "" {
			path := xmlio.Attr(xmlio.Child(file.element, "FLocat"), "href")
			addNew(&r.Unreachable, cmp.Or(m.link(file).Name, path, xmlio.Attr(file.element, "ID"), "an embedded file"))
		}
	}
}

// contentFiles returns the work's content once, in reading order, although a document may offer it in many renditions.
func (m *metsDocument) contentFiles(files []metsFile) []metsFile {
	if m.isFromDSpace() {
		return where(files, func(f metsFile) bool { return isContentBundle(f.use) })
	}
	// FULLTEXT is mostly recognised text, but some repositories keep the PDF there.
	files = where(files, func(f metsFile) bool {
		return !isByProduct(f.use) || f.use == "FULLTEXT" && f.hasType("application/pdf")
	})
	downloads := where(files, func(f metsFile) bool { return f.use == "DOWNLOAD" || f.use == "PDF" })
	if whole := where(downloads, m.isWholeWork); len(whole) > 0 {
		return whole
	}
	if originals := where(files, func(f metsFile) bool { return f.use != "" && isContentBundle(f.use) }); len(originals) > 0 {
		return originals
	}
	best := bestImageUse(files)
	if slices.Contains(imageUses, best) {
		return where(files, func(f metsFile) bool {
			return f.use == best || !slices.Contains(imageUses, f.use) && (f.hasType("audio/") || f.hasType("video/"))
		})
	}
	// EPrints has one group for everything, so only the address shows a thumbnail.
	return where(files, func(f metsFile) bool { return (f.use == best || !f.hasType("image/")) && !isAccessory(f.address) })
}

// isWholeWork reports whether a file is not just that of one page or chapter.
func (m *metsDocument) isWholeWork(f metsFile) bool {
	return f.div == nil || f.div == m.work || f.div.Parent().Tag == "structMap"
}

// bestImageUse returns the group that has the most pages, and among equals the best rendition.
func bestImageUse(files []metsFile) (best string) {
	rank := func(use string) int { return slices.Index(append(slices.Clip(imageUses), use), use) }
	files = where(files, func(f metsFile) bool { return f.hasType("image/") || slices.Contains(imageUses, f.use) })
	pages := map[string]int{}
	for _, f := range files {
		pages[f.use]++
	}
	for i, f := range files {
		if i == 0 || cmp.Or(cmp.Compare(pages[f.use], pages[best]), cmp.Compare(rank(best), rank(f.use))) > 0 {
			best = f.use
		}
	}
	return best
}

// orderedFiles returns the files as the structMaps order them, and then those that no div points to.
func (m *metsDocument) orderedFiles() (files []metsFile) {
	seen := map[*etree.Element]bool{}
	add := func(e, div *etree.Element) {
		if !seen[e] && e.Tag == "file" {
			seen[e] = true
			files = append(files, metsFile{element: e, address: metsAddress(e), use: metsUse(e), div: div})
		}
	}
	var follow func(div *etree.Element)
	follow = func(div *etree.Element) {
		for pointer := range xmlio.Children(div, "fptr") {
			for part := range xmlio.Walk(pointer) { // The ID may be on an area inside the pointer.
				for _, file := range m.named(part, "FILEID") {
					if slices.Contains(m.parents, div) {
						seen[file] = true // It is the whole of what the work is a part of.
					}
					add(file, div)
				}
			}
		}
		for _, child := range sortedByNumber(slices.Collect(xmlio.Children(div, "div")), "ORDER") {
			follow(child)
		}
	}
	follow(m.structMap("PHYSICAL"))
	for structMap := range xmlio.Children(m.root, "structMap") {
		follow(structMap)
	}
	for _, file := range sortedByNumber(elementsNamed(xmlio.Child(m.root, "fileSec"), "file"), "SEQ") {
		add(file, nil)
	}
	return files
}

// sortedByNumber orders elements by an attribute. Those without it come last, in the order that they had.
func sortedByNumber(elements []*etree.Element, attribute string) []*etree.Element {
	number := func(e *etree.Element) int {
		if n, err := strconv.Atoi(xmlio.Attr(e, attribute)); err == nil {
			return n
		}
		return math.MaxInt
	}
	slices.SortStableFunc(elements, func(a, b *etree.Element) int { return cmp.Compare(number(a), number(b)) })
	return elements
}

// metsAddress returns the first of a file's locations that is on the web.
func metsAddress(file *etree.Element) string {
	for location := range xmlio.Children(file, "FLocat") {
		if address := xmlio.CleanURI(xmlio.Attr(location, "href")); identifier.IsWebAddress(address) {
			return address
		}
	}
	return ""
}

// metsUse returns the nearest USE, unless one further out marks the file as a by-product.
func metsUse(file *etree.Element) (use string) {
	for e := file; e != nil && e.Tag != "fileSec"; e = e.Parent() {
		if stated := strings.ToUpper(xmlio.Attr(e, "USE")); use == "" || isByProduct(stated) {
			use = stated
		}
	}
	return use
}
