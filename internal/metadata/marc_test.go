package metadata

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// catalogueMARC writes a record from fields such as "245 10 $aTitle", with _ for a blank indicator.
func catalogueMARC(typeAndLevel string, fields ...string) string {
	xml := `<record xmlns="http://www.loc.gov/MARC21/slim"><leader>     n` + typeAndLevel + ` a22     7a 4500</leader>`
	for _, field := range fields {
		if fixed, isFixed := strings.CutPrefix(field, "008 "); isFixed {
			xml += `<controlfield tag="008">` + fixed + `</controlfield>`
			continue
		}
		indicators := strings.ReplaceAll(field[4:6], "_", " ")
		xml += fmt.Sprintf(`<datafield tag="%s" ind1="%c" ind2="%c">`, field[:3], indicators[0], indicators[1])
		for _, subfield := range strings.Split(field, "$")[1:] {
			xml += fmt.Sprintf(`<subfield code="%c">%s</subfield>`, subfield[0], subfield[1:])
		}
		xml += `</datafield>`
	}
	return xml + `</record>`
}

func TestAThesisInMARCLosesItsPunctuationAndKeepsItsRoles(t *testing.T) {
	xml := catalogueMARC("am",
		"008 200101s1987    ne            000 0 dut d", "020 __ $a9780306406157 (pbk.)$z9999999999", "024 7_ $a10.5555/dunes$2doi",
		"100 1_ $aArvelo, Nuria,$d1960-$eauthor.$0(orcid)0000-0002-1825-0097$uExample University.",
		"245 14 $aThe dunes :$ba survey.$nPart 2,$pSand /$cby N. Arvelo.", "246 3_ $aSand survey",
		"264 _1 $aDelft :$bExample Press,$c[1987?]", "264 _4 $c©1986", "500 __ $aWith maps.", "502 __ $bPh. D.$cExample University$d1986.",
		"520 __ $aAll about sand.", "536 __ $aExample Fund$cA/12", "540 __ $aCC BY 4.0$uhttps://creativecommons.org/licenses/by/4.0/",
		"541 0_ $aGift of a private donor", "650 _0 $aSand dunes$zNetherlands.", "700 1_ $aBrisk, T. J.,$edegree supervisor.",
		"700 1_ $aCole, Ann.$1https://isni.org/isni/0000000121032683", "700 1_ $aDarwin, Charles.$tWorms.", "710 2_ $aExample Society.$bCoast Section.$4isb",
	)
	requireShown(t, readAs(t, "marc", xml).Description, map[Field]string{
		FieldTitle: "The dunes : a survey. Part 2. Sand", FieldAlternativeTitle: "Sand survey; kind=alternative",
		FieldCreator:     "Arvelo, Nuria; orcid=0000-0002-1825-0097; affiliation=Example University || Cole, Ann; isni=0000000121032683",
		FieldContributor: "Example University; role=dgg || Brisk, T. J.; role=ths || Example Society. Coast Section; role=isb",
		FieldPublisher:   "Example Press", FieldDate: "[1987?]", FieldOtherDate: "©1986; kind=copyrighted || 1986; kind=accepted",
		FieldType: Semantics + "doctoralThesis", FieldDegree: "Ph. D.", FieldLanguage: "dut", FieldAbstract: "All about sand. || With maps.; kind=note",
		FieldIdentifier: "urn:isbn:9780306406157 || https://doi.org/10.5555/dunes", FieldRelation: "Darwin, Charles. Worms",
		FieldSubject: "Sand dunes -- Netherlands; kind=lcsh", FieldFunding: grantPrefix + "Example%20Fund//A%2F12",
		FieldLicence: "CC BY 4.0 || https://creativecommons.org/licenses/by/4.0/", FieldRights: "",
	})
	require.NotContains(t, servedCopy(t, xml), "donor")
}

func TestTheNumbersOfAHostInMARCAreNotTheWorksOwn(t *testing.T) {
	article := readAs(t, "marc", catalogueMARC("ab", "008 200101s1999    ne            000 0 eng d", "022 __ $a1234-5679", "245 00 $aTides",
		"773 0_ $tCoast journal.$gVol. 12, no. 3 (1999), p. 45-67$x1234-5679$ohttps://doi.org/10.5555/coast")).Description
	require.Equal(t, Host{"Coast journal", "1234-5679", "", "12", "3", "45-67", []string{"https://doi.org/10.5555/coast"}}, article.Host)
	requireShown(t, article, map[Field]string{FieldIdentifier: "", FieldType: Semantics + "article", FieldDate: "1999"})

	chapter := readAs(t, "marc", catalogueMARC("aa", "020 __ $a9780306406157", "245 00 $aTides", "773 0_ $tCoasts$z9780306406157$q2&lt;45")).Description
	requireShown(t, chapter, map[Field]string{FieldIdentifier: "", FieldType: Semantics + "bookPart", FieldHost: "Coasts; isbn=9780306406157; volume=2; pages=45"})
}

