package didl

import (
	"encoding/base64"
	"iter"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/grammar"
	"sheaf/internal/base/xmlio"
)

// A foreign statement is one about a part in another vocabulary than Dublin Core, such as PREMIS.

const (
	// These bounds keep a page well within what a validator built on libxml2 reads.
	maxForeignSize  = 4 << 20
	maxForeignName  = 10_000
	maxForeignDepth = 200
)

// foreignRemarks returns the foreign statements of a Component and of the Item that holds only it.
// They are sorted, so that they come out the same from Sheaf's own output.
func (r *workReader) foreignRemarks(f *facts) Remarks {
	var lines []string
	for _, e := range slices.Concat(f.foreign, f.records) {
		line := foreignRemark(e)
		if line == "" {
			r.findings.Warnf("lost-part", r.lineOf(e), "the statement <%s> would take more than %d MiB of a record, and is kept only in the source document", e.FullTag(), maxForeignSize>>20)
		}
		lines = append(lines, string(line))
	}
	slices.Sort(lines)
	return Remarks(strings.Join(lines, ""))
}

// foreignRemark returns nothing for a statement that is too large to serve.
func foreignRemark(e *etree.Element) Remarks {
	xml := xmlio.Normal(e)
	if mayBreakPage(e, 1) {
		xml = `<encoded xmlns="` + xmlio.Sheaf + `">` + base64.StdEncoding.EncodeToString([]byte(xml)) + "</encoded>"
	}
	if len(xml) > maxForeignSize {
		return ""
	}
	return Remarks(xml + "\n")
}

// mayBreakPage reports whether a statement has anything that a harvester's schemas apply to.
// RDF counts too, because it makes harvesters take a DRIVER record for DIDL:NL.
func mayBreakPage(e *etree.Element, depth int) bool {
	namespace := xmlio.Namespace(e)
	if depth > maxForeignDepth || len(e.Tag) > maxForeignName || xmlio.HasSchemaAtHarvesters(namespace) || namespace == xmlio.RDF {
		return true
	}
	for _, a := range e.Attr {
		switch namespace := xmlio.AttrNamespace(e, a); {
		case len(a.Key) > maxForeignName, xmlio.HasSchemaAtHarvesters(namespace),
			namespace == xmlio.XSI && a.Key != "schemaLocation",
			namespace == xmlio.XML && (a.Key != "lang" || !grammar.IsLanguage(a.Value)):
			return true
		}
	}
	for child := range xmlio.Children(e, "") {
		if mayBreakPage(child, depth+1) {
			return true
		}
	}
	return false
}

// hasAttributes leaves out the declarations of namespaces and schemas.
func hasAttributes(e *etree.Element) bool {
	return slices.ContainsFunc(e.Attr, func(a etree.Attr) bool {
		_, declares := xmlio.Declares(a)
		return !declares && xmlio.AttrNamespace(e, a) != xmlio.XSI
	})
}

// rereadForeign returns nothing for text that is not XML, or that a reader would take for a fact such as the access.
func rereadForeign(xml string) Remarks {
	doc, err := xmlio.ParseString(xml)
	if err != nil {
		return ""
	}
	probe, f := workReader{Document: New()}, &facts{}
	probe.fact(doc.Root, f)
	return probe.foreignRemarks(f)
}

// foreign yields the XML of each foreign statement.
func (all Remarks) foreign() iter.Seq[string] {
	return func(yield func(string) bool) {
		for line := range strings.Lines(string(all)) {
			if line[0] == '<' && !yield(strings.TrimSuffix(line, "\n")) {
				return
			}
		}
	}
}

// component starts a Component with its foreign statements. On the Item, a reader could take one for a description of the work.
func (o *workWriter) component(all Remarks) {
	o.raw("<didl:Component>")
	for xml := range all.foreign() {
		o.raw(statementStart + xml + statementEnd)
	}
}
