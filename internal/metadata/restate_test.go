package metadata

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sheaf/internal/base/xmlio"
	"sheaf/internal/dev/testenv"
)

// newValues has a value for every field, with every detail that MODS has a place for.
var newValues = map[Field]string{
	FieldTitle:            "Tides & <reeds>; lang=en",
	FieldAlternativeTitle: "Getijden; lang=nl; kind=translated",
	FieldCreator:          "Example, Ben; orcid=0000-0002-1825-0097; isni=0000000121032683; dai=123456789; affiliation=Example University; ror=https://ror.org/00example",
	FieldContributor:      "Muster, Cem; role=edt",
	FieldPublisher:        "Other Press",
	FieldAbstract:         "Of tides.; lang=en",
	FieldSubject:          "tides; kind=lcsh",
	FieldCoverage:         "Otherton; kind=geographic",
	FieldDate:             "1987-06-05",
	FieldOtherDate:        "1986-05-04; kind=accepted",
	FieldType:             Semantics + "bookPart",
	FieldResourceType:     "cartographic; kind=resource",
	FieldVersion:          "updatedVersion",
	FieldDegree:           "Doctor of Examples",
	FieldLanguage:         "fy",
	FieldFormat:           "321 pages",
	FieldHost:             "Tide Letters; issn=1234-5679; volume=4; issue=2; pages=10-20",
	FieldSource:           "A lecture of 1985",
	FieldIdentifier:       "https://doi.org/10.5555/tides",
	FieldRelation:         "https://doi.org/10.5555/data",
	FieldFunding:          "info:eu-repo/grantAgreement/EC/H2020/123456",
	FieldLicence:          "https://creativecommons.org/licenses/by-nd/2.5/",
	FieldRights:           "Held by the author",
	FieldEmbargoEnd:       "2099-01-02",
	FieldDuration:         "1h2m3s",
	FieldPicture:          "2048 x 1080",
	FieldSound:            "5.1",
	FieldEncryption:       "none known",
	FieldNote:             "Ask Ben first",
}

// notInMODS are the fields that MODS is not written with.
var notInMODS = []Field{FieldEmbargoEnd, FieldDuration, FieldPicture, FieldSound, FieldEncryption, FieldNote}

func edited(t *testing.T, d Description, field Field, values ...string) Description {
	t.Helper()
	var patch Patch
	require.NoError(t, patch.Set(field, values...))
	return patch.Apply(d)
}

func everyField(t *testing.T) (d Description) {
	t.Helper()
	for _, field := range Fields() {
		require.Contains(t, newValues, field)
		d = edited(t, d, field, newValues[field])
	}
	return d
}

func described(t *testing.T, xml string) Description {
	t.Helper()
	doc, err := xmlio.ParseString(xml)
	require.NoError(t, err)
	return ReadRecord(doc.Root).Description
}

func TestAValueIsShownAsItIsWritten(t *testing.T) {
	d := everyField(t)
	for field, value := range newValues {
		assert.Equal(t, value, field.Show(&d))
	}
}

func TestTextThatOnlyLooksLikeADetailStaysText(t *testing.T) {
	d := edited(t, Description{}, FieldTitle, "Mass; E=mc2; lang=en")
	assert.Equal(t, Text{Text: "Mass; E=mc2", Lang: "en"}, d.MainTitle())
}

func TestAWrongValueIsRefusedByName(t *testing.T) {
	for field, value := range map[Field]string{
		FieldCreator: "Ben; orcid=1234", FieldContributor: "Ben; role=boss", FieldVersion: "final-ish", FieldFunding: "a grant", FieldDuration: "long", FieldEmbargoEnd: "soon", FieldTitle: "; lang=en", FieldHost: "Letters; vol=4",
	} {
		assert.ErrorContains(t, new(Patch).Set(field, value), string(field)+": ")
	}
}

func TestADescriptionComesBackFromItsMODS(t *testing.T) {
	d := everyField(t)
	back := described(t, d.MODS())
	assert.Equal(t, notInMODS, Differing(&d, &back))
	assert.NotContains(t, d.MODS()+d.DC().XML(), newValues[FieldNote])
	assert.Empty(t, testenv.SchemaErrors(t, d.MODS()))
	assert.Empty(t, testenv.SchemaErrors(t, d.DC().XML()))
}

// checkEditsOfMODS sets and clears each field of a record in turn, and returns the records that this gives.
func checkEditsOfMODS(t *testing.T, xml string) (restated []string) {
	t.Helper()
	d, records := Read([]Record{{XML: xml}})
	for _, field := range Fields() {
		for _, value := range []string{newValues[field], ""} {
			want := edited(t, d, field, value)
			mods := Restate(records, &want, []Field{field})[1].XML
			got := described(t, mods)
			for _, other := range Differing(&want, &got) {
				// With no main title or date of issue, MODS has to take the next one for it.
				promoted := FieldTitle.Show(&want) == "" && strings.HasSuffix(string(other), "title") || FieldDate.Show(&want) == "" && other == FieldDate
				if !promoted && !slices.Contains(notInMODS, other) {
					assert.ElementsMatch(t, other.Entries(&want), other.Entries(&got), "%s, after %s was set to %q", other, field, value)
				}
			}
			restated = append(restated, mods)
		}
	}
	return restated
}

func TestAnEditChangesJustItsFieldInASourcesMODS(t *testing.T) {
	for _, mods := range checkEditsOfMODS(t, article) {
		require.Contains(t, mods, `<note type="workflow">validated</note>`, "what the description has no place for stays")
	}
}

