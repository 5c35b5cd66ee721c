package main

import (
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/harvest"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrelease"
	"sheaf/internal/dev/testrepo"
	"sheaf/internal/feed"
)

// upgradeTrial is a repository that a release has filled, backed up and exported, and that the present program then opened.
type upgradeTrial struct {
	released      *filledRepository
	present       installation
	backup, bags  string
	progress      string // what the first command said
	before, after *repositoryView
}

func newUpgradeTrial(t *testing.T, program string) *upgradeTrial {
	u := &upgradeTrial{released: fillRepository(t, program), backup: t.TempDir(), bags: t.TempDir()}
	u.before = viewOf(t, u.released.installation, u.released.tokens)
	u.released.run(t, "backup", u.backup)
	u.released.run(t, "export", "--all", "--to", u.bags)
	time.Sleep(time.Second) // Datestamps count whole seconds.

	u.present = u.released.upgraded()
	progress, err := u.present.command(t, "sets").CombinedOutput()
	require.NoError(t, err, string(progress))
	u.progress, u.after = string(progress), viewOf(t, u.present, u.released.tokens)
	return u
}

func TestWhatAReleaseStoredKeepsWorking(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds each release")
	}
	for _, commit := range testrelease.Commits(t) {
		t.Run(commit[:7], func(t *testing.T) {
			program := testrelease.Build(t, commit)
			u := newUpgradeTrial(t, program)
			t.Run("progress is shown once", u.showsProgress)
			t.Run("the release refuses the new format", u.isRefusedByTheRelease)
			t.Run("works, files, access, identifiers, sets and history stay", u.keepsEverything)
			t.Run("just what is served differently gets a new datestamp", u.restampsWhatDiffers)
			t.Run("a half-read list goes on", u.resumesAList)
			t.Run("closed XML is no longer served as metadata", u.withholdsClosedXML)
			t.Run("the backup restores", u.restoresTheBackup)
			t.Run("the bags fill an empty repository", u.fillsAnotherFromBags)
			t.Run("the bags change nothing here", u.knowsItsBags)
			t.Run("decisions have become edits", u.showsDecisionsAsEdits)
			t.Run("without the edits the source speaks again", u.letsTheSourceSpeak)
			t.Run("the same inputs change nothing", u.knowsItsInputs)
			// These come last, because they change the repository.
			t.Run("decisions outlast a changed source", u.keepsDecisionsOverNewStatements)
			t.Run("an edited sheet updates its works", u.takesAnEditedSheet)
			t.Run("an earlier version can be brought back", u.revertsAndRevives)
			t.Run("the mirror goes on", u.continuesTheMirror)
			t.Run("the write token deposits", u.takesADeposit)
			t.Run("the backup folder takes the next backup", u.continuesTheBackup)
			t.Run("a killed upgrade changes nothing", func(t *testing.T) { killUpgrades(t, program) })
		})
	}
}

func (u *upgradeTrial) showsProgress(t *testing.T) {
	assert.Contains(t, u.progress, "Upgrading the repository's format")
	assert.Contains(t, u.progress, fmt.Sprintf("Upgraded %d of %[1]d", len(u.before.works)))
	again, err := u.present.command(t, "sets").CombinedOutput()
	require.NoError(t, err)
	assert.NotContains(t, string(again), "Upgrad")
}

func (u *upgradeTrial) isRefusedByTheRelease(t *testing.T) {
	complaint, err := u.released.command(t, "list").CombinedOutput()
	require.Error(t, err)
	assert.Contains(t, string(complaint), "written by a newer Sheaf")
}

func (u *upgradeTrial) keepsEverything(t *testing.T) {
	u.before.assertKeptIn(t, u.after)
	u.present.serving(t, func(s site) {
		assert.Contains(t, s.get(t, "/search?q=marsh", "").Body, "Reeds and the tide")
		assert.Equal(t, http.StatusUnauthorized, s.get(t, detailsOf(t, u.present, decidedWork).ObjectFiles[0].URL, "").Status)
	})
}

func (u *upgradeTrial) restampsWhatDiffers(t *testing.T) {
	rewritten := u.before.assertRestampedIn(t, u.after)
	require.NotEmpty(t, rewritten, "the inputs should include some that are now written differently")
	unchanged := slices.DeleteFunc(slices.Clone(u.before.works), func(w feed.Summary) bool { return w.Deleted || slices.Contains(rewritten, w.OAIIdentifier) })
	assert.NotEmpty(t, unchanged, "the inputs should include some that are written as they were")
	u.present.serving(t, func(s site) {
		since := s.list(t, "metadataPrefix=oai_dc&from="+u.before.firstPage.ResponseDate)
		assert.Subset(t, slices.Collect(maps.Keys(since)), rewritten)
	})
}

func (u *upgradeTrial) resumesAList(t *testing.T) {
	require.NotEmpty(t, u.before.firstPage.Token)
	u.present.serving(t, func(s site) {
		harvested := s.list(t, "resumptionToken="+url.QueryEscape(u.before.firstPage.Token))
		for _, r := range u.before.firstPage.Records {
			if _, again := harvested[r.Identifier]; !again {
				harvested[r.Identifier] = u.before.records["didl"][r.Identifier]
			}
		}
		assert.Equal(t, u.after.records["didl"], harvested)
	})
}

