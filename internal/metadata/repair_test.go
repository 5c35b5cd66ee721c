package metadata

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/base/xmlio"
)

func TestHTMLInATextIsReadAsABrowserShowsIt(t *testing.T) {
	for text, want := range map[string]string{
		"Salt &amp; sand at p &lt; 0.01": "Salt & sand at p < 0.01", "Caf&eacute; &#8211; &amp;amp;": "Café – &",
		"<p>First&nbsp;part</p>\n<p>Second<br/>line</p>": "First part\n\nSecond\nline", "<p>One<p>Two": "One\n\nTwo",
		"&lt;p&gt;Twice &amp;amp; more&lt;/p&gt;": "Twice & more", `<P class="x">H<sub>2</sub>O, 10<sup>-3</sup>, <i>dune</i>s</P>`: "H2O, 10⁻³, dunes",
		"<p>If a < b, use List<T> or &lt;b&gt;x&lt;/b&gt;</p>": "If a < b, use List<T> or <b>x</b>", "<ul><li>a</li><li>b</li></ul>": "a\nb",
		"<jats:p>Text</jats:p>": "Text", "<!-- x --><style>p {}</style><p>Text<o:p></o:p></p>": "Text",
	} {
		require.Equal(t, want, withoutHTML(text), text)
	}
}

func TestTextThatOnlyLooksLikeHTMLStays(t *testing.T) {
	for _, text := range []string{
		"a < b", "List<T>", "x<y and y>z", "a<b and b>c", "the mean <p> and <s>", "The <table> element", "R&D; AT&T", "?a=1&copy=2;", "&notaword;", "&#1; &#0; &#xFFFF;",
		"<https://example.org/a>", "Ada <a@example.org>", "two\n\n  lines > one < three",
	} {
		require.Equal(t, text, withoutHTML(text))
	}
}

func catalogueDC(content string) string {
	return `<o:dc xmlns:o="` + xmlio.OAIDC + `" xmlns="` + xmlio.DC + `">` + content + `</o:dc>`
}

func TestASourcesRecordIsServedAsItCameWhileItsDescriptionIsRepaired(t *testing.T) {
	for _, xml := range []string{
		catalogueDC(`<title>Salt &amp;amp; sand</title><subject>R&amp;amp;D</subject><description>&lt;p&gt;&lt;/p&gt;</description>`),
		`<mods xmlns="` + xmlio.MODS + `"><titleInfo><title>Salt &amp;amp; sand</title></titleInfo><subject><topic>R&amp;amp;D</topic></subject></mods>`,
	} {
		d, records := Read([]Record{{XML: xml}})
		requireShown(t, d, map[Field]string{FieldTitle: "Salt & sand", FieldSubject: "R&D", FieldAbstract: ""})
		require.Contains(t, Own(records)[0].XML, "Salt &amp;amp; sand")
		require.Equal(t, records, Restate(records, &d, Fields()), "no field has changed")

		var edit Patch
		require.NoError(t, edit.Set(FieldSubject, "<b>Typed</b> &amp; kept"))
		d = edit.Apply(d)
		edited := Own(Restate(records, &d, edit.Fields))[0].XML
		require.Contains(t, edited, "Salt &amp;amp; sand")
		require.Contains(t, edited, "&lt;b&gt;Typed&lt;/b&gt; &amp;amp; kept")
		require.NotContains(t, edited, "R&amp;")
	}
}

func TestAuthorsWhoAreRepeatedForEachLanguageCountOnce(t *testing.T) {
	for _, c := range []struct{ titles, names, want string }{
		{"en es", "en=Arvelo, Nuria|en=Brisk, Tom|es=Arvelo, Nuria|es=Brisk, Tom", "Arvelo, Nuria|Brisk, Tom"},
		{"en", "en=Arvelo, Nuria|es=Arvelo, Núria|en=Brisk, Tom", "Arvelo, Nuria|Brisk, Tom"},
		{"en es", "en=Wang, Wei|en=Wang, Wei|es=Wang, Wei|es=Wang, Wei", "Wang, Wei|Wang, Wei"},
		{"ru en", "en=Shchukin, Yuri|en=Khokhlova, Elena V.|ru=Щукин, Юрий|ru=Хохлова, Елена Викторовна", "Щукин, Юрий|Хохлова, Елена Викторовна"},
		{"en", "en=Papadopoulos, Nikos|el=Παπαδόπουλος, Νίκος", "Papadopoulos, Nikos"},
		{"en ru", "en=Chekhov, Anton|en=Smith, John|ru=Чехов, Антон|ru=Смит, Джон", "Chekhov, Anton|Smith, John"},
		{"en zh", "en=Wang, Wei|zh=王伟", "Wang, Wei"},
		{"en", "en=Brisk, Tom|zh=王伟", "Brisk, Tom|王伟"},
		{"en ru", "en=Ivanov, Ivan|ru=Иванова, Мария", "Ivanov, Ivan|Иванова, Мария"},
		{"en es", "en=Li, Wei|es=Lu, Wei", "Li, Wei|Lu, Wei"},
		{"en", "=Wang, Wei|=Wang, Wei", "Wang, Wei|Wang, Wei"},
	} {
		var content string
		for _, lang := range strings.Fields(c.titles) {
			content += `<title xml:lang="` + lang + `">Tides</title>`
		}
		for name := range strings.SplitSeq(c.names, "|") {
			content += `<creator xml:lang="` + strings.Replace(name, "=", `">`, 1) + `</creator>`
		}
		d, records := Read([]Record{{XML: catalogueDC(content)}})
		require.Equal(t, c.want, strings.Join(Names(d.Creators), "|"), c.names)
		require.Len(t, ParseDC(records[0].XML).All(DCCreator), strings.Count(c.names, "="))
	}
}

func TestADateInWordsKeepsThemAndGivesItsYear(t *testing.T) {
	d, records := Read([]Record{{XML: catalogueDC(`<date>2020-01-01T10:00:00Z</date><date>Issued in 1987</date>`)}})
	require.Equal(t, "1987", d.Issued())
	require.Contains(t, records[1].XML, `<dateIssued encoding="w3cdtf">1987</dateIssued>`)
	require.Contains(t, records[1].XML, "Issued in 1987")

	d, _ = Read([]Record{{XML: `<dc xmlns="` + xmlio.DCTerms + `"><issued>ca. March 1987</issued></dc>`}})
	require.Equal(t, []string{"1987-03", "ca. March 1987"}, []string{d.Issued(), d.DateInWords()})
}

func TestRepairOfAUsualRecordAllocatesNothing(t *testing.T) {
	d := ParseDC(catalogueDC(`<title>Salt & sand</title><creator xml:lang="en">Arvelo, Nuria</creator><description>Für p &lt; 0.01</description><date>2020-01-02</date>`)).Description()
	require.Zero(t, testing.AllocsPerRun(10, d.repair))
}

func TestSheafsOwnMODSComesBackWithTheTitleAndDateThatWereTyped(t *testing.T) {
	var typed Description
	typed.Add(DCTitle, "Salt &amp; <i>sand</i>")
	typed.Add(DCDate, "ca. 1900")
	read := readAloneFrom(typed.MODS()).Patch
	require.Equal(t, []string{typed.Title(), "ca. 1900"}, []string{read.Values.Title(), read.Values.DateInWords()})
}
