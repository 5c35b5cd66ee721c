package xmlio

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/base/finding"
)

func TestTheInternalSubsetIsApplied(t *testing.T) {
	for name, c := range map[string]struct{ subset, element, want string }{
		"quotes and brackets":   {`<!-- it's ]> --><?pi "]> ?><!ENTITY e "]>'">`, `<a>&e;</a>`, `]>'`},
		"a declaration in text": {`<!-- <!ENTITY e "no"> --><!ENTITY f "<!ENTITY e 'no'>"><!ENTITY e "yes"><!ENTITY e "no">`, `<a>&e;</a>`, `yes`},
		"an escaped ampersand":  {`<!ENTITY e "R&#38;#38;D &#38;#60; &amp;">`, `<a>&e;</a>`, `R&D < &`},
		"a parameter entity":    {`<!ENTITY % p "<!ENTITY e 'yes'>"> %p; <!ENTITY % x SYSTEM "x.dtd"> %x;`, `<a>&e;</a>`, `yes`},
		"markup":                {`<!ENTITY e "2<b>&f;</b>4"><!ENTITY f "3"><!ENTITY g "1&e;">`, `<a>0&g;5</a>`, `012345`},
		"a default":             {`<!ATTLIST a i ID #IMPLIED j (x|y) "x" k CDATA #FIXED ' v>w '><!ATTLIST a k CDATA "no">`, `<a/>`, ` v>w `},
		"a value that is given": {`<!ATTLIST a k CDATA "no">`, `<a k="yes"/>`, `yes`},
		"tokens":                {`<!ATTLIST a k NMTOKENS #IMPLIED>`, `<a k=" x   y "/>`, `x y`},
		"line ends in a value":  {"<!ENTITY e 'a\nb&#10;c&#38;#10;d'>", `<a k="&e;&#9;"/>`, "a b c\nd\t"},
	} {
		t.Run(name, func(t *testing.T) {
			text := `<!DOCTYPE r SYSTEM "never[read>.dtd" [` + c.subset + `]><r>` + c.element + `</r>`
			whole, err := Parse([]byte(text))
			require.NoError(t, err)
			require.Empty(t, whole.Repairs)
			a := Child(whole.Root, "a")
			require.Equal(t, c.want, RawText(a)+a.SelectAttrValue("k", ""))

			stream := NewStream(strings.NewReader(text))
			require.NoError(t, stream.SeekRoot("r", MaxNoise))
			require.NoError(t, stream.Enter())
			_, err = stream.Next()
			require.NoError(t, err)
			fragment, err := stream.Take()
			require.NoError(t, err)
			streamed, err := fragment.Parse()
			require.NoError(t, err)
			require.Equal(t, Extract(a), Extract(streamed.Root))
			require.Empty(t, stream.TakeRepairs())
		})
	}
}

func TestADocumentTypeCannotBreakOutOrGrowWithoutEnd(t *testing.T) {
	for text, want := range map[string]string{
		`<!ENTITY e "<a>">]><r>&e;</a></r>`:                          "xml-entity",
		`<!ENTITY e "</r><r>">]><r>&e;</r>`:                          "xml-entity",
		`<!ENTITY e "<a/>">]><r k="&e;"/>`:                           "xml-entity",
		`<!ENTITY e "<a>&e;</a>">]><r>&e;</r>`:                       "limit-entities",
		`<!ENTITY % p "&#37;p;&#37;p;">%p;]><r/>`:                    "limit-entities",
		`<!ENTITY x SYSTEM "x"><!ENTITY e "<a>&x;</a>">]><r>&e;</r>`: "xml-external-entity",
		`<!ATTLIST a k CDATA "` + strings.Repeat("x", 1<<16) + `">]><r>` + strings.Repeat("<a/>", 300) + `</r>`: "limit-entities",
	} {
		_, err := Parse([]byte("<!DOCTYPE r [" + text))
		require.Equal(t, want, finding.From(err).Code, "%.60s", text)
	}
}