func TestOnlyLinksToContentInMARCAreFiles(t *testing.T) {
	r := readAs(t, "marc", catalogueMARC("am", "245 00 $aDunes",
		"856 42 $uhttps://example.org/review.pdf", "856 41 $3Table of contents$uhttps://example.org/toc.pdf", "856 4_ $uhttps://example.org/c.jpg$3Cover image",
		"856 4_ $uhttps://example.org/a.gif$xicon", "856 40 $uhttps://hdl.handle.net/1234/5$qapplication/pdf", "856 40 $uhttps://example.org/record/5",
		"856 41 $uhttps://doi.org/10.5555/other-edition", "856 40 $uhttps://example.org/get?id=5$qapplication/pdf$s1234 bytes$70",
		"856 41 $uhttps://example.org/b.pdf$s1.2 MB$3Volume 2$71", "856 40 $uhttps://example.org/c.pdf$zOpen on campus only",
		"856 40 $uhttps://example.org/d.pdf$7z", "856 40 $uhttps://example.org/e.pdf$zNo restrictions",
	))
	require.Equal(t, []Link{
		{URL: "https://example.org/get?id=5", MediaType: "application/pdf", Size: 1234, Access: "open"},
		{URL: "https://example.org/b.pdf", Description: "Volume 2", Access: "restricted"},
		{URL: "https://example.org/c.pdf", Access: "restricted"}, {URL: "https://example.org/d.pdf", Access: "access status z"}, {URL: "https://example.org/e.pdf"},
	}, r.Files)
	require.Equal(t, "https://hdl.handle.net/1234/5", r.StartPage)
	requireShown(t, r.Description, map[Field]string{
		FieldIdentifier: "https://hdl.handle.net/1234/5", FieldRelation: "https://example.org/review.pdf || https://doi.org/10.5555/other-edition",
	})
}

func TestAccessInMARCOpensOnlyWhenItSaysSo(t *testing.T) {
	for field, want := range map[string]string{
		"506 0_ $aOpen Access":                  Semantics + "openAccess || Open Access",
		"506 __ $fUnrestricted online access":   Semantics + "openAccess || Unrestricted online access",
		"506 0_ $3Abstract$aOpen Access":        "",
		"506 1_ $aAsk the library.":             Semantics + "restrictedAccess || Ask the library",
		"506 __ $aAsk the library.":             "Ask the library; kind=access",
		"506 __ $aOpen to members only":         Semantics + "restrictedAccess || Open to members only; kind=access",
		"506 1_ $g20300630":                     Semantics + "embargoedAccess until 2030-06-30",
		"506 0_ $aOpen Access$gwhen he is dead": Semantics + "embargoedAccess || Open Access until when he is dead",
	} {
		d := readAs(t, "marc", catalogueMARC("am", field)).Description
		require.Equal(t, want, join(" until ", FieldRights.Show(&d), d.EmbargoEnd), field)
	}
}

func TestEmptyFieldsInMARCGiveNothing(t *testing.T) {
	var fields []string
	for tag := 10; tag < 900; tag++ {
		fields = append(fields, fmt.Sprintf("%03d __ $a", tag))
	}
	r := readAs(t, "marc", catalogueMARC("  ", fields...))
	require.Equal(t, Reading{Description: Description{Genres: []Text{{Text: "Thesis"}}}}, r)
}

func TestOAIMARCAndTheMARCXMLOfOJSAreRead(t *testing.T) {
	const page = site + "article/view/1"
	for _, xml := range []string{
		`<oai_marc type="a" level="b"><fixfield id="008">"240131 2024"</fixfield><varfield id="245"><subfield label="a">Dunes</subfield></varfield>` +
			`<varfield id="773"><subfield label="t">Coast;</subfield></varfield><varfield id="856" i1="4" i2="0"><subfield label="u">` + page + `</subfield></varfield></oai_marc>`,
		`<record><leader>     nmb a</leader><datafield tag="245"><subfield code="a">Dunes</subfield></datafield><dataField tag="260"><subfield code="c">2024</subfield></dataField>` +
			`<datafield id="773"><subfield label="t">Coast;</subfield></datafield><datafield tag="856" ind1="4" ind2="#"><subfield code="u">` + page + `</subfield></datafield></record>`,
	} {
		r := readAs(t, "marc", xml)
		d := &r.Description
		require.Equal(t, []string{"Dunes", "2024", "Coast", Semantics + "article", page}, []string{d.Title(), d.Issued(), d.Host.Title, d.Type, r.StartPage})
	}
}

func TestTheISBNOfASetIsNotThatOfAVolume(t *testing.T) {
	d := readAs(t, "marc", `<record><datafield tag="020"><subfield code="a">9780306406157 (set)</subfield></datafield>`+
		`<datafield tag="245"><subfield code="a">Dunes</subfield></datafield></record>`).Description
	require.Empty(t, d.Identifiers)
	require.Equal(t, "9780306406157", d.Host.ISBN)
}
