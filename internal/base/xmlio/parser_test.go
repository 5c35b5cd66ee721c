package xmlio

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"sheaf/internal/base/finding"
)

func encoded(t *testing.T, enc encoding.Encoding, text string) string {
	out, err := enc.NewEncoder().String(text)
	require.NoError(t, err)
	return out
}

func declared(name, text string) string {
	return `<?xml version="1.0" encoding="` + name + `"?>` + "\n<r><a>" + text + "</a></r>"
}

func TestEveryWayOfSavingGivesTheSameText(t *testing.T) {
	const text = "Zoë’s café"
	for name, c := range map[string]struct{ file, want, repair string }{
		"UTF-8 with a mark":       {"\uFEFF" + declared("UTF-8", text), text, ""},
		"blank lines first":       {"\r\n\n " + declared("UTF-8", text), text, ""},
		"UTF-16":                  {encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), declared("UTF-16", text)), text, ""},
		"UTF-16 without a mark":   {encoded(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), declared("UTF-16", text)), text, ""},
		"UTF-16 that says UTF-8":  {encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), declared("UTF-8", text)), text, ""},
		"UTF-8 that says UTF-16":  {declared("utf-16", text), text, ""},
		"UTF-32":                  {encoded(t, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), declared("UTF-32", text)), text, ""},
		"Windows-1252":            {encoded(t, charmap.Windows1252, declared("ISO-8859-1", text)), text, ""},
		"Mac Roman":               {encoded(t, charmap.Macintosh, declared("macintosh", text)), text, ""},
		"Shift JIS":               {encoded(t, japanese.ShiftJIS, declared("Shift_JIS", "表示")), "表示", ""},
		"ISO-2022-JP":             {encoded(t, japanese.ISO2022JP, declared("ISO-2022-JP", "自主")), "自主", ""},
		"ANSI that says UTF-8":    {encoded(t, charmap.Windows1252, declared("UTF-8", text)), text, "xml-encoding"},
		"UTF-8 that says Latin-1": {declared("ISO-8859-1", text), text, "xml-encoding"},
		"a forbidden character":   {declared("UTF-8", "a\vb&#11;\uFFFE"), "ab", "xml-forbidden-character"},
		"legal oddities":          {declared("UTF-8", "a\t\u0085\uFFFDb"), "a\t\u0085\uFFFDb", ""},
		"HTML entities":           {declared("UTF-8", "caf&eacute; R&D & co"), "café R&D & co", "xml-entity"},
		"an internal entity":      {`<!DOCTYPE r [<!ENTITY c "caf&#233;">]><r><a>&c;</a></r>`, "café", ""},
		"CDATA":                   {declared("UTF-8", "<![CDATA[a </a> & b]]>"), "a </a> & b", ""},
	} {
		t.Run(name, func(t *testing.T) {
			doc, err := Parse([]byte(c.file))
			require.NoError(t, err)
			require.Equal(t, c.want, Text(doc.Root, "a"))
			if c.repair == "" {
				require.Empty(t, doc.Repairs)
			} else {
				require.Contains(t, doc.Repairs.Codes(), c.repair)
			}

			stream := NewStream(strings.NewReader(c.file))
			_, err = stream.Next()
			require.NoError(t, err)
			require.NoError(t, stream.Enter())
			_, err = stream.Next()
			require.NoError(t, err)
			fragment, err := stream.Take()
			require.NoError(t, err)
			doc, err = fragment.Parse()
			require.NoError(t, err)
			require.Equal(t, c.want, Text(doc.Root), "streamed")
		})
	}
}

