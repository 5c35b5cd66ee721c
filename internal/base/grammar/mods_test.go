package grammar_test

import (
	"flag"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sheaf/internal/base/grammar"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testschema"
)

var (
	mutantCount = flag.Int("mutants", 5000, "how many changed MODS records to compare with xmllint")
	mutantSeed  = flag.Uint64("seed", 1, "the seed that chooses the changes")
)

var versions = map[string]func() *grammar.Grammar{"mods-3-6.xsd": grammar.MODS36, "mods-3-8.xsd": grammar.MODS38}

// newIn38 has the elements that the rich record, which is valid 3.6, cannot have.
const newIn38 = `<name><alternativeName><namePart>Ada</namePart></alternativeName></name><originInfo><displayDate>Spring</displayDate>` +
	`<agent><namePart>Cole</namePart></agent><place><placeIdentifier>urn:x:1</placeIdentifier><cartographics/></place></originInfo>`

var oddValues = []string{
	"", " ", "a", "b", " a ", "n1", "n2", "a b", "1", "0", "-1", "+01", " 2 ", "1.0", "é", "\u00a0", "true", "false", "simple", " simple", "extended",
	"yes ", " primary", "new", "onLoad", "preserve", " default ", "en", " en ", "en_GB", "en-", "nl-1996", "abcdefghi", strings.Repeat("9", 24), strings.Repeat("9", 25),
	"https://example.org/a b", "100%", "%41", "a#b#c", "a#[1]", "a?[1]", "a:b", ":a", "1:a", "http://[::1]:80/", "http://[::1", "http://a:/", "http://a:b/", "http://u:p@a:99999/", "//a@b@c",
}

func parse(t testing.TB, xml string) *etree.Element {
	t.Helper()
	doc, err := xmlio.ParseString(xml)
	require.NoError(t, err)
	return doc.Root
}

// mutator takes its names and values from the schemas, so that it also tries what the rules have overlooked.
type mutator struct {
	*rand.Rand
	record                  *etree.Element
	all                     []*etree.Element
	elements, attrs, values []string
	valuesOf                map[string][]string
}

func newMutator(t *testing.T, record string) *mutator {
	m := &mutator{
		Rand: rand.New(rand.NewPCG(*mutantSeed, 0)), record: parse(t, record), valuesOf: map[string][]string{},
		elements: []string{"unknown", "ANY", "x:title", "m:title"},
		attrs: strings.Fields("unknown x:type m:type xml:lang xml:space xml:base xml:id xsi:nil xsi:other xsi:schemaLocation " +
			"xlink:type xlink:href xlink:role xlink:arcrole xlink:title xlink:show xlink:actuate xlink:label xlink:other"),
	}
	for _, schema := range []string{"mods-3-6.xsd", "mods-3-8.xsd"} {
		for e := range xmlio.Walk(parse(t, testenv.Read(t, testenv.Corpus(t, "schemas/"+schema)))) {
			switch name := xmlio.Attr(e, "name"); {
			case e.Tag == "element" && name != "":
				m.elements = append(m.elements, name)
			case e.Tag == "attribute" && name != "":
				m.attrs = append(m.attrs, name)
				m.valuesOf[name] = append(m.valuesOf[name], xmlio.Attr(e, "fixed"))
				for value := range xmlio.Children(xmlio.Child(e, "simpleType", "restriction"), "enumeration") {
					m.valuesOf[name] = append(m.valuesOf[name], xmlio.Attr(value, "value"))
				}
			case e.Tag == "enumeration":
				m.values = append(m.values, xmlio.Attr(e, "value"))
			}
		}
	}
	m.all = slices.Collect(xmlio.Walk(m.record))
	return m
}

func pick[T any](m *mutator, items []T) T { return items[m.IntN(len(items))] }

// value returns one that the schemas list, or an odd one.
func (m *mutator) value(listed []string) string {
	switch choice := m.IntN(8); {
	case choice < 4 && len(listed) > 0:
		return pick(m, listed)
	case choice == 4:
		return pick(m, oddValues) + pick(m, oddValues)
	}
	return pick(m, oddValues)
}

