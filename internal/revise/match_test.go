package revise_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/internal/base/identifier"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
	"sheaf/internal/revise"
)

// named is a document whose persistent identifier is the best of those in its description.
func named(patch metadata.Patch, names ...string) step {
	return with(document(2020, patch, files(names...)...), func(s *model.Submission) {
		s.Content.(*model.Document).Identifier = identifier.Choose(metadata.Values(patch.Values.Identifiers))
	})
}

func titled(title, identifiers string) step {
	return named(says("title: "+title, "identifier: "+identifiers))
}

func withID(id string, inner step) step {
	return with(inner, func(s *model.Submission) { s.Claim.Given = id })
}

func candidates(t *testing.T, works ...[]step) (all []revise.Candidate) {
	t.Helper()
	for i, steps := range works {
		w, _ := play(t, steps...)
		if i > 0 {
			w.work.UUID = fmt.Sprint("work ", i+1)
		}
		all = append(all, revise.NewCandidate(w.work))
	}
	return all
}

func match(next step, stored []revise.Candidate) (*revise.Candidate, error) {
	s := next(nil)
	identity := s.Identity()
	return revise.Match(s, &identity, stored, revise.LinkedUUIDs(s, "oai:sheaf.example:"))
}

const (
	same    = true
	another = false
)

func TestWhichWorkItIs(t *testing.T) {
	const nbn, doi, isbn = "urn:nbn:nl:ui:99-1", "https://doi.org/10.5555/abc", "urn:isbn:9780306406157"
	cited := func(title, creator, date string) metadata.Patch {
		return says("title: "+title, "creator: "+creator, "date: "+date)
	}
	reeds := cited("Reeds", "Sample, Ada", "2019")
	otherSource := func(s *model.Submission) { s.Claim.Header.Source = "other.example/oai" }
	otherRecord := func(s *model.Submission) { s.Claim.Header.Key, s.Claim.Header.Origin.Identifier = "2", "2" }
	for _, c := range []struct {
		rule         string
		stored, next step
		want         bool
	}{
		{"Sheaf's UUID goes before all else", titled("A", nbn), with(titled("B", nbn+"0"), func(s *model.Submission) { s.Claim.UUID = workUUID }), same},

		{"a header, whatever the record says now", mirrored(2020, titled("A", nbn)), mirrored(2021, titled("B", doi)), same},
		{"another header, whatever the record says", mirrored(2020, titled("A", nbn)), with(mirrored(2020, titled("A", nbn)), otherRecord), another},
		{"a source never overwrites another source's work", mirrored(2020, titled("A", nbn)), with(mirrored(2020, titled("A", nbn)), otherSource), another},
		{"a source never overwrites a deposit", titled("A", nbn), mirrored(2020, titled("A", nbn)), another},
		{"a deposit never overwrites a source's work", mirrored(2020, titled("A", nbn)), titled("A", nbn), another},

		{"--id, by any of the work's identifiers", titled("A", nbn+"||"+doi), withID(doi, titled("B", "")), same},
		{"--id reaches a mirrored work for an edit", mirrored(2020, titled("A", nbn)), withID(nbn, edit(request{Sets: sets("a")})), same},

		{"a URN:NBN", titled("A", nbn), titled("B", nbn), same},
		{"a Dutch URN:NBN in another case", titled("A", "urn:nbn:nl:ui:99-abc"), titled("B", "URN:NBN:NL:UI:99-ABC"), same},
		{"another URN:NBN compares exactly", titled("A", "urn:nbn:de:99-abc"), titled("A", "urn:nbn:de:99-ABC"), another},
		{"a handle, however it is written", titled("A", "hdl:99/1"), titled("B", "https://hdl.handle.net/99/1"), same},
		{"a handle, when the work gains a URN:NBN", titled("A", "hdl:99/1"), titled("B", nbn+"||hdl:99/1"), same},
		{"another URN:NBN, whatever else agrees", named(says("title: A", "identifier: "+nbn), "a.pdf"), named(says("title: A", "identifier: "+nbn+"0"), "a.pdf"), another},

		{"a DOI, in any case", titled("A", doi), titled("B", "doi:10.5555/ABC"), same},
		{"a DOI, as an address without its scheme", titled("A", doi), titled("B", "doi.org/10.5555/abc"), same},
		{"a DOI beside different handles", titled("A", doi+"||hdl:99/1"), titled("A", doi+"||hdl:99/2"), another},
		{"a DOI, where only one has a handle and the titles differ", titled("Book", doi), titled("Chapter", doi+"||hdl:99/1"), another},
		{"a DOI, where only one has a handle and the titles agree", titled("A", doi), titled("A", doi+"||hdl:99/1"), same},
		{"a DOI, where one was given its identifier here and has another title and other files", row("a", says("title: Chapter", "identifier: "+doi), fileCell("a.pdf")), named(says("title: Book", "identifier: "+doi), "b.pdf"), another},
		{"the identifier that its source gives, after an edit replaced that", flags(titled("A", nbn), request{Identifier: new(nbn + "0")}), titled("B", nbn), same},
		{"a row, by any address with Sheaf's UUID", titled("A", nbn), row("a", says("identifier: https://sheaf.example/works/"+workUUID)), same},
		{"a chapter that lists its book's DOI beside its own", titled("Book", doi), titled("Chapter", doi+".1||"+doi), another},
		{"an ISBN and the title", titled("A", isbn), titled("A", "ISBN 978-0-306-40615-7"), same},
		{"an ISBN that chapters share", named(says("title: One", "creator: Sample, Ada", "identifier: "+isbn)), named(says("title: Two", "creator: Example, Ben", "identifier: "+isbn)), another},

		{"the same files and title", named(reeds, "a.pdf"), named(cited("Reeds", "Example, Ben", "2020"), "b.pdf=a.pdf"), same},
		{"the same files, creators and date", named(reeds, "a.pdf"), named(cited("Tides", "Sample, Ada", "2019"), "a.pdf"), same},
		{"the same title, creators, date and file names", named(reeds, "a.pdf"), named(reeds, "a.pdf=second"), same},
		{"the same files alone", named(reeds, "licence.pdf"), named(cited("Tides", "Example, Ben", "2019"), "licence.pdf"), another},
		{"the same title alone", named(says("title: Editorial"), "a.pdf"), named(says("title: Editorial"), "b.pdf"), another},
		{"the same citation with other files", named(reeds, "part-1.pdf"), named(reeds, "part-2.pdf"), another},
		{"the same content, when the work gains its first identifier", named(reeds, "a.pdf"), named(says("title: Reeds", "identifier: "+doi), "a.pdf"), same},
		{"the same content with another DOI", named(says("title: A", "identifier: "+doi), "a.pdf"), named(says("title: A", "identifier: "+doi+"d"), "a.pdf"), another},
	} {
		t.Run(c.rule, func(t *testing.T) {
			found, err := match(c.next, candidates(t, []step{c.stored}))
			require.NoError(t, err)
			assert.Equal(t, c.want, found != nil)
		})
	}
}

