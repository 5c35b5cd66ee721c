package oaipmh

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/dates"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/xmlio"
)

// Entry is one child of an answer. Entries can be parsed in parallel.
type Entry struct {
	Name   string // "record", "header", "set" and so on
	Line   int
	Source []byte // a response with only this entry in it, byte for byte as it came

	fragment xmlio.Fragment
	repairs  finding.List // of the response around it
}

// Tree is a parsed entry.
type Tree struct {
	Root    *etree.Element
	LineOf  func(*etree.Element) int
	Repairs []Finding // such as a forbidden character that was removed, or an end tag that was supplied
}

// Finding is a remark about a response: a severity, a stable code, a message and a line.
type Finding = finding.Finding

// Parse reads the entry. Its error concerns this entry alone.
func (e Entry) Parse() (Tree, error) {
	doc, err := e.fragment.Parse()
	if err != nil {
		return Tree{}, err
	}
	tree := Tree{doc.Root, doc.Line, slices.Concat(e.repairs, doc.Repairs)}
	if noise := noiseIn(doc.Root); noise != nil {
		tree.Repairs = append(tree.Repairs, Finding{Severity: finding.Warning, Code: "xml-malformed", Line: doc.Line(noise), Message: "passed over a server's warning inside the record"})
	}
	return tree, nil
}

// noiseIn returns the first of a server's warnings in a record's header or around its metadata, or nil.
func noiseIn(record *etree.Element) *etree.Element {
	for value := range xmlio.Children(xmlio.Child(record, "header"), "") {
		if inner := xmlio.Child(value, ""); inner != nil && xmlio.IsNoise(inner) {
			return inner
		}
	}
	if first := xmlio.Child(record, "metadata", ""); first != nil && xmlio.IsNoise(first) {
		return first
	}
	return nil
}

// Header reads the header of a record, or a header on its own. A datestamp that cannot be read is zero.
func (t Tree) Header() Header {
	e := cmp.Or(xmlio.Child(t.Root, "header"), t.Root)
	h := Header{Identifier: xmlio.Value(xmlio.Child(e, "identifier")), Deleted: strings.EqualFold(xmlio.Attr(e, "status"), "deleted")}
	h.Datestamp, _ = dates.Parse(xmlio.Value(xmlio.Child(e, "datestamp")))
	for spec := range xmlio.Children(e, "setSpec") {
		if text := xmlio.Value(spec); text != "" {
			h.Sets = append(h.Sets, text)
		}
	}
	return h
}

// Record reads a record. Its Metadata, if it has any, is of type [XML].
func (t Tree) Record() Record {
	record := Record{Header: t.Header()}
	if payload := xmlio.Payload(xmlio.Child(t.Root, "metadata")); payload != nil {
		record.Metadata = XML(xmlio.Extract(payload))
	}
	for about := range xmlio.Children(t.Root, "about") {
		if payload := xmlio.Child(about, ""); payload != nil {
			record.About = append(record.About, XML(xmlio.Extract(payload)))
		}
	}
	return record
}

// Set reads a set.
func (t Tree) Set() Set {
	return Set{xmlio.Text(t.Root, "setSpec"), xmlio.OneLine(xmlio.Text(t.Root, "setName"))}
}
