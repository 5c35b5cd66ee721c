package didl

import (
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/xmlio"
)

const xinclude = "http://www.w3.org/2001/XInclude"

// linker finds what each Reference and XInclude names, and how large the
// document would be with them expanded, before anything is copied.
type linker struct {
	doc      *Document
	reach    reach
	sources  map[string]*source
	links    map[*etree.Element]place
	weights  map[*etree.Element]weight
	trail    []*etree.Element // the links that are being followed
	findings finding.List
}

// source is one file of the package.
type source struct {
	path string
	root *etree.Element
	ids  map[string][]*etree.Element
}

type place struct {
	e  *etree.Element
	in *source
}

type weight struct{ elements, bytes, depth int }

// measuring marks an element whose weight depends on the link that is being followed.
var measuring = weight{depth: -1}

func (w weight) tooLarge() bool {
	return w.elements > xmlio.MaxElements || w.bytes > xmlio.MaxBytes || w.depth > xmlio.MaxDepth
}

func (d *Document) isLink(e *etree.Element) bool {
	return e.Tag == "Reference" && !holdsPayload(e.Parent()) && d.owns(e) && d.owns(e.Parent()) ||
		e.Tag == "include" && xmlio.Namespace(e) == xinclude && d.owns(e.Parent())
}

// weigh returns the size of an element with its links expanded. Each element
// is weighed once, so forty levels that double take forty steps.
func (l *linker) weigh(at place, depth int) weight {
	if w, known := l.weights[at.e]; known {
		return w
	}
	if depth > xmlio.MaxDepth {
		return weight{depth: depth}
	}
	l.weights[at.e] = measuring
	w := weight{elements: 1, bytes: 2 * len(at.e.Tag)}
	for _, a := range at.e.Attr {
		w.bytes += len(a.Key) + len(a.Value)
	}
	for _, token := range at.e.Child {
		switch token := token.(type) {
		case *etree.CharData:
			w.bytes += len(token.Data)
		case *etree.Comment:
			w.bytes += len(token.Data) + len("<!---->")
		case *etree.ProcInst:
			w.bytes += len(token.Target) + len(token.Inst) + len("<??>")
		case *etree.Element:
			inner := l.weighChild(place{token, at.in}, depth+1)
			w = weight{w.elements + inner.elements, w.bytes + inner.bytes, max(w.depth, inner.depth)}
		}
		if w.tooLarge() {
			break
		}
	}
	w.depth++
	l.weights[at.e] = w
	return w
}

func (l *linker) weighChild(at place, depth int) weight {
	if l.weights[at.e] == measuring {
		l.reportCycle()
		return weight{}
	}
	if !l.doc.isLink(at.e) {
		return l.weigh(at, depth)
	}
	l.trail = append(l.trail, at.e)
	defer func() { l.trail = l.trail[:len(l.trail)-1] }()
	target, found := l.follow(at)
	if !found {
		return l.weigh(at, depth)
	}
	l.links[at.e] = target
	if l.weights[target.e] == measuring {
		l.reportCycle()
		return weight{}
	}
	return l.weigh(target, depth)
}

func (l *linker) reportCycle() {
	var names []string
	for _, link := range l.trail {
		names = append(names, uriOf(link))
	}
	l.reportf("reference-cycle", "the references go round in a circle: %s; remove one of them", strings.Join(append(names, "…"), " → "))
}

// reportf puts a finding on the innermost link that lies in the document itself.
func (l *linker) reportf(code, format string, args ...any) {
	line := 0
	for _, link := range l.trail {
		if within(link, l.doc.e) {
			line = l.doc.lineOf(link)
		}
	}
	l.findings = append(l.findings, clause("7.2.16", finding.Errorf(code, line, format, args...)))
}

func within(e, ancestor *etree.Element) bool {
	for e != nil && e != ancestor {
		e = e.Parent()
	}
	return e != nil
}

func uriOf(link *etree.Element) string {
	if link.Tag == "include" {
		return strings.TrimSuffix(attr(link, "href")+"#"+attr(link, "xpointer"), "#")
	}
	return attr(link, "target")
}

