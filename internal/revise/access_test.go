package revise_test

import (
	"crypto/sha256"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"sheaf/didl"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

var opened = []string{"access-opened"}

func withRights(texts ...string) metadata.Patch { return says(append(texts, "title: Reeds")...) }

var (
	openRights   = withRights("rights: info:eu-repo/semantics/openAccess")
	closedRights = withRights("rights: info:eu-repo/semantics/closedAccess")
)

func TestSilenceNeverOpens(t *testing.T) {
	tell(t, []story{{
		rule:  "the operator speaks first",
		steps: []step{flags(document(2020, openRights, file("a.pdf", open)), request{Access: didl.Restricted})},
		files: "a.pdf restricted",
	}, {
		rule:  "then the file's own statement, and then the work's rights",
		steps: []step{document(2020, closedRights, file("a.pdf", open), file("b.pdf", silent))},
		files: "a.pdf open, b.pdf closed",
	}, {
		rule:     "the rights go before the level that it had",
		steps:    []step{document(2020, reeds, file("a.pdf", closed)), document(2021, openRights, file("a.pdf", silent))},
		files:    "a.pdf open",
		findings: opened,
	}, {
		rule:  "then the level that it had",
		steps: []step{thesis, document(2021, reeds, file("a.pdf", silent), file("b.pdf", silent))},
		files: "a.pdf open, b.pdf closed",
	}, {
		rule:  "which it keeps under another name or with other content",
		steps: []step{document(2020, reeds, file("a.pdf", restricted), file("b.pdf", openFrom(2040))), document(2021, reeds, file("a.pdf=second", silent), file("c.pdf=b.pdf", silent))},
		files: "a.pdf restricted, c.pdf open from 2040",
	}, {
		rule:  "and after it has been away",
		steps: []step{thesis, document(2021, reeds, file("a.pdf", open)), document(2022, reeds, file("a.pdf", open), file("b.pdf", silent))},
		files: "a.pdf open, b.pdf closed",
	}, {
		rule:  "what a source says of a file holds although the operator added it too",
		steps: []step{document(2020, reeds), edit(request{Add: files("a.pdf")}), document(2021, reeds, file("a.pdf", openFrom(2040)))},
		files: "a.pdf open from 2040",
	}, {
		rule:  "a source that closes a file closes its replacement",
		steps: []step{thesis, edit(request{Add: files("a.pdf=mine")}), document(2021, reeds, file("a.pdf", closed), file("b.pdf", closed))},
		files: "a.pdf closed, b.pdf closed",
	}, {
		rule:     "also if it has renamed the file",
		steps:    []step{document(2020, reeds, file("a.pdf", open)), edit(request{Add: files("a.pdf=mine")}), document(2021, reeds, file("z.pdf=a.pdf", closed))},
		files:    "a.pdf closed",
		findings: []string{"edit-outlasts"},
	}, {
		rule:  "and a copy of it under another name",
		steps: []step{document(2020, reeds, file("a.pdf", open)), edit(request{Add: files("copy.pdf=a.pdf")}), document(2021, reeds, file("a.pdf", closed))},
		files: "a.pdf closed, copy.pdf closed",
	}, {
		rule:  "but does not open it",
		steps: []step{thesis, edit(request{Add: files("b.pdf=mine")}), document(2021, reeds, file("a.pdf", open), file("b.pdf", open))},
		files: "a.pdf open, b.pdf closed",
	}, {
		rule:     "rights that are set do not outrank a file's own statement, and a warning says so",
		steps:    []step{thesis, edit(request{Description: closedRights})},
		files:    "a.pdf open, b.pdf closed",
		findings: []string{"access-kept"},
	}, {
		rule:  "then the strictest among the files that the work had",
		steps: []step{thesis, edit(request{Add: files("c.pdf")})},
		files: "a.pdf open, b.pdf closed, c.pdf closed",
	}, {
		rule:  "also one that it had several versions ago",
		steps: []step{thesis, edit(request{Remove: []string{"a.pdf", "b.pdf"}}), edit(request{Description: says("title: Tides")}), edit(request{Add: files("c.pdf")})},
		files: "c.pdf closed",
	}, {
		rule:  "or one that left when the edits were dropped",
		steps: []step{document(2020, reeds), edit(request{Add: files("a.pdf")}), edit(request{Access: didl.Closed}), edit(request{Reset: []string{"all"}}), edit(request{Add: files("b.pdf")})},
		files: "b.pdf closed",
	}, {
		rule:  "and only then the default",
		steps: []step{document(2020, reeds, file("a.pdf", silent))},
		files: "a.pdf open",
	}, {
		rule:     "a replaced file keeps its embargo",
		steps:    []step{edit(request{Description: reeds, Files: files("draft.pdf"), Embargo: year(2040)}), edit(request{Files: files("final.pdf")})},
		files:    "final.pdf open from 2040",
		findings: []string{"file-dropped"},
	}, {
		rule:     "an emptied cell opens nothing",
		steps:    []step{row("works", reeds, fileCell("a.pdf"), accessCell(restricted), embargoCell(year(2040))), row("works", reeds, fileCell("a.pdf"), accessCell(silent), embargoCell(time.Time{}))},
		files:    "a.pdf restricted from 2040",
		findings: []string{"access-kept"},
	}, {
		rule:  "rights that are taken away open nothing",
		steps: []step{document(2020, closedRights, file("a.pdf", silent)), edit(request{Description: says("rights:")})},
		files: "a.pdf closed",
	}, {
		rule:  "a dropped decision opens nothing that the source is silent on",
		steps: []step{document(2020, reeds, file("a.pdf", silent)), edit(request{Access: didl.Closed}), edit(request{Reset: []string{"access"}})},
		files: "a.pdf closed",
	}, {
		rule:     "an edit of the rights that says nothing of access hides no later restriction",
		steps:    []step{document(2020, openRights, file("a.pdf", silent)), edit(request{Description: says("rights: Copyright the author")}), document(2021, closedRights, file("a.pdf", silent))},
		files:    "a.pdf closed",
		findings: []string{"edit-outlasts"},
	}, {
		rule:     "nor a later opening",
		steps:    []step{document(2020, closedRights, file("a.pdf", silent)), edit(request{Description: says("rights: Copyright the author")}), document(2021, openRights, file("a.pdf", silent))},
		files:    "a.pdf open",
		findings: []string{"edit-outlasts", "access-opened"},
	}, {
		rule:  "but it brings no earlier opening back",
		steps: []step{document(2020, openRights, file("a.pdf", silent)), edit(request{Description: closedRights}), edit(request{Description: says("rights: Copyright the author")}), document(2021, openRights, file("a.pdf", silent))},
		files: "a.pdf closed",
	}, {
		rule:  "and hides no restriction that was there before the files",
		steps: []step{document(2020, closedRights), edit(request{Description: says("rights:")}), document(2021, closedRights, file("a.pdf", silent))},
		files: "a.pdf closed",
	}, {
		rule:     "a dropped file comes back no more open than what its source has closed since",
		steps:    []step{document(2020, reeds, file("a.pdf", open)), document(2021, reeds, file("b.pdf", restricted)), revertTo(1)},
		files:    "a.pdf restricted",
		findings: []string{"access-kept", "file-dropped"},
	}, {
		rule:     "also by the work's rights",
		steps:    []step{document(2020, openRights, file("a.pdf", silent)), document(2021, closedRights, file("b.pdf", silent)), revertTo(1)},
		files:    "a.pdf closed",
		findings: []string{"access-kept", "file-dropped"},
	}, {
		rule:     "or than it was when it left",
		steps:    []step{document(2020, reeds, file("a.pdf", open)), document(2021, reeds, file("a.pdf", closed)), document(2022, reeds), revertTo(1)},
		files:    "a.pdf closed",
		findings: []string{"access-kept"},
	}, {
		rule:  "and what the source closes afterwards covers it",
		steps: []step{document(2020, reeds, file("a.pdf", open)), document(2021, reeds, file("b.pdf", open)), revertTo(1), document(2022, reeds, file("b.pdf", closed))},
		files: "a.pdf closed",
	}, {
		rule:  "an address that is named twice has the stricter of its terms",
		steps: []step{document(2020, reeds, link("a.pdf", open), link("a.pdf", restricted))},
		files: "a.pdf restricted, a.pdf restricted",
	}, {
		rule:     "going back opens nothing",
		steps:    []step{thesis, edit(request{Access: didl.Closed}), revertTo(1)},
		files:    "a.pdf closed, b.pdf closed",
		findings: []string{"access-kept"},
	}, {
		rule:  "a plain record that closes the work closes the files that it does not list",
		steps: []step{thesis, plainRecord(closedRights)},
		files: "a.pdf closed, b.pdf closed",
	}})
}

func TestADecisionThatOpensCoversOnlyTheFilesThatWereThere(t *testing.T) {
	closedThesis := document(2020, reeds, file("a.pdf", closed))
	tell(t, []story{{
		rule:  "it outlasts their source",
		steps: []step{closedThesis, edit(request{Access: didl.Open}), closedThesis},
		files: "a.pdf open",
	}, {
		rule:  "a later file goes by its own statement",
		steps: []step{closedThesis, edit(request{Access: didl.Open}), document(2021, reeds, file("a.pdf", closed), file("data.zip", closed))},
		files: "a.pdf open, data.zip closed",
	}, {
		rule:  "so does other content under the same name",
		steps: []step{closedThesis, edit(request{Access: didl.Open}), document(2021, reeds, file("a.pdf=publisher's", closed))},
		files: "a.pdf closed",
	}, {
		rule:  "a decision that only loosens is one that opens",
		steps: []step{flags(closedThesis, request{Embargo: year(2090)}), edit(request{Only: []string{"a.pdf"}, Access: didl.Restricted, Embargo: year(2040)}), document(2021, reeds, file("a.pdf=second", closed))},
		files: "a.pdf closed from 2090",
	}, {
		rule:  "a name that was closed stays so when the source's file comes back",
		steps: []step{thesis, edit(request{Access: didl.Open}), edit(request{Add: files("a.pdf=mine"), Access: didl.Restricted}), edit(request{Reset: []string{"files"}})},
		files: "a.pdf restricted, b.pdf open",
	}, {
		rule:  "an embargo that has ended does not end a later file's",
		steps: []step{flags(document(2020, reeds, file("a.pdf", open)), request{Embargo: year(2031)}), passTo(2035), document(2034, reeds, file("a.pdf", open), file("b.pdf", openFrom(2036)))},
		files: "a.pdf open, b.pdf open from 2036",
	}, {
		rule:  "an unchanged cell that says open does not undo a later closing",
		steps: []step{row("works", reeds, fileCell("a.pdf"), accessCell(open)), edit(request{Access: didl.Closed}), row("works", reeds, fileCell("a.pdf"), accessCell(open))},
		files: "a.pdf closed",
	}, {
		rule:  "open rights do not speak for a file that the operator brings",
		steps: []step{document(2020, openRights, file("a.pdf", restricted)), edit(request{Add: files("b.pdf")})},
		files: "a.pdf restricted, b.pdf restricted",
	}, {
		rule:  "one that closes covers later files too",
		steps: []step{thesis, edit(request{Access: didl.Restricted}), document(2021, reeds, file("a.pdf", open), file("b.pdf", closed), file("c.pdf", open), file("d.pdf", closed))},
		files: "a.pdf restricted, b.pdf restricted, c.pdf restricted, d.pdf closed",
	}, {
		rule:     "and a file that was away",
		steps:    []step{flags(closedThesis, request{Access: didl.Closed, Embargo: year(2040)}), document(2021, reeds), edit(request{Embargo: year(2090)}), document(2022, reeds, file("a.pdf", open))},
		files:    "a.pdf closed from 2090",
		findings: []string{"edit-outlasts"},
	}, {
		rule:  "and so does an embargo",
		steps: []step{document(2020, reeds), edit(request{Embargo: year(2040)}), document(2021, reeds, file("a.pdf", open))},
		files: "a.pdf open from 2040",
	}, {
		rule:  "one that closes a single file covers its next content",
		steps: []step{thesis, edit(request{Only: []string{"a.pdf"}, Access: didl.Closed}), document(2021, reeds, file("a.pdf=second", open), file("b.pdf", closed))},
		files: "a.pdf closed, b.pdf closed",
	}})
}

func TestDoubtCloses(t *testing.T) {
	inWords := document(2020, withRights("rights: Under embargo for two years"), file("a.pdf", silent))
	tell(t, []story{{
		rule:     "an access term that is not understood",
		steps:    []step{document(2020, withRights("rights: info:eu-repo/semantics/campusAccess"), file("a.pdf", silent))},
		files:    "a.pdf closed",
		findings: []string{"unknown-access"},
	}, {
		rule:     "words that are not understood, where only access is stated",
		steps:    []step{document(2020, withRights("rights: Campus only; kind=access"), file("a.pdf", silent))},
		files:    "a.pdf closed",
		findings: []string{"unknown-access"},
	}, {
		rule:  "but not a plain statement of rights, or words that say there is no restriction",
		steps: []step{document(2020, withRights("rights: All rights reserved || No known restrictions; kind=access"), file("a.pdf", silent))},
		files: "a.pdf open",
	}, {
		rule:     "words that mean an embargo",
		steps:    []step{document(2020, withRights("rights: Not available until 2099"), file("a.pdf", silent))},
		files:    "a.pdf closed",
		findings: []string{"embargo-without-date"},
	}, {
		rule:     "an embargo that is only in words",
		steps:    []step{inWords},
		files:    "a.pdf closed",
		findings: []string{"embargo-without-date"},
	}, {
		rule:  "but not words that say there is none",
		steps: []step{document(2020, withRights("rights: No embargo"), file("a.pdf", silent))},
		files: "a.pdf open",
	}, {
		rule:  "a cell whose value cannot be known",
		steps: []step{row("works", reeds, fileCell("a.pdf"), accessCell(open)), row("works", reeds, fileCell("a.pdf"), accessCell(gibberish))},
		files: "a.pdf closed",
	}, {
		rule:     "giving the date ends the doubt",
		steps:    []step{inWords, edit(request{Embargo: year(2040)})},
		files:    "a.pdf open from 2040",
		findings: opened,
	}, {
		rule:     "and so does the source giving it",
		steps:    []step{document(2020, reeds, file("a.pdf", undated)), document(2021, reeds, file("a.pdf", openFrom(2040)))},
		files:    "a.pdf open from 2040",
		findings: opened,
	}, {
		rule:     "giving the level ends the doubt",
		steps:    []step{document(2020, reeds, file("a.pdf", gibberish)), edit(request{Access: didl.Restricted})},
		files:    "a.pdf restricted",
		findings: opened,
	}, {
		rule:     "and leaves the work's embargo",
		steps:    []step{flags(document(2020, reeds), request{Embargo: year(2040)}), document(2021, reeds, file("a.pdf", undated)), edit(request{Access: didl.Open})},
		files:    "a.pdf open from 2040",
		findings: opened,
	}, {
		rule:  "a date does not end a doubt about the level",
		steps: []step{document(2020, reeds, file("a.pdf", gibberish)), edit(request{Embargo: year(2031)}), passTo(2035)},
		files: "a.pdf closed",
	}})
}

func TestWhenAnEmbargoEndsAFileTakesItsOwnLevel(t *testing.T) {
	embargoed := document(2020, reeds, file("a.pdf", closedBeside(2040)))
	tell(t, []story{
		{rule: "which may be closed", steps: []step{thesis, edit(request{Embargo: year(2040)}), passTo(2041)}, files: "a.pdf open, b.pdf closed"},
		{rule: "ending an embargo leaves a file that has none", steps: []step{thesis, edit(request{Embargo: year(2030)})}, effect: "unchanged"},
		{rule: "ClosedAccess beside a date that lies ahead is the embargo", steps: []step{embargoed}, files: "a.pdf open from 2040"},
		{rule: "and the same document still means that afterwards", steps: []step{embargoed, passTo(2041), embargoed}, effect: "unchanged", files: "a.pdf open"},
		{rule: "but not one that was written afterwards", steps: []step{embargoed, passTo(2042), document(2041, reeds, file("a.pdf", closedBeside(2040)))}, files: "a.pdf closed"},
		{rule: "ClosedAccess beside a date that has passed is closed", steps: []step{document(2020, reeds, file("a.pdf", closedBeside(2025)))}, files: "a.pdf closed"},
	})
}

func TestAnArchiveIsNeverMoreOpenThanAFileInIt(t *testing.T) {
	archive := model.File{Path: "all.zip", SHA256: "zip", Archive: true}
	presentation := cinemaPackage("list", file("show.mpd", silent), archive)
	tell(t, []story{
		{rule: "when that is closed", steps: []step{presentation, edit(request{Only: []string{"show.mpd"}, Access: didl.Closed})}, files: "show.mpd closed, all.zip closed"},
		{rule: "whatever the operator says of the archive", steps: []step{flags(presentation, request{Embargo: year(2040)}), edit(request{Only: []string{"all.zip"}, Embargo: year(2029)})}, files: "show.mpd open from 2040, all.zip open from 2040", findings: []string{"access-kept"}},
	})
}

func TestXMLThatWasClosedDoesNotComeBackAsMetadata(t *testing.T) {
	const data = `<data xmlns="urn:example">Secret</data>`
	asMetadata := func(modified int) step {
		return with(document(modified, reeds, file("a.pdf", open)), func(s *model.Submission) {
			doc := *s.Content.(*model.Document)
			doc.Records = append(doc.Records, metadata.Record{Namespace: "urn:example", XML: data})
			s.Content = &doc
		})
	}
	asFile := document(2021, reeds, file("a.pdf", open), file(fmt.Sprintf("data.xml=%x", sha256.Sum256([]byte(data))), closed))
	for rule, steps := range map[string][]step{"by silence": {asFile, asMetadata(2022)}, "by going back": {asMetadata(2020), asFile, revertTo(1)}} {
		w, last := play(t, steps...)
		assert.NotContains(t, fmt.Sprint(w.work.Served.Metadata), "Secret", rule)
		assert.Contains(t, codesOf(last.Findings), "access-kept", rule)
	}
	_, last := play(t, asMetadata(2020), edit(request{Access: didl.Closed}))
	assert.Equal(t, []string{"access-kept"}, codesOf(last.Findings), "closing a work does not reach its metadata, and a warning says so")
}
