package didl

import (
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// Remarks are the statements in Dublin Core about a part that no field has a place for.
// Each is a line such as "dcterms:issued 2010-12-01".
type Remarks string

func remark(name, text string) Remarks {
	if text == "" {
		return ""
	}
	return Remarks(name + " " + xmlio.OneLine(text) + "\n")
}

// namesWithAField are never remarks. One could contradict what is served, and so open a file in a mirror.
var namesWithAField = []string{"accessrights", "available", "modified", "title", "objecttype"}

func isRemark(name, text string) bool {
	return xmlio.IsName(name) && !slices.Contains(namesWithAField, strings.ToLower(name)) && !isAccessTerm(text)
}

// remarkOf returns a statement in Dublin Core as a remark, unless it has a field.
func remarkOf(e *etree.Element, text string) Remarks {
	switch {
	case !isRemark(e.Tag, text):
		return ""
	case xmlio.Namespace(e) == xmlio.DC:
		return remark("dc:"+e.Tag, text)
	}
	return remark("dcterms:"+e.Tag, text)
}

// allRemarks returns the remarks of a part that is no file, and so has no fields for these.
func (f *facts) allRemarks() (all Remarks) {
	for _, text := range f.texts {
		all += remark("dc:description", text)
	}
	return all + remark("dcterms:tableOfContents", f.name) + remark("dcterms:license", f.licence) + f.remarks
}

func (o *workWriter) remarks(all Remarks) {
	for line := range strings.Lines(string(all)) {
		element, text, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " ")
		if prefix, name, _ := strings.Cut(element, ":"); (prefix == "dc" || prefix == "dcterms") && isRemark(name, text) {
			o.statement(element, text)
		}
	}
}
