package metadata

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestLIDOGivesTheMakerAndTheBestPicture(t *testing.T) {
	event := func(kind, name, date string) string {
		return `<eventSet><event><eventType><term>` + kind + `</term></eventType><eventActor><actorInRole><actor><nameActorSet><appellationValue>` + name +
			`</appellationValue></nameActorSet></actor></actorInRole></eventActor><eventDate><displayDate>` + date + `</displayDate></eventDate></event></eventSet>`
	}
	picture := func(kind, name string) string {
		return `<resourceRepresentation type="` + kind + `"><linkResource formatResource="jpg">https://example.org/` + name + `</linkResource></resourceRepresentation>`
	}
	xml := `<lido xmlns="http://www.lido-schema.org"><objectPublishedID>https://hdl.handle.net/1234/5</objectPublishedID><descriptiveMetadata xml:lang="en">
	<objectClassificationWrap><objectWorkTypeWrap><objectWorkType><term>poster</term></objectWorkType></objectWorkTypeWrap></objectClassificationWrap>
	<objectIdentificationWrap><titleWrap><titleSet><appellationValue xml:lang="nl">Duinen</appellationValue></titleSet><titleSet><appellationValue pref="preferred">Dunes</appellationValue></titleSet></titleWrap>
	<repositoryWrap><repositorySet><repositoryName><legalBodyName><appellationValue>Coast Museum</appellationValue></legalBodyName></repositoryName><workID>P-7</workID></repositorySet></repositoryWrap></objectIdentificationWrap>
	<eventWrap>` + event("Acquisition", "Brisk, Tom", "1990") + event("Production", "Arvelo, Nuria", "ca. 1901") + `</eventWrap></descriptiveMetadata>
	<administrativeMetadata><recordWrap><recordInfoSet><recordInfoLink>https://example.org/object/7</recordInfoLink></recordInfoSet></recordWrap><resourceWrap>
	<resourceSet>` + picture("image_thumb", "s") + picture("large", "l") + picture("image_master", "m") + `
	  <rightsResource><rightsType><conceptID>https://creativecommons.org/licenses/by/4.0/</conceptID></rightsType></rightsResource></resourceSet>
	<resourceSet>` + picture("http://terminology.lido-schema.org/lido00451", "only-small") + `</resourceSet></resourceWrap></administrativeMetadata></lido>`
	r := readAs(t, "lido", xml)
	requireShown(t, r.Description, map[Field]string{
		FieldTitle: "Dunes; lang=en", FieldAlternativeTitle: "Duinen; lang=nl; kind=alternative", FieldCreator: "Arvelo, Nuria", FieldContributor: "",
		FieldOtherDate: "ca. 1901; kind=created", FieldPublisher: "Coast Museum", FieldType: "poster; lang=en", FieldIdentifier: "https://hdl.handle.net/1234/5 || inventory: P-7",
	})
	require.Equal(t, "https://example.org/object/7", r.StartPage)
	require.Equal(t, []Link{{URL: "https://example.org/m", MediaType: "image/jpeg", Licence: "https://creativecommons.org/licenses/by/4.0/"}}, r.Files)
	servedCopy(t, xml)
}

func TestAnISBNDoesNotIdentifyAMuseumsCopy(t *testing.T) {
	d := readAs(t, "lido", `<lido><objectPublishedID>urn:isbn:9780306406157</objectPublishedID><descriptiveMetadata/></lido>`).Description
	require.Empty(t, d.Identifiers)
	require.Len(t, d.Related, 1)
}
