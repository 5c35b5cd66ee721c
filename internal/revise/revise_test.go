package revise_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"sheaf/didl"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

type fields = map[metadata.Field]string

const ada = "Sample, Ada; orcid=0000-0002-1825-0097"

var (
	reeds  = says("title: Reeds", "creator: "+ada, "date: 2019", "subject: marsh")
	thesis = document(2020, reeds, file("a.pdf", open), file("b.pdf", closed))
)

func TestWhatIsNotMentionedStays(t *testing.T) {
	tell(t, []story{{
		rule:    "a row speaks only of its sheet's columns",
		steps:   []step{thesis, row("titles", says("title: Tides"))},
		changes: []string{"title: Reeds -> Tides"},
		files:   "a.pdf open, b.pdf closed",
	}, {
		rule:   "a name that stays in a cell keeps its ORCID",
		steps:  []step{thesis, row("names", says("creator: Example, Ben || Sample, Ada"))},
		fields: fields{"creator": "Example, Ben || " + ada},
	}, {
		rule:   "a column for one role leaves the others",
		steps:  []step{document(2020, says("title: Reeds", "contributor: One, A; role=edt || Two, B; role=ths")), qualifiedRow(metadata.Column{Element: metadata.DCContributor, Qualifier: "editor"}, "Three, C")},
		fields: fields{"contributor": "Three, C; role=edt || Two, B; role=ths"},
	}, {
		rule:   "a column for one language leaves the others",
		steps:  []step{row("works", says("title: Reeds; lang=en", "alternative-title: Ried; lang=nl || Schilf; lang=de")), qualifiedRow(metadata.Column{Element: metadata.DCTitle, Lang: "nl"}, "Riet")},
		fields: fields{"title": "Reeds; lang=en", "alternative-title": "Riet; lang=nl; kind=alternative || Schilf; lang=de; kind=alternative"},
	}, {
		rule:    "and a value with no language, if the work is in another",
		steps:   []step{document(2020, says("title: Reeds", "language: eng")), qualifiedRow(metadata.Column{Element: metadata.DCTitle, Lang: "nl"}, "Riet")},
		changes: []string{"alternative-title:  -> Riet; lang=nl; kind=alternative"},
	}, {
		rule:     "a warning says so if the work's language is not known",
		steps:    []step{thesis, qualifiedRow(metadata.Column{Element: metadata.DCTitle, Lang: "nl"}, "Riet")},
		fields:   fields{"title": "Riet; lang=nl"},
		findings: []string{"sheet-language"},
	}, {
		rule:    "a value with no language is replaced if the work is in the column's",
		steps:   []step{document(2020, says("title: Reeds", "language: eng")), qualifiedRow(metadata.Column{Element: metadata.DCTitle, Lang: "en_US"}, "Tides")},
		changes: []string{"title: Reeds -> Tides; lang=en-US"},
	}, {
		rule:   "and an empty cell there clears only its own",
		steps:  []step{row("works", says("title: Reeds", "description: Of reeds; lang=en || Over riet; lang=nl")), qualifiedRow(metadata.Column{Element: metadata.DCDescription, Lang: "nl"}, "")},
		fields: fields{"description": "Of reeds; lang=en"},
	}, {
		rule:   "an identifier cell that only names the work is no change",
		steps:  []step{thesis, row("ids", says("identifier: urn:nbn:nl:ui:99-1 || oai:sheaf.example:"+workUUID))},
		effect: "unchanged",
	}, {
		rule:    "dropping all edits leaves a work as it was deposited",
		steps:   []step{edit(request{Description: reeds, Files: files("a.pdf"), Sets: sets("theses")}), edit(request{Description: says("title: Typo")}), edit(request{Reset: []string{"all"}})},
		changes: []string{"title: Typo -> Reeds"},
	}, {
		rule:     "a file that the operator added stays, although its source lists it for a time",
		steps:    []step{document(2020, reeds), edit(request{Add: files("a.pdf")}), document(2021, reeds, files("a.pdf", "b.pdf")...), edit(request{Remove: []string{"b.pdf"}}), document(2022, reeds)},
		findings: []string{"edit-outlasts"},
		files:    "a.pdf open",
	}, {
		rule:   "a detail goes only when it is taken away",
		steps:  []step{thesis, edit(request{Description: says("creator: Sample, Ada; orcid=none")})},
		fields: fields{"creator": "Sample, Ada"},
	}, {
		rule:   "a plain record keeps the files, and what Dublin Core has no place for",
		steps:  []step{document(2020, says("title: Reeds", "creator: "+ada, "degree: PhD"), file("a.pdf", closed)), plainRecord(says("title: Tides", "creator: Sample, Ada"))},
		fields: fields{"title": "Tides", "creator": ada, "degree": "PhD"},
		files:  "a.pdf closed",
	}, {
		rule:     "a plain record that names links replaces only the links",
		steps:    []step{document(2020, reeds, file("a.pdf", open), link("old.pdf", open)), plainRecord(reeds, link("new.pdf", silent))},
		files:    "a.pdf open, new.pdf open",
		findings: []string{"file-dropped"},
	}, {
		rule:     "a document speaks of the whole description and the list of files",
		steps:    []step{thesis, document(2021, says("title: Reeds"), file("a.pdf", open))},
		fields:   fields{"creator": "", "subject": ""},
		files:    "a.pdf open",
		findings: []string{"file-dropped"},
	}, {
		rule:   "a document says nothing of sets, private notes or added files",
		steps:  []step{thesis, edit(request{Description: says("note: ask Ada"), Sets: sets("theses"), Add: files("c.pdf")}), document(2021, reeds, file("a.pdf", open), file("b.pdf", closed), file("d.pdf", open))},
		fields: fields{"note": "ask Ada"},
		files:  "a.pdf open, b.pdf closed, d.pdf open, c.pdf closed",
		sets:   "theses",
	}, {
		rule:   "an empty cell leaves a value that no sheet gave",
		steps:  []step{thesis, row("works", says("title: Reeds", "subject:"), fileCell(), setCell())},
		effect: "unchanged",
	}, {
		rule:    "an empty cell clears a value that a sheet gave",
		steps:   []step{row("works", reeds, setCell("theses")), row("works", says("title: Reeds", "subject:"), setCell())},
		changes: []string{"subject: marsh -> ", "sets: theses -> "},
	}, {
		rule:   "an empty cell leaves what was edited over the sheet's value",
		steps:  []step{row("works", reeds), edit(request{Description: says("subject: fen")}), row("works", says("title: Reeds", "subject:"))},
		fields: fields{"subject": "fen"},
	}, {
		rule:   "an identifier cell that only names the work leaves its other identifiers",
		steps:  []step{document(2020, says("title: Reeds", "identifier: doi:10.5555/1 || hdl:99/1")), row("titles", says("title: Tides", "identifier: hdl:99/1"))},
		fields: fields{"identifier": "doi:10.5555/1 || hdl:99/1"},
	}, {
		rule:  "a sheet that replaces one file leaves a file that was added since",
		steps: []step{row("works", reeds, fileCell("a.pdf")), edit(request{Add: files("errata.pdf")}), row("works", reeds, fileCell("a.pdf=second"))},
		files: "a.pdf open, errata.pdf open",
	}})
}