func (u *upgradeTrial) withholdsClosedXML(t *testing.T) {
	id := detailsOf(t, u.present, withheldWork).OAIIdentifier
	require.Contains(t, u.before.records["didl"][id].withoutDatestamp, withheldText)
	for prefix, records := range u.after.records {
		assert.NotContains(t, records[id].withoutDatestamp, withheldText, prefix)
	}
	assert.Contains(t, u.present.run(t, "show", withheldWork, "--original"), withheldText)
	assert.Regexp(t, `file .*: \(none\) -> .*, closed`, u.present.run(t, "ingest", "--dry-run", u.released.input("withheld")))
	leaked := regexp.MustCompile(`(?s)<didl:DIDL.*</didl:DIDL>`).FindString(u.before.records["didl"][id].withoutDatestamp)
	assert.Contains(t, u.present.run(t, "ingest", "--dry-run", "--json", testenv.Files(t, "own.xml", leaked)), "access-kept", "the release's own record must not bring it back")
}

func (u *upgradeTrial) restoresTheBackup(t *testing.T) {
	restored := install(t, "sheaf")
	restored.run(t, "restore", u.backup)
	view := viewOf(t, restored, u.released.tokens)
	u.before.assertKeptIn(t, view)
	u.before.assertRestampedIn(t, view)
	assert.Contains(t, restored.run(t, "audit"), " 0 problems")
}

func (u *upgradeTrial) fillsAnotherFromBags(t *testing.T) {
	other := install(t, "sheaf")
	other.run(t, "ingest", u.bags)
	token := strings.TrimSpace(other.run(t, "token", "create", "--scope", "read"))
	other.serving(t, func(s site) {
		for _, was := range u.before.works {
			if was.Deleted {
				continue
			}
			now := detailsOf(t, other, was.UUID).Summary
			now.Version, now.Datestamp, now.Modified = was.Version, was.Datestamp, was.Modified
			was.Sets = detailsOf(t, u.present, was.UUID).Sets // The guidelines decide on two of them.
			for i := range now.ObjectFiles {
				now.ObjectFiles[i].Version = "" // The release did not list it.
			}
			assert.Equal(t, was, now)
			for _, address := range hostedAddresses(was) {
				assert.Equal(t, u.before.responses["anyone gets "+address], s.get(t, address, ""), address)
				assert.Equal(t, u.before.responses["a reader gets "+address], s.get(t, address, token), address)
			}
		}
	})
	assert.Equal(t, editsOf(t, u.present, decidedWork), editsOf(t, other, decidedWork))
	assert.NotContains(t, other.run(t, "show", withheldWork, "--format", "didl"), withheldText)
	assert.Contains(t, other.run(t, "show", withheldWork, "--original"), withheldText)
	assertChangesNothing(t, other, "ingest", u.bags)
}

func (u *upgradeTrial) knowsItsBags(t *testing.T) {
	assertChangesNothing(t, u.present, "ingest", u.bags)
}

func (u *upgradeTrial) showsDecisionsAsEdits(t *testing.T) {
	for id, edits := range map[string][]string{
		decidedWork:           {"title: The operator's title", "creator: Voorbeeld, Zoë", "sets: in chosen", "access: restricted", "embargo: 2099-06-30"},
		amendedWork:           {"description: An abstract from the operator", "access: closed"},
		openedWork:            {"access: open"},
		mirroredWork:          {"sets: in partners"},
		nbn + "levels":        nil,
		nbn + "sample-thesis": nil,
	} {
		assert.ElementsMatch(t, edits, editsOf(t, u.present, id), id)
	}
	assert.Subset(t, editsOf(t, u.present, addedWork), []string{"sets: in articles", "embargo: 2099-01-01"})
}

func (u *upgradeTrial) letsTheSourceSpeak(t *testing.T) {
	assert.Contains(t, u.present.run(t, "edit", decidedWork, "--reset", "title", "--dry-run"), "-> The source's title")
	assert.Contains(t, u.present.run(t, "edit", openedWork, "--reset", "access", "--dry-run"), "open -> closed")
	assert.Contains(t, u.present.run(t, "edit", earlyWork, "--reset", "embargo", "--dry-run"), "-> open from 2099-01-01")
}

func (u *upgradeTrial) knowsItsInputs(t *testing.T) {
	for _, command := range u.released.repeatable {
		assertChangesNothing(t, u.present, command...)
	}
	assertChangesNothing(t, u.present, "ingest", u.released.input("2022")) // Older never replaces newer.
}

