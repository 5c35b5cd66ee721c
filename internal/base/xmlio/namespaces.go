package xmlio

import (
	"net/url"
	"slices"
	"strings"

	"github.com/beevik/etree"
)

// Namespaces that more than one format uses.
const (
	XML     = "http://www.w3.org/XML/1998/namespace"
	XSI     = "http://www.w3.org/2001/XMLSchema-instance"
	XLink   = "http://www.w3.org/1999/xlink"
	RDF     = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
	DC      = "http://purl.org/dc/elements/1.1/"
	DCTerms = "http://purl.org/dc/terms/"
	MODS    = "http://www.loc.gov/mods/v3"
	OAI     = "http://www.openarchives.org/OAI/2.0/"
	OAIDC   = "http://www.openarchives.org/OAI/2.0/oai_dc/"
	DIDL    = "urn:mpeg:mpeg21:2002:02-DIDL-NS"
	DII     = "urn:mpeg:mpeg21:2002:01-DII-NS"
	DIP     = "urn:mpeg:mpeg21:2005:01-DIP-NS"
	// DIDModel holds the abstract elements that those of DIDL stand in for.
	DIDModel = "urn:mpeg:mpeg21:2002:02-DIDMODEL-NS"
	// Sheaf marks the few facts for which no standard has a place.
	Sheaf = "urn:uuid:6f1c8f0e-52a7-4d0b-9b0e-5d3a7c41e9b2"
)

// customary gives the meaning of a prefix that lost its declaration, as happens
// when a record is cut out of a response by hand.
var customary = map[string]string{
	"xsi": XSI, "xlink": XLink, "rdf": RDF, "dc": DC, "dcterms": DCTerms, "mods": MODS,
	"oai": OAI, "oai_dc": OAIDC, "didl": DIDL, "dii": DII, "dip": DIP,
}

// bindPrefixes checks the declarations of a start tag and supplies missing
// ones, so that every tree can be written as namespace-well-formed XML.
func (p *parser) bindPrefixes(e *etree.Element) error {
	for _, a := range e.Attr {
		prefix, declares := Declares(a)
		if !declares {
			continue
		}
		if prefix == "xmlns" || (prefix == "xml") != (a.Value == XML) || prefix != "" && a.Value == "" ||
			a.Value == "http://www.w3.org/2000/xmlns/" {
			return p.malformed("%s=%q is not an allowed namespace declaration", a.FullKey(), a.Value)
		}
		if prefix != "" {
			p.bound[prefix]++
		}
	}
	if e.Space == "xmlns" {
		return p.malformed("<%s> uses the reserved prefix xmlns", e.FullTag())
	}
	p.requirePrefix(e, e.Space)
	for i, a := range e.Attr {
		if a.Space == "" || a.Space == "xmlns" {
			continue
		}
		p.requirePrefix(e, a.Space)
		for _, b := range e.Attr[:i] {
			if b.Key == a.Key && b.Space != "" && Resolve(e, b.Space) == Resolve(e, a.Space) {
				return p.malformed("<%s> has the attribute %s twice, under two prefixes", e.FullTag(), a.Key)
			}
		}
	}
	return nil
}

func (p *parser) requirePrefix(e *etree.Element, prefix string) {
	if prefix == "" || p.bound[prefix] > 0 {
		return
	}
	namespace, ok := customary[prefix]
	if !ok {
		namespace = "urn:x-undeclared:" + url.PathEscape(prefix)
	}
	p.repaired("xml-undeclared-prefix", p.currentLine(), "the prefix %s is not declared and was read as %s; declare it", prefix, namespace)
	e.CreateAttr("xmlns:"+prefix, namespace)
	p.bound[prefix]++
}

// Declares returns the prefix that a binds, which is empty for the default namespace.
func Declares(a etree.Attr) (prefix string, ok bool) {
	if a.Space == "xmlns" {
		return a.Key, true
	}
	return "", a.Space == "" && a.Key == "xmlns"
}

// Resolve returns the namespace that prefix stands for at e.
func Resolve(e *etree.Element, prefix string) string {
	if prefix == "xml" {
		return XML
	}
	for ; e != nil; e = e.Parent() {
		for i := range e.Attr {
			if declared, ok := Declares(e.Attr[i]); ok && declared == prefix {
				return strings.TrimSpace(e.Attr[i].Value)
			}
		}
	}
	return ""
}

// Namespace returns the namespace of e.
func Namespace(e *etree.Element) string { return Resolve(e, e.Space) }

// AttrNamespace returns the namespace of an attribute of e. Unlike etree's
// method of that name, it is also right for a copied element.
func AttrNamespace(e *etree.Element, a etree.Attr) string {
	if a.Space == "" {
		return ""
	}
	return Resolve(e, a.Space)
}

// CarryNamespaces declares on e every prefix that e and its descendants take
// from the scope of from, so that e means the same wherever it is put.
func CarryNamespaces(e, from *etree.Element) {
	done := map[string]bool{"xml": true, "xmlns": true}
	for _, a := range e.Attr {
		if prefix, ok := Declares(a); ok {
			done[prefix] = true
		}
	}
	carry := func(prefix string) {
		if done[prefix] {
			return
		}
		done[prefix] = true
		if namespace := Resolve(from, prefix); prefix == "" {
			e.CreateAttr("xmlns", namespace)
		} else if namespace != "" {
			e.CreateAttr("xmlns:"+prefix, namespace)
		}
	}
	for d := range Walk(e) {
		carry(d.Space)
		for _, a := range d.Attr {
			if a.Space == "" {
				continue
			}
			carry(a.Space)
			if a.Key == "type" && AttrNamespace(d, a) != XLink { // the value of xsi:type is a qualified name
				prefix, _ := splitName(strings.TrimSpace(a.Value))
				carry(prefix)
			}
		}
	}
}

// IsBibliographic reports whether a namespace is that of a format which only describes.
func IsBibliographic(namespace string) bool {
	known := []string{OAIDC, RDF, "http://purl.org/dc/", "http://www.loc.gov/mods", "http://www.loc.gov/MARC21", "urn:mpeg:mpeg7", "http://datacite.org/"}
	return slices.ContainsFunc(known, func(start string) bool { return strings.HasPrefix(namespace, start) })
}

// HasSchemaAtHarvesters reports whether s starts with a namespace whose schema a validating harvester has.
// That of OAI-PMH starts those of oai_dc, provenance and oai-identifier.
func HasSchemaAtHarvesters(s string) bool {
	return slices.ContainsFunc([]string{DC, MODS, OAI, XLink, DIDL, DIDModel}, func(namespace string) bool { return strings.HasPrefix(s, namespace) })
}