func TestTheOperatorsLatestWordWins(t *testing.T) {
	retitle := edit(request{Description: says("title: Mine")})
	tell(t, []story{{
		rule:   "an edit outlasts the same statement",
		steps:  []step{thesis, retitle, thesis},
		effect: "unchanged",
		fields: fields{"title": "Mine"},
	}, {
		rule:   "the source still changes the other fields",
		steps:  []step{document(2020, reeds), retitle, document(2021, says("title: Reeds", "subject: fen"))},
		fields: fields{"title": "Mine", "subject": "fen"},
	}, {
		rule:     "a source that changes an edited field gets a warning",
		steps:    []step{document(2020, reeds), retitle, document(2021, says("title: Theirs"))},
		fields:   fields{"title": "Mine"},
		findings: []string{"edit-outlasts"},
	}, {
		rule:    "dropping the edit gives the source's latest value",
		steps:   []step{document(2020, reeds), retitle, document(2021, says("title: Theirs")), edit(request{Reset: []string{"title"}})},
		changes: []string{"title: Mine -> Theirs"},
	}, {
		rule:   "a cleared field stays empty",
		steps:  []step{thesis, edit(request{Description: says("subject:")}), thesis},
		fields: fields{"subject": ""},
	}, {
		rule:   "a cell outlasts the document that it corrected",
		steps:  []step{thesis, row("titles", says("title: Tides")), thesis},
		fields: fields{"title": "Tides"},
	}, {
		rule:   "an unchanged cell is no new word",
		steps:  []step{row("works", reeds), retitle, row("works", reeds)},
		effect: "unchanged",
	}, {
		rule:   "a changed cell is a new word",
		steps:  []step{row("works", reeds), retitle, row("works", says("title: Tides"))},
		fields: fields{"title": "Tides"},
	}, {
		rule:   "each sheet is compared with what it said itself",
		steps:  []step{row("works", reeds), row("titles", says("title: Tides")), row("works", reeds)},
		fields: fields{"title": "Tides"},
	}, {
		rule:     "a sheet under a new name does not undo an edit",
		steps:    []step{row("works", reeds), retitle, row("works (copy)", reeds)},
		fields:   fields{"title": "Mine"},
		findings: []string{"edit-outlasts"},
	}, {
		rule:     "a removed file stays removed, also under a new name",
		steps:    []step{thesis, edit(request{Remove: []string{"a.pdf"}}), document(2021, reeds, file("first.pdf=a.pdf", open), file("b.pdf", closed))},
		files:    "b.pdf closed",
		findings: []string{"edit-outlasts"},
	}, {
		rule:     "a source that changes a replaced file gets a warning",
		steps:    []step{thesis, edit(request{Add: files("a.pdf=mine")}), document(2021, reeds, file("a.pdf=theirs", open), file("b.pdf", closed))},
		findings: []string{"edit-outlasts"},
	}, {
		rule:  "a work stays out of a set that its source names",
		steps: []step{withSets(mirrored(2020, thesis)), edit(request{Unsets: sets("a")}), withSets(mirrored(2021, thesis))},
		sets:  "b",
	}, {
		rule:   "going back to a version with an edit gives the edit again",
		steps:  []step{thesis, retitle, edit(request{Reset: []string{"all"}}), revertTo(2)},
		fields: fields{"title": "Mine"},
	}, {
		rule:   "going back gives the description and the files of that version",
		steps:  []step{thesis, document(2021, says("title: Tides"), file("b.pdf", closed)), revertTo(1)},
		fields: fields{"title": "Reeds", "creator": ada},
		files:  "a.pdf open, b.pdf closed",
	}})
}