func (u *upgradeTrial) keepsDecisionsOverNewStatements(t *testing.T) {
	restate := func(id string, file ...string) feed.Details {
		document := strings.Replace(testrepo.DIDL(id, "A new title", testrepo.File("new.pdf", file...)), "2020-", "2025-", 1)
		u.present.run(t, "ingest", testenv.Files(t, "work.xml", document, "new.pdf", "%PDF new "+id))
		work := detailsOf(t, u.present, id)
		require.Len(t, work.ObjectFiles, 1)
		require.Equal(t, "new.pdf", filepath.Base(work.ObjectFiles[0].URL))
		return work
	}
	decided := restate(decidedWork)
	assert.Equal(t, "The operator's title", decided.Title)
	assert.Contains(t, decided.Sets, "chosen")
	assert.Equal(t, didl.Restricted, decided.ObjectFiles[0].Access)
	assert.Equal(t, "2099-06-30", decided.ObjectFiles[0].Embargo)

	amended := restate(amendedWork)
	assert.Equal(t, "A new title", amended.Title)
	assert.Equal(t, didl.Closed, amended.ObjectFiles[0].Access)
	assert.Contains(t, u.present.run(t, "show", amendedWork, "--format", "oai_dc"), "An abstract from the operator")

	// A decision that opens covers only the files that were there.
	assert.Equal(t, didl.Closed, restate(openedWork, closedAccess).ObjectFiles[0].Access)
	// Silence never opens.
	assert.Equal(t, didl.Closed, restate(nbn + "levels").ObjectFiles[0].Access)
}

func (u *upgradeTrial) takesAnEditedSheet(t *testing.T) {
	u.present.run(t, "ingest", testenv.Files(t, "access.csv", "identifier,title\n"+rowWork+",Sluices by day\n"))
	row := detailsOf(t, u.present, rowWork)
	assert.Equal(t, "Sluices by day", row.Title)
	assert.Equal(t, []string{"Sample, Ada"}, row.Creators)
	assert.Contains(t, row.Sets, "reports:sluices")
	require.Len(t, row.ObjectFiles, 1)
	assert.Equal(t, didl.Restricted, row.ObjectFiles[0].Access)
}

func (u *upgradeTrial) revertsAndRevives(t *testing.T) {
	u.present.run(t, "edit", revisedWork, "--revert", "1")
	u.present.run(t, "edit", deletedWork, "--revive")
	assert.Equal(t, "The draft of 2021", detailsOf(t, u.present, revisedWork).Title)
	u.present.serving(t, func(s site) {
		assert.Equal(t, "%PDF of 2021", s.get(t, detailsOf(t, u.present, revisedWork).ObjectFiles[0].URL, "").Body)
		assert.Equal(t, "%PDF stated/deleted", s.get(t, detailsOf(t, u.present, deletedWork).ObjectFiles[0].URL, "").Body)
	})
}

func (u *upgradeTrial) continuesTheMirror(t *testing.T) {
	source := u.released.source
	source.Advance(time.Hour)
	source.Put(harvest.Options{}, "work.xml", testrepo.DIDL(mirroredWork, "Corrected there", testrepo.File("a.pdf")), "a.pdf", "%PDF mirrored")
	was := detailsOf(t, u.present, mirroredWork)
	u.present.run(t, "harvest", source.URL+"/oai")
	now := detailsOf(t, u.present, was.UUID)
	assert.Equal(t, "Corrected there", now.Title)
	assert.Equal(t, was.ObjectFiles, now.ObjectFiles)
	assert.Contains(t, now.Sets, "partners")
}

func (u *upgradeTrial) takesADeposit(t *testing.T) {
	u.present.serving(t, func(s site) {
		deposit := func(token string) int {
			return s.send(t, http.MethodPost, "/api/works", token, testrepo.DC("Sent to the API")).Status
		}
		assert.Equal(t, http.StatusUnauthorized, deposit(u.released.tokens.revoked))
		assert.Equal(t, http.StatusForbidden, deposit(u.released.tokens.read))
		assert.Equal(t, http.StatusCreated, deposit(u.released.tokens.write))
	})
}

func (u *upgradeTrial) continuesTheBackup(t *testing.T) {
	assert.Contains(t, u.present.run(t, "audit", "--clean"), " 0 problems")
	u.present.run(t, "backup", u.backup)
	restored := install(t, "sheaf")
	restored.run(t, "restore", u.backup)
	assert.Equal(t, listedWorks(t, u.present), listedWorks(t, restored))
}

func detailsOf(t *testing.T, in installation, id string) feed.Details {
	t.Helper()
	return jsonLines[feed.Details](t, in.run(t, "show", "--json", id))[0]
}

func editsOf(t *testing.T, in installation, id string) (edits []string) {
	t.Helper()
	for _, edit := range detailsOf(t, in, id).Edits {
		edits = append(edits, edit.Field+": "+edit.Value)
	}
	return edits
}

// assertChangesNothing runs a command that takes in works, all of which the repository should have already.
func assertChangesNothing(t *testing.T, in installation, command ...string) {
	t.Helper()
	before := listedWorks(t, in)
	for _, result := range jsonLines[harvest.Result](t, in.run(t, append(command, "--json")...)) {
		assert.Equal(t, harvest.Unchanged, result.Status, "%v: %s: %v", command, result.ID, result.Changes)
		assert.NotContains(t, testrepo.Codes(result), "edit-outlasts", "%v: %s: the source has not changed", command, result.ID)
	}
	assert.True(t, assert.ObjectsAreEqual(before, listedWorks(t, in)), "%v changed the list of works", command)
}