func TestEditedMODSIsValid(t *testing.T) {
	_, records := Read([]Record{{XML: article}})
	for _, d := range []Description{everyField(t), {}} {
		assert.Empty(t, testenv.SchemaErrors(t, Restate(records, &d, Fields())[1].XML))
	}
}

func TestAnEditChangesJustItsFieldInRealMODS(t *testing.T) {
	paths, err := filepath.Glob(testenv.Corpus(t, "corpus/didl/*.xml"))
	require.NoError(t, err)
	tried := 0
	for _, path := range paths {
		content, err := os.ReadFile(path)
		require.NoError(t, err)
		doc, err := xmlio.ParseString(string(content))
		if err != nil {
			continue
		}
		for e := range xmlio.Walk(doc.Root) {
			if e.Tag == "mods" {
				tried++
				t.Run(filepath.Base(path), func(t *testing.T) { checkEditsOfMODS(t, xmlio.Extract(e)) })
				break
			}
		}
	}
	require.Greater(t, tried, 10)
}

func TestANameThatStaysInMODSKeepsAllItsParts(t *testing.T) {
	d, records := Read([]Record{{XML: article}})
	d = edited(t, d, FieldCreator, "Example, Ben", "Sample, Ada")
	mods := Restate(records, &d, []Field{FieldCreator})[1].XML
	assert.Contains(t, mods, `<namePart type="termsOfAddress">Dr</namePart>`)
	assert.Equal(t, []string{"Example, Ben", "Sample, Ada"}, Names(described(t, mods).Creators))
}

func TestANewDetailLeavesTheRestOfANameOrAHost(t *testing.T) {
	const rich = `<mods xmlns="` + xmlio.MODS + `"><name ID="n1" valueURI="https://orcid.org/0000-0001-5109-3700"><namePart>Sample, Ada</namePart>
		<affiliation>First</affiliation><affiliation>Second</affiliation><nameIdentifier type="scopus">123</nameIdentifier>
		<role><roleTerm>aut</roleTerm></role><role><roleTerm>ill</roleTerm></role></name>
		<relatedItem type="host"><titleInfo><title>Letters</title></titleInfo><name><namePart>Its Editor</namePart></name><identifier type="issn">0000-0000</identifier>
		<part><detail type="volume"><number>3</number></detail><detail type="issue"><number>1</number></detail><date>1999</date></part></relatedItem>
		<extension><daiList xmlns="info:eu-repo/dai"><identifier IDref="n1" authority="info:eu-repo/dai/nl">111</identifier></daiList></extension></mods>`
	d, records := Read([]Record{{XML: rich}})
	d = edited(t, d, FieldCreator, "Sample, Ada; role=cmp; orcid=0000-0002-1825-0097; dai=222; affiliation=Third")
	d = edited(t, d, FieldHost, "Letters; issn=1234-5679; volume=4; pages=5-6")
	mods := Restate(records, &d, []Field{FieldCreator, FieldHost})[1].XML
	assert.Empty(t, Differing(&d, new(described(t, mods))))
	assert.Regexp(t, `(?s)Second.*scopus.*>ill<.*Its Editor.*1999`, mods)
	assert.NotRegexp(t, `5109|First|111|0000-0000<|>aut<|>3<`, mods)
	assert.Empty(t, testenv.SchemaErrors(t, mods))
}

func TestAnEditChangesJustItsFieldInASourcesDC(t *testing.T) {
	own := DC{
		{Element: DCCreator, Text: "Sample, Ada"}, {Element: DCTitle, Text: "Bells"}, {Element: DCTitle, Text: "Klokken", Lang: "nl"},
		{Element: DCRights, Text: "All rights reserved"}, {Element: DCDate, Text: "spring 2020"},
	}
	for field, want := range map[Field]string{
		FieldTitle:   "creator=Sample, Ada|title@en=Tides & <reeds>|title@nl=Klokken|rights=All rights reserved|date=spring 2020",
		FieldLicence: "creator=Sample, Ada|title=Bells|title@nl=Klokken|rights=All rights reserved|rights=" + newValues[FieldLicence] + "|date=spring 2020",
		FieldSubject: "creator=Sample, Ada|title=Bells|title@nl=Klokken|rights=All rights reserved|date=spring 2020|subject=tides",
		FieldNote:    "creator=Sample, Ada|title=Bells|title@nl=Klokken|rights=All rights reserved|date=spring 2020",
	} {
		d, records := Read([]Record{{XML: own.XML()}})
		d = edited(t, d, field, newValues[field])
		assert.Equal(t, want, strings.Join(lines(ParseDC(Restate(records, &d, []Field{field})[0].XML)), "|"))
	}
}

func TestACorrectedValueDoesNotLiveOnInQualifiedDC(t *testing.T) {
	d, records := Read([]Record{{XML: `<dc xmlns="` + xmlio.DCTerms + `"><title>Bells</title><abstract>Libel.</abstract><audience>Pupils</audience></dc>`}})
	d = edited(t, d, FieldAbstract, "Of tides.")
	records = Restate(records, &d, []Field{FieldAbstract})
	for _, record := range records {
		assert.NotContains(t, record.XML, "Libel")
		assert.Contains(t, record.XML, "Of tides.")
	}
	assert.Contains(t, records[2].XML, "Pupils")
}
