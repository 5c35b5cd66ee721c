package metadata

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sheaf/internal/base/xmlio"
	"sheaf/internal/dev/testenv"
)

// repoWork is what a record says. Lists of names and identifiers are parted by " | ".
type repoWork struct {
	title, creators, issued, identifiers string
	files                                []repoFile
}

type repoFile struct {
	url    string
	size   int64
	md5    string
	access string
}

// repoCorpusFile gives the number of records in a file, and some of them by their place.
type repoCorpusFile struct {
	count int
	works map[int]repoWork
}

func repoOne(title, creators, issued, identifiers string, files ...repoFile) repoCorpusFile {
	return repoCorpusFile{1, map[int]repoWork{0: {title, creators, issued, identifiers, files}}}
}

var repoCorpusFormats = map[string]string{
	"datacite": "datacite", "openaire": "oai_openaire", "dspace-xoai": "xoai", "dspace-dim": "dim", "dspace-mets": "mets", "dspace-ore": "ore",
}

const (
	repoDOI     = "https://doi.org/"
	repoCuni    = "https://dspace.cuni.cz/bitstream/20.500.11956/"
	repoCuniID  = "http://hdl.handle.net/20.500.11956/"
	repoMIT     = "https://dspace.mit.edu/bitstream/1721.1/"
	repoMITID   = "https://hdl.handle.net/1721.1/"
	repoDemo    = "http://demo.dspace.org/bitstream/10673/4/"
	repoThesis  = "_2005_1_11210_ASZK00844_131878_0_26572.pdf"
	repoCrust   = "Vliv mechanických vlastností kůry na napětí v subdukované litosféře"
	repoWater   = "Znečištění podzemních vod v severní části Třeboňské pánve"
	repoMeiosis = "Time lapse movie of meiosis I in a living spermatocyte from the crane fly, Nephrotoma suturalis, viewed with polarized light microscopy"
)

