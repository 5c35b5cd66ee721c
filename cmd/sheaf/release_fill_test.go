package main

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sheaf/harvest"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
)

// The made-up works that the tests ask for by name.
const (
	nbn = "urn:nbn:nl:ui:99-"

	decidedWork  = nbn + "decided"  // ingested with every flag that is a decision
	amendedWork  = nbn + "amended"  // ingested, and then changed with add
	openedWork   = nbn + "opened"   // closed by its source, and opened by the operator
	earlyWork    = nbn + "early"    // under an embargo of its source, which the operator ended
	revisedWork  = nbn + "revised"  // has three versions
	withheldWork = nbn + "withheld" // has closed XML inside its DIDL
	addedWork    = nbn + "added"
	rowWork      = nbn + "row"
	deletedWork  = nbn + "deleted"
	purgedWork   = nbn + "purged"
	mirroredWork = nbn + "mirrored"

	withheldText = "What the informants said"
)

const (
	closedAccess     = "<dcterms:accessRights>http://purl.org/eprint/accessRights/ClosedAccess</dcterms:accessRights>"
	restrictedAccess = "<dcterms:accessRights>http://purl.org/eprint/accessRights/RestrictedAccess</dcterms:accessRights>"
	availableLater   = "<dcterms:available>2099-01-01</dcterms:available>"

	// The present program writes this ISSN in lower case when it derives oai_dc.
	articleMODS = `<mods xmlns="http://www.loc.gov/mods/v3" version="3.6"><titleInfo><title>Eels in culverts</title></titleInfo>
<name type="personal" ID="n1"><namePart type="family">Sample</namePart><namePart type="given">Ada</namePart></name>
<relatedItem type="host"><titleInfo><title>Ditch Studies</title></titleInfo><identifier type="uri">URN:ISSN:0000-0019</identifier></relatedItem></mods>`

	closedXML = `<Item><Descriptor><Statement mimeType="application/xml">` + closedAccess + `</Statement></Descriptor>
<Component><Resource mimeType="application/xml"><notes xmlns="urn:example:notes">` + withheldText + `</notes></Resource></Component></Item>`

	accessSheet = `identifier,title,creator,date,file,set,access,embargo
` + rowWork + `,Sluices by night,"Sample, Ada",2021,row.pdf,reports:sluices,restricted,
,Culverts counted,"Exemple, René",2022,embargoed-row.pdf,reports,open,2099-01-01
,Minutes of the water board,,2023,closed-row.pdf,,closed,
,A row with no file,"Ejemplo, Inés",2024,,reports,,
`
)

// madeUpInputs returns a folder with every input that the samples lack.
func madeUpInputs(t *testing.T) string {
	didl, file := testrepo.DIDL, testrepo.File
	files := []string{
		"stated/levels.xml", didl(nbn+"levels", "Four levels", file("open.pdf"), file("restricted.pdf", restrictedAccess),
			file("closed.pdf", closedAccess), file("embargoed.pdf", closedAccess, availableLater)),
		"stated/only-mods.xml", strings.Replace(didl(nbn+"only-mods", "T"), testrepo.DC("T"), articleMODS, 1),
		"stated/cased.xml", didl("URN:NBN:DE:0000-Mixed-Case", "An identifier in mixed case"),
		"stated/nameless.xml", didl("", "A work with no identifier", file("https://files.example.org/nameless.pdf")),
		"stated/language.xml", testrepo.DC("An identifier with a language", `<dc:identifier xml:lang="en">`+nbn+`language</dc:identifier>`),
		"stated/repeats.xml", testrepo.DC("A date said twice", "<dc:date>2001</dc:date><dc:date>2002</dc:date><dc:date>2002</dc:date>"),
		"stated/deleted.xml", didl(deletedWork, "Withdrawn", file("deleted.pdf")),
		"stated/purged.xml", didl(purgedWork, "Taken down", file("purged.pdf")),
		"stated/amended.xml", didl(amendedWork, "Before the amendment", file("amended.pdf")),
		"withheld/work.xml", didl(withheldWork, "Interviews", closedXML),
		"decided/work.xml", didl(decidedWork, "The source's title", file("decided.pdf")),
		"opened/work.xml", didl(openedWork, "Opened here", file("opened.pdf", closedAccess)),
		"early/work.xml", didl(earlyWork, "Released early", file("early.pdf", closedAccess, availableLater)),
		"sheet/access.csv", accessSheet,
	}
	for _, year := range []string{"2021", "2022", "2023"} {
		document := strings.Replace(didl(revisedWork, "The draft of "+year, file("draft.pdf")), "2020-", year+"-", 1)
		files = append(files, year+"/work.xml", document, year+"/draft.pdf", "%PDF of "+year)
	}
	for _, path := range strings.Fields(`stated/open stated/restricted stated/closed stated/embargoed stated/deleted stated/purged stated/amended
		decided/decided opened/opened early/early sheet/row sheet/embargoed-row sheet/closed-row add/named add/nameless add/closed`) {
		files = append(files, path+".pdf", "%PDF "+path)
	}
	return testenv.Files(t, files...)
}