// follow applies the validation rules of 7.2.16 to one link, and returns its target if they hold.
func (l *linker) follow(link place) (place, bool) {
	uri, include := uriOf(link.e), link.e.Tag == "include"
	file, pointer, hasPointer := strings.Cut(uri, "#")
	if !hasPointer && !include && (link.in.find(uri) != nil || !strings.ContainsAny(uri, "./")) {
		file, pointer = "", uri // an ID without its #
	}
	if file != "" && l.reach == internalOnly {
		return place{}, false
	}
	in, err := l.open(link.in, file)
	var found []*etree.Element
	if err == nil {
		if found = in.find(pointer); include && pointer == "" && file != "" {
			found = []*etree.Element{in.root}
		}
	}
	switch fallback, referring := xmlio.Child(link.e, "fallback"), link.e.Parent(); {
	case len(found) == 0 && include && fallback != nil:
		return place{fallback, link.in}, true
	case err != nil:
		l.reportf("reference-unreachable", "the target %q cannot be read: %v; put the file beside the document and name it by a relative path", uri, err)
	case len(found) != 1:
		l.reportf("reference-not-single", "the target %q names %d elements; make it # and the ID of exactly one", uri, len(found))
	case include && attr(link.e, "parse") == "text":
		l.reportf("reference-unreachable", "XInclude of text is not supported; give the Resource or Statement a ref instead")
	case include:
		return place{found[0], in}, true
	case !l.doc.owns(found[0]):
		l.reportf("reference-not-didl", "the target %q is <%s>, which is no DIDL element; refer to the element around it", uri, found[0].FullTag())
	case found[0].Tag != referring.Tag || xmlio.Namespace(found[0]) != xmlio.Namespace(referring):
		l.reportf("reference-wrong-kind", "this <%s> refers to %q, which is <%s> of %s; both must be the same kind of element",
			referring.Tag, uri, found[0].Tag, xmlio.Namespace(found[0]))
	default:
		return place{found[0], in}, true
	}
	return place{}, false
}

func (l *linker) open(from *source, ref string) (*source, error) {
	if ref == "" {
		return from, nil
	}
	relative := relativePath(ref)
	name := path.Join(path.Dir(from.path), relative)
	if l.doc.files == nil || relative == "" || path.IsAbs(relative) || !fs.ValidPath(name) {
		return nil, errors.New("it is outside the package")
	}
	if known := l.sources[name]; known != nil {
		return known, nil
	}
	file, err := l.doc.files.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	parsed, err := xmlio.Read(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	l.sources[name] = &source{path: name, root: parsed.Root}
	return l.sources[name], nil
}

var (
	pointerByID   = regexp.MustCompile(`^(?:element\(([^/()]+)\)|xpointer\(id\(['"]([^'"]+)['"]\)\))$`)
	pointerByPath = regexp.MustCompile(`^xpointer\((//?[\w:*-]+(?:\[\d+\]|\[@[\w:-]+='[^'/\]]*'\])?(?:/[\w:*-]+(?:\[\d+\]|\[@[\w:-]+='[^'/\]]*'\])?)*)\)$`)
)

// find returns the elements that an XPointer selects: an ID, or a plain path.
func (s *source) find(pointer string) []*etree.Element {
	if decoded, err := url.PathUnescape(pointer); err == nil {
		pointer = decoded
	}
	if match := pointerByPath.FindStringSubmatch(pointer); match != nil {
		compiled, err := etree.CompilePath(match[1])
		if err != nil {
			return nil
		}
		return slices.DeleteFunc(s.root.FindElementsPath(compiled), func(e *etree.Element) bool { return !within(e, s.root) })
	}
	if match := pointerByID.FindStringSubmatch(pointer); match != nil {
		pointer = match[1] + match[2]
	}
	if s.ids == nil {
		s.ids = map[string][]*etree.Element{}
		for e := range xmlio.Walk(s.root) {
			if id := idOf(e); id != "" {
				s.ids[id] = append(s.ids[id], e)
			}
		}
	}
	return s.ids[pointer]
}
