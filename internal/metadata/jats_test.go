package metadata

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestJATSIsReadFromItsFrontMatterAlone(t *testing.T) {
	const xml = `<article xmlns:x="http://www.w3.org/1999/xlink" article-type="research-article" xml:lang="en"><front>
	<journal-meta><journal-title-group><journal-title>Coast Journal</journal-title></journal-title-group><issn>1234-5679</issn><publisher><publisher-name>Example Press</publisher-name></publisher></journal-meta>
	<article-meta><article-id pub-id-type="doi">10.5555/dunes</article-id><article-version>VoR</article-version>
	<title-group><article-title>CO<sub>2</sub> in <italic>dune</italic>s<xref ref-type="fn">*</xref></article-title><subtitle>A count</subtitle>
	  <trans-title-group xml:lang="es"><trans-title>Dunas</trans-title></trans-title-group></title-group>
	<contrib-group><contrib contrib-type="author"><contrib-id contrib-id-type="orcid">https://orcid.org/0000-0002-1825-0097</contrib-id>
	  <name><surname>Arvelo</surname><given-names>Nuria</given-names></name><email>n@example.org</email><xref ref-type="aff" rid="a1">1</xref></contrib>
	  <contrib contrib-type="author"><collab>Sand Group<contrib-group><contrib><name><surname>Member</surname></name></contrib></contrib-group></collab></contrib>
	  <contrib contrib-type="editor"><string-name>Brisk, Tom</string-name></contrib></contrib-group>
	<aff id="a1"><label>1</label><institution-wrap><institution-id>https://ror.org/012345678</institution-id><institution>Example University</institution></institution-wrap>, <country>Spain</country></aff>
	<pub-date pub-type="collection"><year>2021</year></pub-date><pub-date pub-type="epub"><day>3</day><month>4</month><year>2020</year></pub-date>
	<volume>12</volume><issue>3</issue><issue-id pub-id-type="doi">10.5555/issue</issue-id><fpage>45</fpage><lpage>67</lpage>
	<history><date date-type="accepted"><month>Feb</month><year>2020</year></date></history>
	<permissions><license license-type="open-access" x:href="https://creativecommons.org/licenses/by/4.0/"><license-p>Free to share.</license-p></license></permissions>
	<self-uri x:href="https://example.org/article/1"/><self-uri content-type="application/pdf" x:href="https://example.org/article/1/2"/><self-uri content-type="pdf" x:href="local.pdf"/>
	<abstract><title>Abstract</title><sec><title>Aim</title><p>To count 10<sup>3</sup> grains.</p></sec><p>It was <bold>hard</bold>.</p></abstract>
	<kwd-group xml:lang="es"><kwd>arena</kwd></kwd-group>
	<funding-group><award-group><funding-source>Example Fund</funding-source><award-id>77</award-id></award-group><award-group><funding-source>Other Fund</funding-source></award-group></funding-group>
	</article-meta></front><body><sec><title>Introduction</title></sec></body>
	<back><ref-list><ref><article-title>Cited</article-title><name><surname>Other</surname></name><pub-id pub-id-type="doi">10.5555/cited</pub-id></ref></ref-list></back></article>`
	r := readAs(t, "jats", xml)
	requireShown(t, r.Description, map[Field]string{
		FieldTitle: "CO2 in dunes : A count; lang=en", FieldAlternativeTitle: "Dunas; lang=es; kind=translated",
		FieldCreator:     "Arvelo, Nuria; orcid=0000-0002-1825-0097; affiliation=Example University, Spain; ror=https://ror.org/012345678 || Sand Group",
		FieldContributor: "Brisk, Tom; role=edt || Other Fund; role=fnd", FieldPublisher: "Example Press", FieldDate: "2020-04-03", FieldOtherDate: "2020-02; kind=accepted",
		FieldIdentifier: "https://doi.org/10.5555/dunes", FieldHost: "Coast Journal; issn=1234-5679; volume=12; issue=3; pages=45-67", FieldSubject: "arena; lang=es",
		FieldLicence: "Free to share. || https://creativecommons.org/licenses/by/4.0/", FieldRights: Semantics + "openAccess",
		FieldFunding: grantPrefix + "Example%20Fund//77", FieldVersion: "publishedVersion",
	})
	require.Equal(t, []string{"Aim\n\nTo count 10³ grains.\n\nIt was hard."}, Texts(r.Description.Abstracts))
	require.Equal(t, "https://example.org/article/1", r.StartPage)
	require.Equal(t, []Link{{URL: "https://example.org/article/1/2", MediaType: "application/pdf"}}, r.Files)
	require.NotRegexp(t, "n@example|Introduction|Cited", servedCopy(t, xml))
}

func TestAnArticleThatIsFreeFromADateIsUnderEmbargo(t *testing.T) {
	r := readAs(t, "jats", `<article><front><article-meta><permissions><free_to_read start_date="2030-06-30"/><license license-type="open-access"/></permissions></article-meta></front></article>`)
	requireShown(t, r.Description, map[Field]string{FieldRights: Semantics + "embargoedAccess", FieldEmbargoEnd: "2030-06-30"})
}