func TestErrorsHaveACodeAndALine(t *testing.T) {
	laughs := `<!DOCTYPE r [<!ENTITY a "aaaaaaaaaa">`
	for c := 'b'; c <= 'k'; c++ {
		laughs += `<!ENTITY ` + string(c) + ` "` + strings.Repeat("&"+string(c-1)+";", 10) + `">`
	}
	for file, want := range map[string]string{
		"<r>\n<a></b></r>":                       "xml-malformed",
		"<r>\n<a x='1' x='2'/>":                  "xml-malformed",
		"<r>\n<a x=1/></r>":                      "xml-malformed",
		"<r/>\n<r/>":                             "xml-malformed",
		"<r/>\njunk":                             "xml-malformed",
		"<r>\n1 < 2</r>":                         "xml-malformed",
		"<r>\n<a xmlns:p=''/>":                   "xml-malformed",
		"<r>\r\n<a>text":                         "xml-cut-off",
		"<r>\n<a hre":                            "xml-cut-off",
		"<r>\n&nosuch;</r>":                      "xml-entity",
		laughs + "]>\n<r>&k;</r>":                "limit-entities",
		"<r>\n" + strings.Repeat("<a>", 200_000): "limit-depth",
		"<!DOCTYPE r [<!ENTITY e SYSTEM 'secret.txt'>]>\n<r>&e;</r>":  "xml-external-entity",
		"<r xmlns:a='urn:x' xmlns:b='urn:x'>\n<e a:k='' b:k=''/></r>": "xml-malformed",
	} {
		_, err := Parse([]byte(file))
		require.Error(t, err, "%.60s", file)
		f := finding.From(err)
		require.Equal(t, want, f.Code, "%.60s", file)
		require.Equal(t, 2, f.Line, "%.60s", file)
	}
}

func TestADocumentPastTheSizeLimitIsRefused(t *testing.T) {
	_, err := Read(strings.NewReader("<r>" + strings.Repeat(" ", MaxBytes) + "</r>"))
	require.Equal(t, "limit-size", finding.From(err).Code)
}

func TestExtractCarriesTheNamespacesThatAreUsed(t *testing.T) {
	doc, err := ParseString(`<r xmlns="urn:outer" xmlns:p="urn:p" xmlns:t="urn:t" xmlns:unused="urn:u" xmlns:xsi="` + XSI + `">
		<p:a xsi:type="t:Kind"><b q="1&#10;2">x &amp; y</b></p:a><p:c xmlns=""><d><e/></d></p:c></r>`)
	require.NoError(t, err)
	require.Equal(t, `<p:a xsi:type="t:Kind" xmlns:p="urn:p" xmlns:xsi="`+XSI+`" xmlns:t="urn:t" xmlns="urn:outer"><b q="1&#xA;2">x &amp; y</b></p:a>`,
		Extract(Child(doc.Root, "a")))
	require.Equal(t, `<d xmlns=""><e/></d>`, Extract(Child(doc.Root, "c", "d")), "it must not fall into the namespace of its next home")
}

func TestAnUndeclaredPrefixGetsItsCustomaryMeaning(t *testing.T) {
	doc, err := ParseString(`<dc:title odd:x="1"/>`)
	require.NoError(t, err)
	require.Equal(t, DC, Namespace(doc.Root))
	require.Equal(t, []string{"xml-undeclared-prefix", "xml-undeclared-prefix"}, doc.Repairs.Codes())
}

func TestEssenceIgnoresSpellingAndNotContent(t *testing.T) {
	plain := Essence(`<a xmlns="urn:x" k="1" l="2"><b>café au lait</b></a>`)
	require.Equal(t, plain, Essence("<p:a l='2' xmlns:p='urn:x' k='1'>\n <!-- hi -->\n <p:b>cafe\u0301 au\n  <![CDATA[lait]]></p:b>\n</p:a>"))
	require.NotEqual(t, plain, Essence(`<a xmlns="urn:y" k="1" l="2"><b>café au lait</b></a>`))
	require.NotEqual(t, plain, Essence(`<a xmlns="urn:x" k="1" l="3"><b>café au lait</b></a>`))
	require.NotEqual(t, plain, Essence(`<a xmlns="urn:x" k="1" l="2"><b>café au</b> lait</a>`))
}

func TestCleanURIEscapesOnlyWhatItMust(t *testing.T) {
	for given, want := range map[string]string{
		"https://example.org/a%20b?x=é#top": "https://example.org/a%20b?x=é#top",
		"http://[::1]:80/a b[1].pdf":        "http://[::1]:80/a%20b%5B1%5D.pdf",
		"urn:x:100%#a#b":                    "urn:x:100%25#a%23b",
		"12:34":                             "12%3A34",
		"http://host:port/x":                "http://host%3Aport/x",
	} {
		require.Equal(t, want, CleanURI(given))
		require.Equal(t, want, CleanURI(want))
	}
}