func TestGoingBackAlsoGivesWhatNoFieldHolds(t *testing.T) {
	mods := func(modified int, content string) step {
		return with(document(modified, reeds), func(s *model.Submission) {
			d, records := metadata.Read([]metadata.Record{{XML: "<mods>" + content + "</mods>"}})
			s.Content = &model.Document{Modified: year(modified), Description: metadata.Whole(d), Records: records}
		})
	}
	const title = "<titleInfo><title>Reeds</title></titleInfo>"
	steps := []step{mods(2020, title+"<originInfo><edition>Second</edition></originInfo>"), mods(2021, title), revertTo(1), mods(2022, title+"<abstract>New</abstract>")}
	w, last := play(t, steps...)
	assert.Regexp(t, "New.*Second", w.work.Served.Metadata[1].XML)
	assert.Equal(t, []string{"edit-outlasts"}, codesOf(last.Findings))
	w, _ = play(t, append(steps, edit(request{Reset: []string{"metadata"}}))...)
	assert.NotContains(t, w.work.Served.Metadata[1].XML, "Second")
}

func withSets(inner step) step {
	return with(inner, func(s *model.Submission) { s.Claim.Header.Sets = sets("a", "b") })
}

func TestOlderNeverReplacesNewer(t *testing.T) {
	tides := document(2021, says("title: Tides"))
	tell(t, []story{{
		rule:     "a document goes by its modified date",
		steps:    []step{tides, document(2020, reeds)},
		effect:   "unchanged",
		findings: []string{"older-record"},
	}, {
		rule:     "an edit in between does not make the stored one seem older or newer",
		steps:    []step{document(2020, reeds), edit(request{Description: says("degree: PhD")}), tides, document(2020, reeds)},
		fields:   fields{"title": "Tides"},
		findings: []string{"older-record"},
	}, {
		rule:   "a date far in the future does not block a correction",
		steps:  []step{document(2204, reeds), tides},
		fields: fields{"title": "Tides"},
	}, {
		rule:   "a saved record goes by its datestamp",
		steps:  []step{mirrored(2025, document(2020, reeds)), mirrored(2024, tides)},
		fields: fields{"title": "Reeds"},
	}, {
		rule:   "a datestamp counts although its record changed nothing",
		steps:  []step{mirrored(2022, document(2020, reeds)), mirrored(2025, document(2020, reeds)), mirrored(2024, tides)},
		effect: "unchanged",
	}, {
		rule:   "an older deletion deletes nothing",
		steps:  []step{mirrored(2025, tides), mirrored(2024, deletion)},
		effect: "unchanged",
	}, {
		rule:   "an older record does not undo a deletion",
		steps:  []step{mirrored(2025, deletion), mirrored(2024, tides)},
		effect: "unchanged",
	}, {
		rule:   "a bag of an earlier version is passed over",
		steps:  []step{thesis, edit(request{Access: didl.Closed}), bagOf(1)},
		effect: "unchanged",
	}, {
		rule:   "unless the operator goes back to it",
		steps:  []step{document(2020, reeds), tides, flags(bagOf(1), request{Revive: true})},
		fields: fields{"title": "Reeds"},
	}})
}

