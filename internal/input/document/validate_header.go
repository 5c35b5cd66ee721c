package document

import (
	"regexp"
	"strings"
	"sync"

	"github.com/beevik/etree"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/grammar"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/base/xsdtype"
)

// headerGrammar is OAI-PMH's header as the Dutch national harvester has it, which takes any text as an identifier.
var headerGrammar = sync.OnceValue(func() *grammar.Grammar {
	return grammar.New(map[string]grammar.Rule{
		"header":                       {Children: "identifier datestamp setSpec*", Attrs: "status=|deleted"},
		"identifier datestamp setSpec": {Text: "text"},
	})
})

var setSpec = regexp.MustCompile(`^[\w.!~*'()-]+(:[\w.!~*'()-]+)*$`)

// validateHeader returns what the Dutch national harvester rejects in the OAI-PMH header that a payload stands under.
// A document that stands alone has none to check.
func (r *reader) validateHeader(payload *etree.Element) (findings finding.List) {
	record := payload
	for record != nil && record.Tag != "record" {
		record = record.Parent()
	}
	header := xmlio.Child(record, "header")
	switch {
	case header == nil && record != nil && xmlio.Namespace(record) == xmlio.OAI:
		findings.Errorf("nl-header", r.lineOf(record), "the record has no header; add one with an identifier and a datestamp")
	case header != nil && xmlio.Namespace(header) != xmlio.OAI:
		findings.Errorf("nl-header", r.lineOf(header), "the header is not in the namespace of OAI-PMH; declare xmlns=%q on the record", xmlio.OAI)
	case header != nil:
		for _, p := range headerGrammar().Check(header) {
			findings.Errorf("nl-header", r.lineOf(p.At), "the OAI-PMH header is not valid: %s", p.Message)
		}
	}
	for e := range xmlio.Children(header, "") {
		switch text := xmlio.RawText(e); {
		case e.Tag == "datestamp" && !isDatestamp(strings.TrimSpace(text)):
			findings.Errorf("nl-header", r.lineOf(e), "the datestamp %.60q is no day and no time in UTC; write it as 2024-06-30 or 2024-06-30T12:00:00Z", text)
		case e.Tag == "setSpec" && !setSpec.MatchString(text):
			findings.Errorf("nl-header", r.lineOf(e), "the setSpec %.60q is not valid; use only A-Z, a-z, digits and -_.!~*'(), with a colon between levels", text)
		}
	}
	return findings
}

func isDatestamp(text string) bool {
	return xsdtype.Accepts("date", text) || xsdtype.Accepts("dateTime", text) && strings.HasSuffix(text, "Z")
}
