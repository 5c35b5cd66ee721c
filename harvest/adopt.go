package harvest

import (
	"encoding/json"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/google/uuid"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/oldlink"
	"sheaf/internal/input"
	"sheaf/internal/metadata"
	"sheaf/internal/mirror"
	"sheaf/internal/model"
	"sheaf/store"
)

// adoption is one harvest of a site whose works move here.
type adoption struct {
	site *mirror.Downloader
	host string
	// itemAPI is where DSpace 7 and later give the UUIDs of items, which are in their pages' addresses and in no record.
	itemAPI string
	// failures counts the requests there that have failed since one worked, so that a site with no such API is soon left alone.
	failures atomic.Int32
}

func newAdoption(site *mirror.Downloader, endpoint *url.URL) *adoption {
	a := &adoption{site: site, host: endpoint.Hostname()}
	if root, _, found := strings.Cut(endpoint.Path, "/server/oai/"); found {
		a.itemAPI = (&url.URL{Scheme: endpoint.Scheme, Host: endpoint.Host, Path: root + "/server/api/pid/find"}).String()
	}
	return a
}

// claim makes a reading of the site's record say that its work moves here.
func (a *adoption) claim(reading *input.Reading) {
	s := reading.Submission
	if s == nil || s.Claim.Header == nil {
		return
	}
	former := model.Former{Site: a.host}
	if h := s.Claim.Header; h.Key == h.Record { // Otherwise the record holds several works, and names none of them.
		former.Item, former.OAI = oldlink.OfOAIIdentifier(h.Record), h.Origin.Identifier
	}
	if doc, isDocument := s.Content.(*model.Document); isDocument {
		d := &doc.Description.Values
		for _, file := range reading.LeftOut {
			reading.WarnIfContent(file)
		}
		// The work gets a page here.
		reading.Findings = slices.DeleteFunc(reading.Findings, func(f Finding) bool { return f.Code == "no-start-page" })
		if i := slices.IndexFunc(d.Dates, func(date metadata.Date) bool { return date.Kind == "accessioned" }); i >= 0 {
			former.Accessioned = d.Dates[i].Text
		}
		for _, page := range []string{doc.StartPage, a.site.LeadsOf(d, doc.StartPage).Page} {
			former.Aliases = append(former.Aliases, pageKey(page))
		}
		former.Aliases = append(former.Aliases, a.itemUUID(former.Item))
	}
	s.Claim.Move = &model.Move{Former: former}
}

// pageKey returns the key under which an old address of a work's page is found again, or "" for one at a resolver.
func pageKey(address string) oldlink.Key {
	switch id := identifier.Parse(address); {
	case id.Scheme == identifier.Handle:
		return oldlink.Handle(id.Value)
	case id.Scheme != identifier.URI:
		return ""
	}
	if parsed := oldlink.ParseText(address); parsed.Work != "" && !parsed.IsOfFile() {
		return parsed.Work
	}
	return oldlink.PathText(address)
}

const maxItemFailures = 10

// itemUUID returns the key of the UUID of the item with a handle, or "" if the site does not tell.
func (a *adoption) itemUUID(handle oldlink.Key) oldlink.Key {
	if a.itemAPI == "" || !handle.IsHandle() || a.failures.Load() >= maxItemFailures {
		return ""
	}
	var item struct {
		UUID string `json:"uuid"`
	}
	answer, err := a.site.Peek(a.itemAPI + "?id=" + url.QueryEscape(handle.Identifier()))
	if err != nil || json.Unmarshal(answer, &item) != nil || uuid.Validate(item.UUID) != nil {
		a.failures.Add(1)
		return ""
	}
	a.failures.Store(0)
	return oldlink.Item(item.UUID)
}

// replaceMirror deletes the mirrored copy of a work that an export had brought too, when the record of both is adopted.
func (w *writer) replaceMirror(tx *store.Tx, it *item, work *model.Work) error {
	h := it.Submission.Claim.Header
	if h == nil || it.Submission.Claim.Move == nil {
		return nil
	}
	mirrored, err := tx.ByKey(h.Source, h.Key)
	if err != nil || mirrored == nil || mirrored.UUID == work.UUID {
		return err
	}
	if mirrored.State == store.Live {
		it.Findings.Warnf("mirror-replaced", it.Line, "the work was here twice, from an export and as a mirror; the mirror, %s, is deleted, and any edits of it stay there", mirrored.UUID)
		mirrored.State = store.Deleted
	}
	mirrored.Key = "urn:uuid:" + mirrored.UUID
	return tx.Save(mirrored, store.Change{Event: "deletion", Detail: "replaced by " + work.UUID, SameAssets: true, By: w.opts.By})
}
