package metadata

import (
	"cmp"
	"strings"
	"unicode"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// gap is what parts an element from the text around it.
type gap int

const (
	noGap gap = iota
	wordGap
	lineGap
	paragraphGap
)

var gapText = [...]string{"", " ", "\n", "\n\n"}

// gapAround has the elements of HTML, JATS and EAD that do not run on with their neighbours.
var gapAround = func() map[string]gap {
	gaps := map[string]gap{}
	for size, names := range map[gap]string{
		wordGap:      "td th entry label part addr-line institution institution-wrap city country surname given-names",
		lineGap:      "br break lb li list-item item tr row dt dd def-item defitem chronitem",
		paragraphGap: "p div sec section title head h1 h2 h3 h4 h5 h6 ul ol dl list table tbody thead blockquote disp-quote disp-formula pre hr center license-p",
	} {
		for _, name := range strings.Fields(names) {
			gaps[name] = size
		}
	}
	return gaps
}()

// prose collects running text. It folds white space, and keeps the widest gap between two words.
type prose struct {
	strings.Builder
	pending gap
	last    rune
}

func (p *prose) part(size gap) { p.pending = max(p.pending, size) }

var superscripts = strings.NewReplacer("0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹", "-", "⁻", "−", "⁻")

// write keeps an exponent raised, because 10³ would otherwise read as 103.
func (p *prose) write(text string, raised bool) {
	if raised && p.pending == noGap && unicode.IsDigit(p.last) {
		text = superscripts.Replace(text)
	}
	for _, r := range text {
		if unicode.IsSpace(r) {
			p.part(wordGap)
			continue
		}
		if p.Len() > 0 {
			p.WriteString(gapText[p.pending])
		}
		p.WriteRune(r)
		p.pending, p.last = noGap, r
	}
}

// asides are elements whose text is no part of the sentence that they stand in.
var asides = setOfWords("fn footnote email annotation annotation-xml object-id institution-id")

func (p *prose) writeElement(e *etree.Element) {
	for _, token := range e.Child {
		switch token := token.(type) {
		case *etree.CharData:
			p.write(token.Data, e.Tag == "sup")
		case *etree.Element:
			if asides[token.Tag] || isInternal(token) || token.Tag == "xref" && xmlio.Attr(token, "ref-type") == "fn" {
				continue
			}
			if token.Tag == "alternatives" { // They all say the same.
				token = cmp.Or(xmlio.Child(token, "math"), xmlio.Child(token, ""), token)
			}
			p.part(gapAround[token.Tag])
			p.writeElement(token)
			p.part(gapAround[token.Tag])
		}
	}
}

// isInternal reports whether an archive has marked an element as only for its staff.
func isInternal(e *etree.Element) bool { return xmlio.Attr(e, "audience") == "internal" }

// plainText returns the text of an element that has markup inside it. Inline
// elements join their neighbours, and paragraphs are parted by an empty line.
func plainText(e *etree.Element) string {
	if e == nil {
		return ""
	}
	if xmlio.Child(e, "") == nil {
		return xmlio.Text(e)
	}
	var p prose
	p.writeElement(e)
	return p.String()
}

// plainLine is plainText on one line, for the element at a path below e.
func plainLine(e *etree.Element, path ...string) string {
	return xmlio.OneLine(plainText(xmlio.Child(e, path...)))
}

// plainTextWithout leaves out the children that leave accepts, such as a heading.
func plainTextWithout(e *etree.Element, leave func(child *etree.Element) bool) string {
	e = e.Copy()
	removeChildren(e, "", leave)
	return plainText(e)
}