// mirrorSource returns a repository on loopback with an open and a closed file.
func mirrorSource(t *testing.T) *testrepo.Repo {
	source := testrepo.New(t)
	source.Put(harvest.Options{Sets: []string{"abroad"}}, "work.xml", testrepo.DIDL(mirroredWork, "Mirrored", testrepo.File("a.pdf")), "a.pdf", "%PDF mirrored")
	source.Put(harvest.Options{}, "work.xml", testrepo.DIDL(mirroredWork+"-closed", "Closed there", testrepo.File("b.pdf", closedAccess)), "b.pdf", "%PDF closed there")
	return source
}

// apiTokens are the secrets of one token of each kind.
type apiTokens struct{ read, write, revoked string }

// filledRepository is what a release has stored, and what it was given.
type filledRepository struct {
	installation
	inputs string
	source *testrepo.Repo
	tokens apiTokens
	// repeatable are the commands that bring the latest of each input, without the operator's decisions.
	repeatable [][]string
}

// fillRepository uses a released program as an operator would have.
func fillRepository(t *testing.T, program string) *filledRepository {
	r := &filledRepository{installation: install(t, program), inputs: madeUpInputs(t), source: mirrorSource(t)}
	take := func(command []string, decisions ...string) {
		r.run(t, slices.Concat(command, decisions)...)
		r.repeatable = append(r.repeatable, command)
	}
	ingest := func(path string) []string { return []string{"ingest", path} }

	for _, sample := range []string{"thesis", "article", "sheet", "cinema", "slide-show.mp4", "saved-response.xml", "saved-sets.xml"} {
		take(ingest(testenv.Sample(sample)))
	}
	take(ingest(testenv.Sample("presentation")), "--access", "restricted")
	take(ingest(r.input("stated")))
	take(ingest(r.input("sheet")))
	take(ingest(r.input("opened")), "--access", "open")
	take(ingest(r.input("early")), "--embargo", "none")
	take(ingest(r.input("decided")), "--access", "restricted", "--embargo", "2099-06-30", "--set", "chosen", "--title", "The operator's title", "--creator", "Voorbeeld, Zoë")
	r.run(t, ingest(r.input("withheld"))...)
	r.run(t, ingest(r.input("2021"))...)
	r.run(t, ingest(r.input("2022"))...)
	take(ingest(r.input("2023")))

	take([]string{"add", r.input("add/named.pdf"), "--id", addedWork, "--title", "Salt in the polder", "--date", "2024", "--type", "article"}, "--embargo", "2099-01-01", "--set", "articles")
	take([]string{"add", r.input("add/nameless.pdf"), "--title", "A deposit with no identifier", "--creator", "Sample, Ada"})
	take([]string{"add", r.input("add/closed.pdf"), "--title", "A closed deposit"}, "--access", "closed")
	r.run(t, "add", "--id", amendedWork, "--description", "An abstract from the operator", "--access", "closed")

	take([]string{"harvest", r.source.URL + "/oai", "--files"}, "--set", "partners")
	r.repeatable = append(r.repeatable, []string{"harvest", r.source.URL + "/oai", "--files", "--full"})

	r.run(t, "delete", deletedWork)
	r.run(t, "delete", "--purge", purgedWork)
	r.run(t, "sets", "--name", "chosen=Chosen by hand")
	r.run(t, "audit")

	token := func(scope string) string { return strings.TrimSpace(r.run(t, "token", "create", "--scope", scope)) }
	r.tokens = apiTokens{read: token("read"), write: token("write"), revoked: token("read")}
	r.run(t, "token", "revoke", r.tokens.revoked)
	return r
}

func (r *filledRepository) input(path string) string { return filepath.Join(r.inputs, path) }
