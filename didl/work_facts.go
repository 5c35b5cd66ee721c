package didl

import (
	"cmp"
	"encoding/base64"
	"strconv"
	"strings"
	"time"

	"github.com/beevik/etree"

	"sheaf/internal/base/dates"
	"sheaf/internal/base/xmlio"
)

// facts is what the attributes and descriptors of one element say about it.
type facts struct {
	role        role
	unknownType *etree.Element

	identifier, name, version, licence, sha256, md5 string
	modified                                        time.Time
	size                                            int64

	access, available *etree.Element // read last, because each qualifies the other
	own               *etree.Element // Sheaf's statement of what the profile has no place for
	copy              []byte         // of a description that Sheaf serves by reference

	remarks Remarks
	aliases []string         // further identifiers
	texts   []phrase         // plain statements and descriptions
	loose   []*etree.Element // single Dublin Core elements
	records []*etree.Element // whole descriptions
	foreign []*etree.Element // single elements of other vocabularies
}

func (r *workReader) factsOf(e *etree.Element) *facts {
	f := &facts{}
	for _, a := range e.Attr {
		switch strings.ToLower(a.Key) {
		case "drivercontenttype", "drivercomponenttype", "drivertype": // DARE 2.0 and 2.1
			f.role = roles[lastTerm(a.Value)]
		case "identifier": // KB
			f.identifier = strings.TrimSpace(a.Value)
		}
	}
	r.descriptors(e, f)
	return f
}

func (r *workReader) descriptors(e *etree.Element, f *facts) {
	for descriptor := range xmlio.Children(e, "Descriptor") {
		if xmlio.Child(descriptor, "Descriptor") != nil {
			r.noteDescribed(descriptor)
		}
		for child := range xmlio.Children(descriptor, "") {
			switch {
			case child.Tag == "Statement":
				r.statement(child, f)
			case child.Tag == "Component":
				r.described = append(r.described, child)
			case child.Tag != "Descriptor" && child.Tag != "Condition": // a payload without its Statement
				r.fact(child, f)
			}
		}
	}
}

// noteDescribed keeps the files in the descriptors of an element whose facts are not the work's.
func (r *workReader) noteDescribed(e *etree.Element) { r.descriptors(e, &facts{}) }

func (r *workReader) statement(s *etree.Element, f *facts) {
	if xmlio.Child(s, "") != nil {
		for payload := range xmlio.Children(s, "") {
			r.fact(payload, f)
		}
		return
	}
	if ref := xmlio.Attr(s, "ref"); ref != "" || xmlio.Attr(s, "encoding") != "" {
		r.described = append(r.described, s)
		return
	}
	text := xmlio.OneLine(xmlio.RawText(s))
	if label, ok := roles[strings.TrimPrefix(strings.ToLower(text), semantics)]; ok { // DARE 1.x, KB
		f.role = cmp.Or(f.role, label)
	} else if text != "" {
		f.texts = append(f.texts, phraseOf(s, text))
	}
}

func (r *workReader) fact(e *etree.Element, f *facts) {
	if xmlio.Child(e, "") != nil {
		f.records = append(f.records, e)
		return
	}
	namespace := xmlio.Namespace(e)
	dublinCore := strings.HasPrefix(namespace, "http://purl.org/dc/")
	value := cmp.Or(xmlio.Attr(e, "resource"), xmlio.Text(e))
	known := false
	switch name := strings.ToLower(e.Tag); {
	case namespace == xmlio.Sheaf && name == "part":
		piece, _ := base64.StdEncoding.DecodeString(xmlio.Attr(e, "copy")) // A damaged copy does not parse, and the reference stays.
		f.own, f.copy = e, append(f.copy, piece...)
		f.md5 = xmlio.Attr(e, "md5")
		f.modified = dates.Later(f.modified, r.date(e, xmlio.Attr(e, "changed")))
		return
	case value == "":
		if !dublinCore && !r.owns(e) && hasAttributes(e) {
			f.foreign = append(f.foreign, e)
		}
		return
	case name == "identifier" && hashFromURI(value) != "":
		f.sha256 = hashFromURI(value)
		return
	case name == "identifier" && !dublinCore:
		if f.identifier = cmp.Or(f.identifier, value); value != f.identifier {
			f.aliases = append(f.aliases, value)
		}
		return
	case name == "modified":
		f.modified = dates.Later(f.modified, r.date(e, value))
		return
	case name == "objecttype" || name == "type":
		known = f.typed(e, value, dublinCore)
	case name == "accessrights" || isAccessTerm(value): // the value counts: real feeds misspell the element
		if f.access == nil || accessOf(xmlio.Text(f.access)) == Open { // of two levels, the open one never wins
			f.access = e
		}
		known = true
	case name == "available":
		f.available, known = e, true
	case name == "description":
		f.texts = append(f.texts, phraseOf(e, xmlio.OneLine(value)))
		return
	case name == "license":
		f.licence = cmp.Or(f.licence, value)
		known = value == f.licence
	case name == "tableofcontents":
		f.name = cmp.Or(f.name, value)
		known = value == f.name
	case name == "extent":
		if size, err := strconv.ParseUint(strings.TrimSuffix(value, " bytes"), 10, 63); err == nil {
			f.size, known = int64(size), true
		}
	}
	if dublinCore {
		f.loose = append(f.loose, e)
	}
	switch {
	case known:
	case dublinCore, strings.EqualFold(e.Tag, "license"), strings.EqualFold(e.Tag, "tableOfContents"):
		f.remarks += remarkOf(e, value)
	default:
		f.foreign = append(f.foreign, e)
	}
}

// typed takes a type, and reports whether it is a version or a role.
func (f *facts) typed(e *etree.Element, value string, dublinCore bool) bool {
	if version := versionOf(value); version != "" {
		f.version = version
		return true
	}
	if known, ok := roles[lastTerm(value)]; ok && (!dublinCore || strings.Contains(value, "/")) {
		f.role = known
		return true
	}
	if !dublinCore {
		f.unknownType = e
	}
	return false
}

func isAccessTerm(value string) bool { return strings.Contains(value, "/") && accessOf(value) != "" }

func (r *workReader) date(e *etree.Element, text string) time.Time {
	t, ok := dates.Parse(text)
	if !ok && text != "" {
		r.findings.Warnf("bad-date", r.lineOf(e), "the date %q is not understood and was left out; write it as 2024-06-30T12:00:00Z", text)
	}
	return t
}
