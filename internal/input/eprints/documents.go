package eprints

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/oldlink"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/input"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// readDocuments takes the files of the eprint's documents, in the order in which its page showed them.
func (w *work) readDocuments() {
	var documents []*etree.Element
	for list := range xmlio.Children(w.tree.Root, "documents") {
		documents = slices.AppendSeq(documents, xmlio.Children(list, "document"))
	}
	slices.SortStableFunc(documents, func(a, b *etree.Element) int { return cmp.Compare(placementOf(a), placementOf(b)) })
	for _, document := range documents {
		kind := derivedKind(document)
		if kind == "" {
			w.readDocument(document)
			continue
		}
		for _, file := range filesOf(document) {
			w.LeftOut = append(w.LeftOut, input.LeftOut{Kind: kind, Size: sizeOf(file, w.takeEmbedded(file))})
		}
		document.Child = nil
	}
	if len(w.embedded) > 0 {
		w.Findings.Warnf("lost-part", w.Line, "embedded data that belongs to no file of a document is left out; add it with sheaf edit --add-file")
	}
}

func placementOf(document *etree.Element) int {
	place, err := strconv.Atoi(cmp.Or(numberIn(document, "placement"), numberIn(document, "pos")))
	if err != nil {
		return math.MaxInt
	}
	return place
}

// derivedKind says what a document is that EPrints has made of another and can make again. It is "" for content.
func derivedKind(document *etree.Element) (kind string) {
	for _, item := range slices.Concat(metadata.EPrintValues(document, "relation"), metadata.EPrintValues(document, "relation_type")) {
		relation := strings.ToLower(xmlio.Text(cmp.Or(xmlio.Child(item, "type"), item)))
		switch {
		case strings.HasSuffix(relation, "thumbnailversionof"):
			return "thumbnails"
		case strings.HasSuffix(relation, "isindexcodesversionof"):
			return "lists of index words"
		case strings.HasSuffix(relation, "isvolatileversionof"):
			kind = "derived copies"
		}
	}
	return kind
}

// filesOf returns a document's files, the main one first.
func filesOf(document *etree.Element) []*etree.Element {
	files, main := slices.Collect(xmlio.Children(xmlio.Child(document, "files"), "file")), xmlio.Text(document, "main")
	if at := slices.IndexFunc(files, func(file *etree.Element) bool { return xmlio.Text(file, "filename") == main }); at > 0 {
		return slices.Concat(files[at:at+1], files[:at], files[at+1:])
	}
	return files
}

func (w *work) readDocument(document *etree.Element) {
	files := filesOf(document)
	if len(files) == 0 && xmlio.Text(document, "main") != "" { // A site may leave the list of files out of a public export.
		files = []*etree.Element{document.CreateElement("files").CreateElement("file")}
		files[0].CreateElement("filename").SetText(xmlio.Text(document, "main"))
	}
	if len(files) == 0 {
		return
	}
	shared := model.File{
		Stated:      w.termsOf(document, xmlio.Text(files[0], "filename")),
		Description: xmlio.OneLine(xmlio.Text(document, "formatdesc")),
		Version:     metadata.VersionTerm(xmlio.Text(document, "content")),
		Licence:     licenceOf(xmlio.Text(document, "license")),
		Former:      model.FormerFile{Number: numberIn(document, "pos")},
	}
	placed := []string{"security", "date_embargo", "formatdesc", "language"}
	if shared.Stated.Doubt != "" || shared.Stated.Until.IsZero() { // The words may help whoever has to decide.
		placed = slices.DeleteFunc(placed, func(field string) bool {
			return field == "date_embargo" || field == "security" && shared.Stated.Doubt != ""
		})
	}
	if role := contentRoles[xmlio.Text(document, "content")]; shared.Version != "" || role != "" && shared.Description == "" {
		shared.Description, placed = cmp.Or(shared.Description, role), append(placed, "content")
	}
	if shared.Licence != "" {
		placed = append(placed, "license")
	}
	for i, file := range files {
		f := shared
		if i == 0 {
			f.Former.Document = oldlink.Document(cmp.Or(numberIn(document, "docid"), numberAtEnd(xmlio.Attr(document, "id"))))
			f.MediaType = cmp.Or(xmlio.Text(document, "mime_type"), xmlio.Text(document, "format"))
		}
		w.addFile(f, file)
	}
	w.languages = append(w.languages, xmlio.Text(document, "language"))
	for field := range xmlio.Children(document, "") {
		if slices.Contains(placed, field.Tag) || strings.HasPrefix(field.Tag, "relation") && onlyNamesDerived(field) {
			field.Child = nil
		}
	}
}

// onlyNamesDerived reports whether a document's relations only point to its thumbnails and the like, as those of EPrints 3.2 do.
func onlyNamesDerived(relations *etree.Element) bool {
	for item := range xmlio.Children(relations, "item") {
		if !strings.Contains(xmlio.Text(item, "type"), "eprints.org/relation/has") {
			return false
		}
	}
	return true
}

// contentRoles has the words for what a document is, where that is no version of the work.
var contentRoles = map[string]string{
	"supplemental": "Supplemental material", "presentation": "Presentation", "coverimage": "Cover image", "metadata": "Additional metadata",
}

var creativeCommons = regexp.MustCompile(`^cc_(by(?:_nc)?(?:_nd|_sa)?)(?:_([1-4])(?:[._]?([05]))?)?$`)

var licenceNames = map[string]string{
	"cc_public_domain": "Public domain", "cc_gnu_gpl": "GNU GPL", "cc_gnu_lgpl": "GNU LGPL",
	"cc0": cc0, "cc_0": cc0, "cc_zero": cc0, "other": "", "unspecified": "", "none": "",
}

const cc0 = "https://creativecommons.org/publicdomain/zero/1.0/"

// licenceOf returns the address of a licence, or its name. A code such as cc_by has stood for several versions, so it gets no address.
func licenceOf(code string) string {
	if name, known := licenceNames[strings.ToLower(code)]; known {
		return name
	}
	match := creativeCommons.FindStringSubmatch(strings.ToLower(code))
	if match == nil {
		return xmlio.OneLine(code)
	}
	terms := strings.ReplaceAll(match[1], "_", "-")
	if match[2] == "" {
		return "CC " + strings.ToUpper(terms)
	}
	return "https://creativecommons.org/licenses/" + terms + "/" + match[2] + "." + cmp.Or(match[3], "0") + "/"
}
