package web_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"sheaf/internal/dev/testrepo"
)

func TestScholarIsToldWhereAWorkAppeared(t *testing.T) {
	mods := func(kind, host string, more ...string) string {
		if kind != "" {
			kind = "<genre>info:eu-repo/semantics/" + kind + "</genre>"
		}
		return `<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>T</title></titleInfo>` + kind + strings.Join(more, "") +
			`<relatedItem type="host"><titleInfo><title>Dikes</title></titleInfo>` + host + `</relatedItem></mods>`
	}
	const (
		issn      = `<identifier type="issn">1234-5679</identifier>`
		isbn      = `<identifier type="isbn">9789000000005</identifier>`
		publisher = `<originInfo><publisher>Delta</publisher></originInfo>`
		place     = `<part><detail type="volume"><number>12</number></detail><detail type="issue"><number>3</number></detail>
			<extent unit="page"><start>45</start><end>67</end></extent></part>`
		placed = " volume=12 issue=3 firstpage=45 lastpage=67"
	)
	tags := regexp.MustCompile(`name="citation_(\w+)" content="([^"]*)"`)
	for _, c := range []struct{ record, want string }{
		{mods("article", issn+place), "journal_title=Dikes issn=1234-5679" + placed},
		{mods("article", `<part><extent unit="page"><list>3-5, 9</list></extent></part>`), "journal_title=Dikes firstpage=3"},
		{mods("review", place), "journal_title=Dikes" + placed},
		{mods("contributionToPeriodical", ""), "journal_title=Dikes"},
		{mods("conferenceObject", issn+isbn+place), "conference_title=Dikes issn=1234-5679 isbn=9789000000005" + placed},
		{mods("bookPart", isbn, publisher), "publisher=Delta inbook_title=Dikes isbn=9789000000005"},
		{mods("", place), "journal_title=Dikes" + placed},
		{mods("", isbn), "inbook_title=Dikes isbn=9789000000005"},
		{mods("book", issn+place, publisher, isbn), "publisher=Delta isbn=9789000000005"},
		{mods("doctoralThesis", place, publisher), "dissertation_institution=Delta"},
		{mods("report", place, publisher), "technical_report_institution=Delta"},
		{testrepo.DC("T", "<dc:type>article</dc:type><dc:source>Dikes; Vol. 12 No. 3 (2024); 45-67</dc:source><dc:source>1234-5679</dc:source>"), "journal_title=Dikes issn=1234-5679" + placed},
		{testrepo.DC("T", "<dc:date>2024-06-05</dc:date>"), "publication_date=2024/06/05"},
		{testrepo.DC("T", "<dc:date>2024-06-05T10:00:00Z</dc:date>"), "publication_date=2024/06/05"},
		{testrepo.DC("T", "<dc:date>2024-06</dc:date>"), "publication_date=2024"},
	} {
		repo := testrepo.New(t)
		var got []string
		for _, tag := range tags.FindAllStringSubmatch(repo.Get(pageOf(repo, repo.Put(plain, "a.xml", c.record).ID)), -1) {
			if tag[1] != "title" && tag[1] != "abstract_html_url" {
				got = append(got, tag[1]+"="+tag[2])
			}
		}
		assert.Equal(t, c.want, strings.Join(got, " "), c.record)
	}
}