var repoCorpus = map[string]repoCorpusFile{
	"datacite/datacite-example-ROR-nameIdentifiers.xml": repoOne(
		"Genomic Standards Consortium (GSC) Island Sampling Day: Moorea Reef to Ridges Genomic Transect",
		"Ashwini Sukale | Erin Robinson | Gump South Pacific Research Station | University of Vic | University of Kivu | សាកលវិទ្យាល័យកម្ពុជា | جامعة زاخۆ | "+
			"Ashwini S | Mike B | Gump South Pacific Research Station | Ashwini Sukale", "2022", repoDOI+"10.48321/D1Z60Q"),
	"datacite/datacite_schema_3.xml": repoOne("Data from: A new malaria agent in African hominids.",
		"Ollomo, Benjamin | Durand, Patrick | Prugnolle, Franck | Douzery, Emmanuel J. P. | Arnathau, Céline | Nkoghe, Dieudonné | Leroy, Eric | Renaud, François",
		"2011", repoDOI+"10.5061/DRYAD.8515"),
	"datacite/example-dissertation.xml": repoOne(`Software and supporting material for "SOAPdenovo2: An empirically improved memory-efficient short read de novo assembly"`,
		"Luo, R | Liu, B | Xie, Y | Li, Z", "2012", repoDOI+"10.5072/100044"),
	"datacite/example-full.xml": repoOne("Example Title", "ExampleFamilyName, ExampleGivenName | ExampleOrganization", "2024-01-01",
		repoDOI+"10.82433/B09Z-4K37 | Local accession number: 12345"),
	"datacite/example-fundingReference.xml": repoOne("Combining internal and external motivations in multi-actor governance arrangements for biodiversity and ecosystem services",
		"Dedeurwaerdere, Tom", "2016-03-11", repoDOI+"10.5281/zenodo.47394 | https://zenodo.org/record/47394",
		repoFile{url: "https://zenodo.org/record/47394/files/Data_All_Internal_motivations.pdf"},
		repoFile{url: "https://zenodo.org/record/47394/files/survey_questionnaire_internal_motivations.pdf"}),
	"datacite/example-multilingual.xml": repoOne("Advances in Chemistry", "Zou, Jing | DataCite", "2022", repoDOI+"10.82433/BYT7-2G42"),
	"datacite/example-relateditem1.xml": repoOne("Example Article Title", "Garcia, Sofia", "2022", repoDOI+"10.82433/Q54D-PF76"),
	"datacite/mit-dataverse-records.xml": {38, map[int]repoWork{
		0: {"The Impact of Maternal Literacy and Participation Programs: Evidence from a Randomized Evaluation in India",
			"Banerji, Rukmini | Berry, James | Shotland, Marc", "2017", repoDOI + "10.7910/DVN/19PPE7", nil},
		19: {"The Short-Run and Long-Run Effects of Behavioral Interventions: Experimental Evidence from Energy Conservation",
			"Allcott, Hunt | Rogers, Todd", "2018", repoDOI + "10.7910/DVN/OCRH8F", nil},
		37: {"Replication Data for: Spousal Control and Intra-household Decision Making: An Experimental Study in the Philippines",
			"Ashraf, Nava", "2018", repoDOI + "10.7910/DVN/XRGRK3", nil},
	}},
	"datacite/oai_datacite-1.0-official.xml": repoOne("National Institute for Environmental Studies and Center for Climate System Research Japan",
		"Toru, Nozawa | Utor, Awazon", "2004", repoDOI+"10.5072/WDCC/CCSRNIES_SRES_B2 | urn:isbn:937-0-1234-56789-X"),
	"datacite/oai_datacite-tudatalib.xml": repoOne("FilmcalcX liquid film stability analysis", "Sauer, Hans Martin", "2020-07-27",
		"https://tudatalib.ulb.tu-darmstadt.de/handle/tudatalib/2460 | "+repoDOI+"10.25534/tudatalib-306"),

	"openaire/bielefeld-pub.xml": repoOne("Die antiken Grundlagen der europäischen Expansion. Eine epochenübergreifende kulturhistorische Unterrichtseinheit",
		"Schulz, Raimund", "2002", "https://pub.uni-bielefeld.de/record/1997560"),
	// Its values are random: the date is none, and the file is not on the web.
	"openaire/mocksample.xml": repoOne("UHT1VD", "DSS7yuOHgx.2BAPOIx4 | WZoRCE5U.qFJdDFEAO5Z", "", "rlUTkOW | nHn8xXui8kq59: wbwn7dWur8_w | G1iIBG: DY_f"),
	// It has only the dates of an embargo, and none of issue.
	"openaire/sample_journalarticle1.xml": repoOne("Redox‐Neutral Dual Functionalization of Electron‐Deficient Alkenes",
		"Pettersson, Fredrik | Bergonzini, Giulia | Cassani, Carlo | Wallentin, Carl‐Johan", "",
		"http://europepmc.org/articles/PMC5574022 | "+repoDOI+"10.1002/chem.201701589 | PMID: PMC5574022",
		repoFile{url: "http://europepmc.org/articles/PMC5574022?pdf=render", access: "open"}),
	"openaire/sample_minimal.xml": repoOne("A general approach to finite dimensional division algebras", "Dieterich, Ernst", "2011",
		"http://urn.kb.se/resolve?urn=urn:nbn:se:uu:diva-160648"),

	"dspace-xoai/cuni-117501.xml": repoOne("Veřejné zadávání v prostředí systémové korupce", "Langr, Ivan", "2020", repoCuniID+"117501 | repid: 157096",
		repoFile{repoCuni + "117501/1/140083567.pdf", 5581047, "dfef94d9dd11c436dd5d88c8c767f8a2", ""},
		repoFile{repoCuni + "117501/2/140083565.pdf", 98240, "af0656144b598e120f5b62e3938b076d", ""},
		repoFile{repoCuni + "117501/3/140083566.pdf", 4802, "1a42c776d12c9c4c48961992b82a64f7", ""},
		repoFile{repoCuni + "117501/4/140085545.pdf", 9950201, "e87bb451c2c0255031d00b45e4ea6809", ""},
		repoFile{repoCuni + "117501/5/140085546.pdf", 213933, "b3da661cb3d7a00032c15335e2f6fc53", ""},
		repoFile{repoCuni + "117501/6/140086043.pdf", 157848, "79ff90151267bd4e07cf9510517fe4b8", ""}),
	"dspace-xoai/cuni-123581.xml": repoOne(repoCrust, "Pokorný, Jakub", "2020", repoCuniID+"123581 | repid: 227932 | aleph: 002391295",
		repoFile{repoCuni + "123581/1/150050251.pdf", 5692888, "5503d11a98e15f311fbbc91ebd6ddbf4", ""},
		repoFile{repoCuni + "123581/2/150050252.pdf", 217988, "dd3a97794ee69afd8a0427ccf809af7e", ""},
		repoFile{repoCuni + "123581/3/150050253.pdf", 212910, "aff60c7b73e432bf1b80fb678147443d", ""},
		repoFile{repoCuni + "123581/4/150051164.pdf", 40120, "53a1246da851aea39d02627a7bb20512", ""}),
	"dspace-xoai/cuni-3256.xml": repoOne("Regionální aspekty transformačního vývoje nových spolkových zemí Německa", "Říha, Ivo", "2006",
		repoCuniID+"3256 | repid: 26572 | aleph: 000740136",
		repoFile{repoCuni + "3256/1/RPTX" + repoThesis, 16031449, "6e8a56a1d189fe802b3d4910a42b4d52", ""},
		repoFile{repoCuni + "3256/2/RPBC" + repoThesis, 82273, "41c2ae018384fc6c6acd9c2c2cc00cc4", ""},
		repoFile{repoCuni + "3256/3/RPBE" + repoThesis, 18216, "71ab8c6e47130b38a9275951185a723d", ""},
		repoFile{repoCuni + "3256/4/RPPO" + repoThesis, 230559, "53ab46be8bcd483ca5e7603797de371f", ""}),
	"dspace-xoai/cuni-95481.xml": repoOne(repoWater, "Pinter, Libor", "2006", repoCuniID+"95481 | repid: 31523",
		repoFile{repoCuni + "95481/1/130224645.pdf", 2170531, "567f1ed35b814e508deea3d49d1863e0", ""},
		repoFile{repoCuni + "95481/2/130224808.pdf", 514749, "7990f2a73f2c89dcb4067b597a865e5a", ""},
		repoFile{repoCuni + "95481/3/130224807.pdf", 1915293, "6f01f441320b67531954bef2ef04bf8f", ""}),
	"dspace-xoai/dspace-item.xml": repoOne("Teste", "Melo, Joao", "2013-10-07", "http://hdl.handle.net/123456789/3",
		repoFile{"http://localhost:8080/bitstream/123456789/3/1/10.1.1.13.814.pdf", 449025, "de2290628b85b17abdf829d121793c77", ""}),
	"dspace-xoai/dspace-xoai-rioxx-test.xml": repoOne(
		"The Intercorrelation Between Executive Function, Physics Problem Solving, Mathematical, and Matrix Reasoning Skills: Reflections from a Small-Scale Experiment",
		"Tsigaridis, Konstantinos G. | Wang, Rui | Ellefson, Michelle R.", "2022-11-30", "https://example.org/handle/1811/160 | https://hdl.handle.net/1811/160",
		repoFile{"https://example.org/bitstreams/9121e795-0af3-4ff3-be2a-4b28418fb269/download", 1554917, "42d8cd076931e43e02d0af70a36d704e", "open"}),
	"dspace-xoai/dspace-xoai-test1.xml": repoOne("Test Webpage", "Cat, Lily", "1982-11-11", "http://hdl.handle.net/10673/4",
		repoFile{repoDemo + "1/Lily-cat-of-day.htm", 39970, "aae901336b56ae14070fdec8c79dd48e", ""},
		repoFile{repoDemo + "2/cl_style.css", 1181, "58178d41c221520d88333b9d482b31b8", ""},
		repoFile{repoDemo + "3/kitty-1257950690.jpg", 83390, "729596bb3ad09ebe958a150787418212", ""},
		repoFile{repoDemo + "4/kitty-1257950690_002.jpg", 86057, "37c07c8488042d064bd945765d9e2f98", ""},
		repoFile{repoDemo + "5/logo.png", 4157, "d64fb5f69c7820685d5ed3037b9670ed", ""},
		repoFile{repoDemo + "6/style.css", 49623, "89c2a0557993a8665574c0b52fc1582d", ""},
		repoFile{repoDemo + "7/stylesheet.css", 877, "d2b580ac1c89ae88dc05dcd9108b002e", ""}),

	"dspace-dim/whoas-record_all_fields.xml":            repoOne(repoMeiosis, "LaFountain, James R. | Oldenbourg, Rudolf | Jamerson, James", "2002-11", "https://hdl.handle.net/1912/2641"),
	"dspace-dim/whoas-record_attribute_variations.xml":  repoOne("Title with Blank Qualifier", "", "2020-01-01", "Identifier no qualifier | Identifier blank qualifier"),
	"dspace-dim/whoas-record_optional_fields_blank.xml": repoOne("", "", "", ""),
	"dspace-dim/whoas-records.xml": {5, map[int]repoWork{
		0: {repoMeiosis, "LaFountain, James R. | Oldenbourg, Rudolf", "2002-11", "https://hdl.handle.net/1912/2641", nil},
		2: {"Collaborative research : EarthCube building blocks, leveraging semantics and linked data for geoscience data sharing and discovery, OceanLink",
			"Wiebe, Peter H. | Chandler, Cynthia L. | Raymond, Lisa | Shepherd, Adam | Finin, Tim | Narock, Tom | Arko, Robert A. | " +
				"Carbotte, Suzanne M. | Hitzler, Pascal | Cheatham, Michelle | Krisnadhi, Adila", "2013-10-28", "https://hdl.handle.net/1912/6281", nil},
		4: {"Posters", "", "2020-01-17", "", nil}, // Its only identifier is the ISSN of its series.
	}},

	"dspace-mets/mit-record_all_fields.xml": repoOne("Magneto-thermal Transport and Machine Learning-assisted Investigation of Magnetic Materials",
		"Tatsumi, Yuki | Smith, Susie Q.", "2021-09", repoMITID+"142832",
		repoFile{repoMIT + "142832/1/tatsumi-yukit-sm-physisc-2021-thesis.pdf", 12351827, "3a06f8863f4dfb2f1ab22607007c34e7", ""}),
	"dspace-mets/mit-record_attribute_and_subfield_variations.xml": repoOne("Title with Blank Type", "One, Author | Two, Author | Three, Author", "2021-09",
		"ID-no-type | ID-blank-type | https://link-to-item | "+repoMITID+"142832"),
	"dspace-mets/mit-record_optional_fields_missing.xml": repoOne("", "", "", repoMITID+"142832"),
	"dspace-mets/mit-records.xml": {12, map[int]repoWork{
		0: {"Get Smart: Reinventing Plastic Recycling in a Collaborative, Circular Supply Chain", "Benitez, Pedro | Critchlow, Kenneth", "2022-06-08", repoMITID + "142912",
			[]repoFile{{repoMIT + "142912/1/SCM06_Benitez_Critchlow_Project.pdf", 3161372, "88f577e4e55ba7c926263a70f5dc80f7", ""}}},
		6: {"Improving Service Level through Component Inventory Management", "Ochsenius, Paula | Woolley-MacMath, Liam", "2022-06-08", repoMITID + "142910",
			[]repoFile{{repoMIT + "142910/1/SCM04_Ochsenius_Woolley-MacMath_project.pdf", 2693975, "8bdafc61c12acc9c003b8c7fc04f5605", ""}}},
		11: {"Trash or Treasure: An Analysis of Airline Catering Food Waste", "Chen, Meiling | Hidalgo, Joaquin", "2022-06-09", repoMITID + "142916",
			[]repoFile{{repoMIT + "142916/1/SCM09_Chen_Hidalgo_food_waste_final.pdf", 4744352, "c3685d62699e545c07a247b980805c5c", ""}}},
	}},

	// A resource map gives the date of deposit, and none of issue.
	"dspace-ore/derived-cuni-123581.xml": repoOne(repoCrust, "", "", repoCuniID+"123581",
		repoFile{url: repoCuni + "123581/1/150050251.pdf", size: 5692888}, repoFile{url: repoCuni + "123581/2/150050252.pdf", size: 217988},
		repoFile{url: repoCuni + "123581/3/150050253.pdf", size: 212910}, repoFile{url: repoCuni + "123581/4/150051164.pdf", size: 40120}),
	"dspace-ore/derived-cuni-95481.xml": repoOne(repoWater, "", "", repoCuniID+"95481",
		repoFile{url: repoCuni + "95481/1/130224645.pdf", size: 2170531}, repoFile{url: repoCuni + "95481/2/130224808.pdf", size: 514749},
		repoFile{url: repoCuni + "95481/3/130224807.pdf", size: 1915293}),
	"dspace-ore/jisc-listrecords.xml": {3, map[int]repoWork{0: repoJiscWork("one", 54363712), 1: repoJiscWork("two", 35697704), 2: repoJiscWork("three", 44402928)}},
}

