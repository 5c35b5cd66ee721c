package document

import (
	"fmt"
	"sort"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata"
)

// modsSource is a MODS record where the user can find it.
type modsSource struct {
	root   *etree.Element // nil if it could not be found
	lineOf func(*etree.Element) int
	beside string // the file that has it, if that is not the document itself
}

// warnOfMODS gives one warning for all that is invalid in a work's MODS, and one for all that was mended.
func (w *found) warnOfMODS(report metadata.MODSReport, source modsSource) {
	if report.Invalid.Count > 0 {
		line, text := source.describe(report.Invalid, w.Line)
		w.Findings.Warnf("invalid-mods", line, "the MODS is not valid MODS 3.8: %s; it is served as it came, and strict harvesters will reject it", text)
	}
	if report.Mended.Count > 0 {
		line, text := source.describe(report.Mended, w.Line)
		w.Findings.Warnf("mods-mended", line, "the served copy of the MODS is changed, to keep responses valid: %s; the original document is kept whole", text)
	}
}

// describe returns the line of the first fault, or else that of the work, and the words for all of them.
func (s modsSource) describe(faults metadata.Faults, workLine int) (line int, text string) {
	line, text = workLine, faults.First
	switch {
	case s.root == nil:
	case s.beside != "":
		text = fmt.Sprintf("on line %d of %q, %s", s.lineOf(faults.In(s.root)), s.beside, text)
	default:
		line = s.lineOf(faults.In(s.root))
	}
	if faults.Count > 1 {
		text += fmt.Sprintf(" (and %d more)", faults.Count-1)
	}
	return line, text
}

func (r *reader) warnOfMODSPart(w *found, report metadata.MODSReport) {
	if report.Invalid.Count > 0 || report.Mended.Count > 0 {
		w.warnOfMODS(report, r.mods.find(report.Given, w.Line, r.lineOf))
	}
}

// modsSources finds the MODS of a work in the DIDL document that it came from. A work has its
// metadata only as text, whose lines are not those of the document, so the text is the key.
type modsSources struct {
	didl   *etree.Element
	inline map[string][]modsSource // in document order; made on first use, because most documents never need it
	beside map[string]modsSource
}

// modsIn returns the mods element of a metadata part, or nil if the part is not MODS.
func modsIn(part *etree.Element) *etree.Element {
	switch part.Tag {
	case "mods":
		return part
	case "modsCollection":
		return xmlio.Child(part, "mods")
	}
	return nil
}

func (s *modsSources) addBeside(name string, doc *xmlio.Document) {
	if mods := modsIn(doc.Root); mods != nil {
		if s.beside == nil {
			s.beside = map[string]modsSource{}
		}
		s.beside[xmlio.Extract(doc.Root)] = modsSource{mods, doc.Line, name}
	}
}

func (s *modsSources) find(xml string, workLine int, lineOf func(*etree.Element) int) modsSource {
	if source, ok := s.beside[xml]; ok {
		return source
	}
	if s.inline == nil {
		s.index(lineOf)
	}
	same := s.inline[xml]
	if len(same) == 0 {
		return modsSource{}
	}
	// The works of a Container may have the same MODS, and each then has the first after its own start.
	after := sort.Search(len(same), func(i int) bool { return same[i].lineOf(same[i].root) >= workLine })
	return same[min(after, len(same)-1)]
}

func (s *modsSources) index(lineOf func(*etree.Element) int) {
	s.inline = map[string][]modsSource{}
	add := func(part *etree.Element, lineOf func(*etree.Element) int) {
		if mods := modsIn(part); mods != nil {
			stated := len(part.Attr)
			xml := xmlio.Extract(part)
			part.Attr = part.Attr[:stated] // Extract added declarations.
			s.inline[xml] = append(s.inline[xml], modsSource{root: mods, lineOf: lineOf})
		}
	}
	for holder := range xmlio.Walk(s.didl) {
		if holder.Tag != "Resource" && holder.Tag != "Statement" {
			continue
		}
		for part := range xmlio.Children(holder, "") {
			add(part, lineOf)
		}
		if xmlio.Child(holder, "") != nil || !strings.HasPrefix(xmlio.Text(holder), "<") {
			continue
		}
		if escaped, err := xmlio.ParseString(xmlio.RawText(holder)); err == nil {
			add(escaped.Root, func(e *etree.Element) int { return lineOf(holder) + escaped.Line(e) - 1 })
		}
	}
}