// mutant changes one element, and leaves out the other top-level elements, which only cost time.
func (m *mutator) mutant() string {
	root := m.record.Copy()
	e := slices.Collect(xmlio.Walk(root))[m.IntN(len(m.all))]
	for _, top := range root.ChildElements() {
		if e != root && !slices.Contains(slices.Collect(xmlio.Walk(top)), e) {
			root.RemoveChild(top)
		}
	}
	children := e.ChildElements()
	switch choice := m.IntN(16); {
	case choice < 8:
		name := pick(m, m.attrs)
		e.CreateAttr(name, m.value(m.valuesOf[name]))
	case choice == 8:
		e.CreateAttr(pick(m, []string{"ID", "IDREF", "xml:id", "xml:lang", "xlink:href", "valueURI"}), m.value(nil))
	case choice == 9:
		e.SetText(m.value(m.values))
	case choice == 10:
		e.InsertChildAt(m.IntN(len(e.Child)+1), etree.NewElement(pick(m, m.elements)))
	case choice == 11:
		e.InsertChildAt(m.IntN(len(e.Child)+1), pick(m, m.all).Copy())
	case choice == 12 && e != root:
		e.Parent().RemoveChild(e)
		root.CreateElement("extension").CreateElement("x:wrapper").AddChild(e)
	case choice == 13 && len(children) > 0:
		e.InsertChildAt(m.IntN(len(e.Child)+1), pick(m, children).Copy())
	case choice == 14 && len(children) > 0:
		moved := e.RemoveChild(pick(m, children))
		if m.IntN(2) == 0 {
			e.InsertChildAt(m.IntN(len(e.Child)+1), moved)
		}
	default:
		e.Child = nil
	}
	return strings.Join(strings.FieldsFunc(xmlio.Extract(root), func(r rune) bool { return r == '\n' }), "")
}

func requireAgreement(t *testing.T, schema string, records []string) {
	t.Helper()
	invalid, disagreements := 0, 0
	for i, fault := range testschema.Faults(t, schema, records) {
		problems := versions[schema]().Check(parse(t, records[i]))
		if fault != "" {
			invalid++
		}
		if !assert.Equal(t, fault != "", len(problems) > 0, "%.1500s\nxmllint: %s\nCheck: %v", records[i], fault, problems) {
			disagreements++
			require.Less(t, disagreements, 10)
		}
	}
	t.Logf("%s: %d of %d are invalid", schema, invalid, len(records))
}

func TestVerdictsOnChangedRecordsAgreeWithXmllint(t *testing.T) {
	rich := testenv.Read(t, "testdata/rich.xml")
	for schema, record := range map[string]string{"mods-3-6.xsd": rich, "mods-3-8.xsd": strings.Replace(rich, "</mods>", newIn38+"</mods>", 1)} {
		t.Run(schema, func(t *testing.T) {
			require.Empty(t, versions[schema]().Check(parse(t, record)))
			m, records := newMutator(t, record), []string{record}
			for range *mutantCount {
				records = append(records, m.mutant())
			}
			requireAgreement(t, schema, records)
		})
	}
}

func TestVerdictsOnTheCorpusAgreeWithXmllint(t *testing.T) {
	records := testschema.CorpusElements(t, func(e *etree.Element) bool {
		if e.Tag != "mods" || xmlio.Namespace(e) != xmlio.MODS {
			return false
		}
		for inner := range xmlio.Walk(e) {
			inner.RemoveAttr("xsi:type") // Check has no verdict on it.
		}
		return true
	})
	for schema := range versions {
		requireAgreement(t, schema, records)
	}
}

func TestMODS38AllowsWhatCameAfter36(t *testing.T) {
	record := parse(t, `<mods xmlns="`+xmlio.MODS+`" version="3.8">`+newIn38+`</mods>`)
	assert.Empty(t, grammar.MODS38().Check(record))
	assert.Len(t, grammar.MODS36().Check(record), 4)
}

func TestCheckingAValidRecordAllocatesNothing(t *testing.T) {
	record, rules := parse(t, testenv.Read(t, "testdata/rich.xml")), grammar.MODS38()
	// The patterns for numbers keep their scratch space in a pool, which the race detector empties at random.
	record.RemoveChild(xmlio.Child(record, "part"))
	assert.Zero(t, testing.AllocsPerRun(10, func() { rules.Check(record) }))
}

func BenchmarkCheck(b *testing.B) {
	const author = `<name type="personal"><namePart type="family">Sample</namePart><namePart type="given">A.</namePart>` +
		`<role><roleTerm authority="marcrelator" type="code">aut</roleTerm></role></name>`
	const thesis = `<mods xmlns="` + xmlio.MODS + `" version="3.6"><titleInfo><title>Dunes</title></titleInfo>` + author + author +
		`<abstract>Sand moves.</abstract><genre>thesis</genre><originInfo><dateIssued encoding="w3cdtf">2020</dateIssued></originInfo></mods>`
	for name, xml := range map[string]string{"thesis": thesis, "rich": testenv.Read(b, "testdata/rich.xml")} {
		b.Run(name, func(b *testing.B) {
			record, rules := parse(b, xml), grammar.MODS38()
			b.ReportAllocs()
			for b.Loop() {
				rules.Check(record)
			}
		})
	}
}