func TestAWorkIsComparedAsItIsNow(t *testing.T) {
	stored := candidates(t, []step{row("works", says("title: Draft"), fileCell("a.pdf")), row("works", says("title: Final"), fileCell("b.pdf"))})
	found, err := match(row("more", says("title: Draft"), fileCell("a.pdf")), stored)
	require.NoError(t, err)
	assert.Nil(t, found)
}

func TestWhatADepositOnceSaidIsProofOnlyWithTheSameFiles(t *testing.T) {
	deposit := func(name string) step { return edit(request{Description: says("title: Draft"), Files: files(name)}) }
	stored := candidates(t, []step{deposit("a.pdf=first"), edit(request{Description: says("title: Final")})})
	for name, want := range map[string]bool{"a.pdf=first": same, "a.pdf=other": another} {
		found, err := match(deposit(name), stored)
		require.NoError(t, err)
		assert.Equal(t, want, found != nil, name)
	}
}

func TestWhatFitsTwoWorksIsProofOfNeither(t *testing.T) {
	poem := func(title string) step {
		return named(says("title: "+title, "creator: Sample, Ada", "date: 2019"), "poems.pdf")
	}
	found, err := match(poem("Three"), candidates(t, []step{poem("One")}, []step{poem("Two")}))
	require.NoError(t, err)
	assert.Nil(t, found)
}

func TestAMatchByTitleAndFileNamesAloneGetsAWarning(t *testing.T) {
	for creator, warned := range map[string]bool{"": true, "Sample, Ada": false} {
		facts := says("title: Editorial", "creator: "+creator)
		s := named(facts, "a.pdf=other")(nil)
		findings := revise.WarnOfSlightProof(s, new(s.Identity()), &candidates(t, []step{named(facts, "a.pdf")})[0])
		assert.Equal(t, warned, findings.Has("slight-proof"))
	}
}

func TestAGivenIdentifierTakesADepositFirstAndNeverGuesses(t *testing.T) {
	const doi = "doi:10.5555/abc"
	byID := withID(doi, edit(request{Sets: sets("a")}))
	found, err := match(byID, candidates(t, []step{mirrored(2020, titled("A", doi))}, []step{titled("A", doi)}))
	require.NoError(t, err)
	assert.Equal(t, "work 2", found.UUID)

	_, err = match(byID, candidates(t, []step{titled("One", "hdl:99/1||"+doi)}, []step{titled("Two", "hdl:99/2||"+doi)}))
	assert.ErrorContains(t, err, "several works have the identifier")
}

func TestTheWarningForANewWorkSaysThatItsLikeIsClosedOrPurged(t *testing.T) {
	w, _ := play(t, named(says("title: Tides"), "a.pdf"))
	original := flags(named(says("title: Reeds"), "a.pdf"), request{Access: didl.Closed})
	for words, steps := range map[string][]step{"a file that is closed while these are open": {original}, "which was purged": {original, deletedHere(model.Purged)}} {
		assert.Contains(t, fmt.Sprint(revise.WarnOfResemblance(w.work, candidates(t, steps), w.now)), words)
	}
}

func TestANewWorkThatNearlyMatchesGetsAWarning(t *testing.T) {
	by := func(title string, names ...string) step {
		return named(says("title: "+title, "creator: Sample, Ada", "date: 2019"), names...)
	}
	stored := candidates(t, []step{by("Annual report 2018", "a.pdf")})
	for likeness, next := range map[string]step{
		"has the same title":    by("Annual report 2018", "b.pdf"),
		"has the same files":    named(says("title: Tides"), "a.pdf"),
		"nearly the same title": by("Anual report 2018", "b.pdf"),
		"":                      by("Annual report 2019", "b.pdf"),
	} {
		w, _ := play(t, next)
		findings := revise.WarnOfResemblance(w.work, stored, w.now)
		if likeness == "" {
			assert.Empty(t, findings)
		} else if assert.Len(t, findings, 1, likeness) {
			assert.Contains(t, findings[0].Message, likeness)
			assert.Contains(t, findings[0].Message, stored[0].Served.Identifier)
		}
	}
}