func TestEveryChangeIsNamed(t *testing.T) {
	tell(t, []story{{
		rule:    "a field, with its value before and after",
		steps:   []step{thesis, edit(request{Description: says("title: Tides", "subject:", "degree: PhD"), Sets: sets("theses")})},
		changes: []string{"title: Reeds -> Tides", "subject: marsh -> ", "degree:  -> PhD", "sets:  -> theses"},
	}, {
		rule:    "a file's content",
		steps:   []step{thesis, edit(request{Add: files("b.pdf=new")})},
		changes: []string{"content b.pdf: application/pdf, 5 bytes, SHA-256 b.pdf -> application/pdf, 3 bytes, SHA-256 new"},
	}, {
		rule:    "a file's licence",
		steps:   []step{thesis, edit(request{Only: []string{"1"}, FileLicence: new("CC BY 4.0")})},
		changes: []string{"licence a.pdf:  -> CC BY 4.0"},
	}, {
		rule:    "the reading order",
		steps:   []step{thesis, document(2021, reeds, file("b.pdf", closed), file("a.pdf", open))},
		changes: []string{"file order: a.pdf, b.pdf -> b.pdf, a.pdf"},
	}, {
		rule:     "a dropped file is a warning",
		steps:    []step{thesis, edit(request{Remove: []string{"b.pdf"}})},
		changes:  []string{"file b.pdf: application/pdf, 5 bytes, SHA-256 b.pdf, closed -> "},
		findings: []string{"file-dropped"},
	}, {
		rule:     "an opened file is a warning",
		steps:    []step{thesis, edit(request{Access: didl.Open})},
		changes:  []string{"access b.pdf: closed -> open"},
		findings: []string{"access-opened"},
	}, {
		rule:     "a request for a file that the work lacks changes nothing at all",
		steps:    []step{thesis, edit(request{Description: says("title: Tides"), Remove: []string{"c.pdf"}})},
		fields:   fields{"title": "Reeds"},
		findings: []string{"no-such-file"},
	}})
}