func repoJiscWork(number string, size int64) repoWork {
	file := repoFile{url: "https://dspace.text/bitstream/test_handle/" + number + "/2/TestFile" + number + ".pdf", size: size}
	return repoWork{"Test Title " + number, "Test Creator " + number, "", "http://hdl.handle.net/test_handle/" + number, []repoFile{file}}
}

// repoRecordsIn returns the outermost elements that have a format.
func repoRecordsIn(e *etree.Element) (records []*etree.Element) {
	if FormatOf(e) != nil {
		return []*etree.Element{e}
	}
	for child := range xmlio.Children(e, "") {
		records = append(records, repoRecordsIn(child)...)
	}
	return records
}

func repoWorkOf(r Reading) repoWork {
	d := r.Description
	return repoWork{
		title: d.Title(), creators: strings.Join(Names(d.Creators), " | "), identifiers: strings.Join(Values(d.Identifiers), " | "),
		issued: (&Description{Dates: where(d.Dates, Date.isMain)}).Issued(),
		files: each(r.Files, func(f Link) repoFile {
			return repoFile{f.URL, f.Size, strings.TrimPrefix(string(f.Checksum), "md5:"), f.Access}
		}),
	}
}

func TestEveryRepositoryRecordOfTheCorpusIsRead(t *testing.T) {
	corpus, seen := testenv.Corpus(t, "corpus/records"), 0
	for folder, format := range repoCorpusFormats {
		entries, err := os.ReadDir(filepath.Join(corpus, folder))
		require.NoError(t, err)
		for _, entry := range entries {
			name := folder + "/" + entry.Name()
			seen++
			t.Run(name, func(t *testing.T) {
				want, expected := repoCorpus[name]
				require.True(t, expected, "this file has no expectation")
				doc, err := xmlio.Parse([]byte(testenv.Read(t, filepath.Join(corpus, name))))
				require.NoError(t, err)
				records := repoRecordsIn(doc.Root)
				require.Len(t, records, want.count)
				for i, record := range records {
					assert.Equal(t, format, FormatOf(record).Name)
					if work, given := want.works[i]; given {
						assert.Equal(t, work, repoWorkOf(ReadRecord(record)), "record %d", i)
					}
					served := allServed(xmlio.Extract(record))
					for _, private := range []string{"Submitted by", "Made available in DSpace", "binData", `name="bin"`, "CREATEDATE"} {
						assert.NotContains(t, served, private, "record %d", i)
					}
				}
			})
		}
	}
	assert.Len(t, repoCorpus, seen, "an expectation has no file")
}