func TestADeletedWorkStaysDeleted(t *testing.T) {
	stays := []string{"deleted-here"}
	deleted, later := deletedHere(model.Deleted), document(2021, says("title: Tides"), file("a.pdf", closed), file("b.pdf", closed))
	for rule, steps := range map[string][]step{
		"under a newer document":                 {thesis, deleted, later},
		"under a row":                            {thesis, deleted, row("titles", says("title: Tides"))},
		"under an edit":                          {thesis, deleted, edit(request{Sets: sets("theses")})},
		"under its own bag":                      {thesis, deleted, bagOf(1)},
		"under its source":                       {mirrored(2020, thesis), deleted, mirrored(2021, later)},
		"under an edit, if its source withdrew":  {mirrored(2020, thesis), mirrored(2021, deletion), edit(request{Access: didl.Closed})},
		"if its source withdraws and returns it": {mirrored(2020, thesis), deleted, mirrored(2021, deletion), mirrored(2022, later)},
		"even under --revive, once purged":       {thesis, deletedHere(model.Purged), flags(later, request{Revive: true})},
	} {
		w, last := play(t, steps...)
		assert.NotEqual(t, model.Live, w.work.State, rule)
		assert.Equal(t, stays, codesOf(last.Findings), rule)
	}
	tell(t, []story{{
		rule:   "until --revive",
		steps:  []step{thesis, deleted, edit(request{Revive: true})},
		effect: "revived",
		files:  "a.pdf open, b.pdf closed",
	}, {
		rule:   "a source brings back what it deleted itself",
		steps:  []step{mirrored(2020, thesis), mirrored(2021, deletion), mirrored(2022, thesis)},
		effect: "revived",
	}, {
		rule:  "a mirrored work comes back as its source last gave it",
		steps: []step{mirrored(2020, thesis), deleted, mirrored(2021, later), edit(request{Revive: true})},
		files: "a.pdf closed, b.pdf closed",
	}})
}

func TestSheafKnowsItsOwnOutput(t *testing.T) {
	retitle := edit(request{Description: says("title: Mine")})
	tell(t, []story{{
		rule:   "of the present version",
		steps:  []step{thesis, outputOf(1)},
		effect: "unchanged",
		files:  "a.pdf open, b.pdf closed",
	}, {
		rule:   "of an earlier version, which would open a file",
		steps:  []step{thesis, edit(request{Access: didl.Closed}), edit(request{Reset: []string{"all"}}), document(2021, reeds, file("a.pdf", closed), file("b.pdf", closed)), outputOf(3)},
		effect: "unchanged",
	}, {
		rule:   "an edit that comes back does not become the source's word",
		steps:  []step{thesis, retitle, outputOf(2), edit(request{Reset: []string{"title"}})},
		fields: fields{"title": "Reeds"},
	}, {
		rule:     "a record under the work's own UUID that says something else is not taken, and gets a warning",
		steps:    []step{thesis, with(mirrored(2031, document(2031, says("title: Tides"))), func(s *model.Submission) { s.Claim.Header.Record = "oai:sheaf.example:" + workUUID })},
		effect:   "unchanged",
		findings: []string{"own-output"},
	}, {
		rule:   "through a mirror",
		steps:  []step{thesis, retitle, mirrored(2031, outputOf(1))},
		effect: "unchanged",
	}, {
		rule:   "as a bag",
		steps:  []step{thesis, retitle, bagOf(2)},
		effect: "unchanged",
	}})
}

func TestCopiesOfAPackageCompleteEachOther(t *testing.T) {
	whole, half := cinemaPackage("list 1", files("picture", "sound")...), cinemaPackage("list 1", files("sound")...)
	other := cinemaPackage("list 2", files("picture=recut", "sound")...)
	tell(t, []story{
		{rule: "a fuller copy completes it", steps: []step{half, whole}, files: "picture open, sound open"},
		{rule: "also in the same run", steps: []step{half, inTheSameRun, whole}, files: "picture open, sound open"},
		{rule: "a poorer copy changes nothing", steps: []step{whole, half}, effect: "unchanged"},
		{rule: "other content is refused within one run", steps: []step{whole, inTheSameRun, other}, effect: "unchanged", findings: []string{"same-identifier"}},
		{rule: "and is a new version in a later run", steps: []step{whole, other}, effect: "updated", findings: []string{"other-content"}},
		{
			rule:     "the second of two bags adds to the first",
			steps:    []step{bagPart(1, "Reels", files("one")...), inTheSameRun, bagPart(2, "Reels, part 2", files("two")...)},
			fields:   fields{"title": "Reels"},
			files:    "one open, two open",
			findings: []string{"lost-part"},
		},
		{
			rule:   "in either order",
			steps:  []step{bagPart(2, "Reels, part 2", files("two")...), bagPart(1, "Reels", files("one")...)},
			fields: fields{"title": "Reels"},
			files:  "one open, two open",
		},
	})
}

func TestABagCarriesTheEditsToAnotherRepository(t *testing.T) {
	origin, _ := play(t, thesis, edit(request{Description: says("title: Mine"), Only: []string{"a.pdf"}, Embargo: year(2040)}), edit(request{Description: says("subject: fen")}))
	first, second := just(*bagFrom(origin.versions[1])), just(*bagFrom(origin.versions[2]))
	tell(t, []story{
		{rule: "where they outlast the source", steps: []step{first, thesis}, fields: fields{"title": "Mine"}, files: "a.pdf open from 2040, b.pdf closed"},
		{rule: "and can be dropped", steps: []step{first, edit(request{Reset: []string{"title"}})}, fields: fields{"title": "Reeds"}},
		{rule: "in any order", steps: []step{second, first}, fields: fields{"subject": "fen"}},
		{
			rule:   "what was set there outlasts the next bag",
			steps:  []step{first, edit(request{Description: says("degree: PhD"), Access: didl.Closed}), second},
			fields: fields{"subject": "fen", "degree": "PhD"},
			files:  "a.pdf closed from 2040, b.pdf closed",
		},
	})
}

func TestABagThatComesBackBringsOnlyWhatChangedElsewhere(t *testing.T) {
	deposit := row("works", reeds, fileCell("a.pdf"), accessCell(open))
	elsewhere := func(q request) step {
		return func(w *world) *model.Submission {
			other, _ := play(t, just(*bagFrom(w.versions[len(w.versions)-2])), passTo(2031), edit(q))
			return bagFrom(other.work)
		}
	}
	subject, retitle := elsewhere(request{Description: says("subject: fen")}), edit(request{Description: says("title: Mine")})
	tell(t, []story{
		{rule: "not its older statement", steps: []step{deposit, row("works", says("title: Tides"), fileCell("b.pdf")), subject}, changes: []string{"subject: marsh -> fen"}},
		{rule: "nor an edit that was dropped here since", steps: []step{deposit, retitle, edit(request{Reset: []string{"title"}}), subject}, changes: []string{"subject: marsh -> fen"}},
		{rule: "a later closing holds", steps: []step{deposit, retitle, elsewhere(request{Access: didl.Closed})}, files: "a.pdf closed"},
		{rule: "a later opening does not", steps: []step{deposit, edit(request{Access: didl.Closed}), retitle, elsewhere(request{Access: didl.Open})}, files: "a.pdf closed"},
		{rule: "if the work was changed here later, a warning says what is not taken", steps: []step{deposit, passTo(2032), retitle, subject}, effect: "unchanged", findings: []string{"older-record"}},
	})
}

func TestUnnamedContentKeepsItsEditsWhenItMoves(t *testing.T) {
	tell(t, []story{{
		rule:  "after the source drops the one before it",
		steps: []step{document(2020, reeds, files("file-1.txt=one", "file-2.txt=two")...), edit(request{Remove: []string{"1"}}), document(2021, reeds, files("file-1.txt=two", "file-2.txt=three")...)},
		files: "file-2.txt open, 2/file-2.txt open",
	}})
}

func TestModifiedDatesPropagate(t *testing.T) {
	w, _ := play(t, thesis)
	assert.Equal(t, year(2020), w.work.Served.Modified, "a source's date is kept")
	w, _ = play(t, thesis, passTo(2035), edit(request{Add: files("a.pdf=second")}))
	assert.Equal(t, w.now, w.work.Served.Files[0].Modified, "a changed part gets the present time")
	assert.Equal(t, w.now, w.work.Served.Modified, "and so does the top")
	assert.True(t, w.work.Served.Files[1].Modified.Before(year(2035)), "another part does not")
}
