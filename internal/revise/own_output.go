package revise

import (
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"sheaf/didl"
	"sheaf/internal/guideline"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// ownLink matches the address of a work's page or hosted file in any Sheaf.
var ownLink = regexp.MustCompile(`/works/([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})(?:/files/([^?#]+))?$`)

func parseOwnLink(address string) (uuid, path string) {
	if !strings.Contains(address, "/works/") {
		return "", ""
	}
	match := ownLink.FindStringSubmatch(address)
	if match == nil {
		return "", ""
	}
	path, _ = url.PathUnescape(match[2]) // A path that Sheaf wrote can be decoded.
	return match[1], path
}

// ownName matches the ways to name a work by a UUID of Sheaf's: bare, as a URN or an OAI identifier, or as its page.
var ownName = regexp.MustCompile(`^(?:|urn:uuid:|oai:[^:]+:|https?://.*/works/)([0-9a-f]{8}-[0-9a-f]{4}-7[0-9a-f]{3}-[0-9a-f]{4}-[0-9a-f]{12})/?$`)

func uuidIn(name string) string {
	if match := ownName.FindStringSubmatch(strings.ToLower(name)); match != nil {
		return match[1]
	}
	return ""
}

// TombstoneUUID returns the UUID in another Sheaf's deleted record, or "". The tombstone of a work that was never here
// takes it over, because a deleted record has no provenance, and two mirrors would otherwise pass it back and forth for ever.
func TombstoneUUID(s *model.Submission) string {
	if _, deleted := s.Content.(*model.Deletion); deleted && s.Claim.Header != nil {
		return uuidIn(s.Claim.Header.Record)
	}
	return ""
}

// LinkedUUIDs returns the works that a submission may be Sheaf's own output of. A record under a header
// shows that by an OAI identifier with oaiPrefix, a document by its links, and a row by its identifier.
func LinkedUUIDs(s *model.Submission, oaiPrefix string) (uuids []string) {
	add := func(uuid string) {
		if uuid != "" && len(uuids) < 4 && !slices.Contains(uuids, uuid) {
			uuids = append(uuids, uuid)
		}
	}
	if h := s.Claim.Header; h != nil {
		for _, id := range append(metadata.OriginIdentifiers(h.Origin.Earlier), h.Record) {
			if uuid, ours := strings.CutPrefix(id, oaiPrefix); ours {
				add(uuid)
			}
		}
		add(TombstoneUUID(s))
		return uuids
	}
	if row, ok := s.Content.(*model.Row); ok {
		for _, id := range row.Description.Values.Identifiers {
			add(uuidIn(id.Value))
		}
	}
	if doc, ok := s.Content.(*model.Document); ok {
		links := append(metadata.Values(doc.Description.Values.Identifiers), doc.StartPage)
		for i := range doc.Files {
			links = append(links, doc.Files[i].URL)
		}
		for _, link := range links {
			uuid, _ := parseOwnLink(link)
			add(uuid)
		}
	}
	return uuids
}

func (r *revision) isOwnPage(address string) bool {
	uuid, _ := parseOwnLink(address)
	return uuid == r.before.UUID && r.submission.Claim.Header == nil
}

// ownPath returns the path of the work's hosted file that an address leads to, or "".
func (r *revision) ownPath(address string) string {
	if uuid, path := parseOwnLink(address); uuid == r.before.UUID && r.submission.Claim.Header == nil {
		return path
	}
	return ""
}

// isOwnOutput reports whether a document is what Sheaf serves or once served for the work.
func (r *revision) isOwnOutput(doc *model.Document) bool {
	if r.isNew() || r.submission.Claim.Header != nil {
		return false
	}
	return r.anyVersion(func(version *model.Work) bool { return isOutputOf(version, doc) })
}

func (r *revision) anyVersion(holds func(*model.Work) bool) bool {
	return holds(r.before) || slices.ContainsFunc(r.Earlier, holds)
}

const ownOutput = "this is Sheaf's own record of the work, so it changes nothing"

// noteOwnRecord reports a record that has, or once had, an OAI identifier of this repository.
// If it still has that and says something else, it is from a copy of this repository that has gone its own way.
func (r *revision) noteOwnRecord(h *model.Header) {
	wasServed := r.anyVersion(func(version *model.Work) bool {
		if doc, ok := r.submission.Content.(*model.Document); ok {
			return isOutputOf(version, doc)
		}
		return version.State != model.Live
	})
	if wasServed || !strings.HasSuffix(h.Record, r.before.UUID) {
		r.findings.Infof("own-output", 0, ownOutput)
		return
	}
	r.findings.Warnf("own-output", 0, "the record has the UUID of this repository's work %s and says something else, and is not taken; if its source has the same repository_identifier, give each its own", r.before.Served.Identifier)
}

// MayBeOwnOutput reports whether a submission has a mark of what Sheaf serves for a work. linked is from [LinkedUUIDs].
func MayBeOwnOutput(s *model.Submission, w *model.Work, linked []string) bool {
	doc, isDocument := s.Content.(*model.Document)
	return slices.Contains(linked, w.UUID) || isDocument && s.Claim.Header == nil && (isDerivedMODS(doc) || mayBeServedWithoutLinks(w, doc))
}

// mayBeServedWithoutLinks reports whether a document is Dublin Core as OpenAIRE wants it, for a work whose oai_dc needs no link of Sheaf's.
func mayBeServedWithoutLinks(w *model.Work, doc *model.Document) bool {
	return len(w.Served.Files) == 0 && doc.Scope == model.DescriptionOnly && len(doc.Records) > 0 && !lacksDublinCore(doc.Records) &&
		len(doc.Description.Values.Leading(doc.Records[0].XML)) == 0
}

// isDerivedMODS reports whether a document is a MODS record alone, as Sheaf writes them. That has no links to know it by.
func isDerivedMODS(doc *model.Document) bool {
	return doc.Scope == model.DescriptionOnly && slices.ContainsFunc(doc.Records, func(r metadata.Record) bool { return !r.Derived && metadata.LooksDerived(r.XML) })
}

func isOutputOf(w *model.Work, doc *model.Document) bool {
	facts := FactsOf(&w.Served, &w.Basis)
	standing := guideline.Work{UUID: w.UUID, Served: &w.Served, Facts: &facts, At: w.Saved}
	linksToIt := func(address string) bool {
		uuid, _ := parseOwnLink(address)
		return uuid == w.UUID
	}
	isAdded := func(v metadata.Value) bool {
		isSurrounding := linksToIt(v.Text) || slices.Contains([]string{w.Served.StartPage, w.Served.Identifier, w.Served.NBN}, v.Text)
		return v.Element == metadata.DCIdentifier && isSurrounding || v.Element == metadata.DCFormat && slices.Contains(standing.MediaTypes(), v.Text) ||
			slices.Contains(facts.Leading, metadata.Value{Element: v.Element, Text: v.Text})
	}
	identifiers := metadata.Values(doc.Description.Values.Identifiers)
	// A source's document may say just what is served. It is told from Sheaf's by what only Sheaf adds.
	marked := linksToIt(doc.StartPage) || slices.ContainsFunc(doc.Files, func(f model.File) bool { return linksToIt(f.URL) })
	// MODS has no links of Sheaf's, so that is known only by the edits in it.
	isEditedMODS := len(w.Basis.Edits.Fields) > 0 && lacksDublinCore(doc.Records)
	// The start page is a mark only where Sheaf adds it. A source that sent no Dublin Core names that page itself.
	hasAddedPage := slices.Contains(identifiers, w.Served.StartPage) && (!lacksDublinCore(doc.Records) || !lacksDublinCore(w.Basis.Statement.Records))
	switch {
	case doc.Scope == model.WholeWork:
		// A new public address or an upgrade moves the date of a version.
		dated := doc.Modified.Equal(w.Served.Modified) || marked && doc.Modified.Before(w.Served.Modified)
		marked = marked || !w.Served.Modified.Equal(w.Basis.Statement.Modified)
		if !marked || !dated || !slices.EqualFunc(doc.Files, w.Served.Files, isServedFile) {
			return false
		}
	case len(doc.Records) > described && doc.Records[0].Derived && doc.Records[1].Derived:
		page := slices.IndexFunc(identifiers, linksToIt)
		return page >= 0 && isPublishedAs(standing, w, identifiers[page], doc.Records[described])
	case isDerivedMODS(doc) && slices.ContainsFunc(w.Basis.Statement.Records, func(r metadata.Record) bool { return r.Derived && metadata.LooksDerived(r.XML) }):
	case !slices.ContainsFunc(identifiers, linksToIt) && !hasAddedPage && !isEditedMODS && !hasAdditions(w, standing, doc):
		return false
	case !hasServedRights(w, standing, rightsOf(&doc.Description.Values)):
		return false
	}
	return !slices.ContainsFunc(metadata.Own(doc.Records), func(record metadata.Record) bool {
		return !slices.ContainsFunc(w.Served.Metadata, func(m didl.Metadata) bool {
			return metadata.IsServedAs(metadata.Record{Namespace: m.Namespace, XML: m.XML, URL: m.URL}, record, isAdded)
		})
	})
}

// isPublishedAs reports whether a record is a version as OpenAIRE or DataCite gets it, before or after any of its embargoes.
func isPublishedAs(standing guideline.Work, w *model.Work, page string, record metadata.Record) bool {
	const maxEmbargoes = 10
	d := w.Basis.Description()
	for range maxEmbargoes {
		if standing.Publication(&d, page).IsWrittenAs(record) {
			return true
		}
		if standing.At = standing.NextChange(); standing.At.IsZero() {
			break
		}
	}
	return false
}

// hasAdditions reports whether a document with no link of Sheaf's has all that Sheaf adds to the work's Dublin Core, if that is anything.
func hasAdditions(w *model.Work, standing guideline.Work, doc *model.Document) bool {
	if !mayBeServedWithoutLinks(w, doc) {
		return false
	}
	added, given := slices.Clip(standing.Facts.Leading), metadata.ParseDC(doc.Records[0].XML)
	if model.IsMinted(w.Served.NBN, w.UUID) {
		added = append(added, metadata.Value{Element: metadata.DCIdentifier, Text: w.Served.NBN})
	}
	return len(added) > 0 && !slices.ContainsFunc(added, func(v metadata.Value) bool { return !slices.Contains(given, v) })
}

func lacksDublinCore(records []metadata.Record) bool { return len(records) > 0 && records[0].Derived }

func isServedFile(f model.File, served didl.File) bool {
	_, path := parseOwnLink(f.URL)
	sameFile := f.SHA256 == served.SHA256 && (f.SHA256 != "" || f.URL == served.URL || path == served.Path)
	if f.Stated.Doubt == didl.ClosedOrEmbargoed {
		f.Stated = didl.Terms{Level: didl.Open, Until: f.Stated.Until}
	}
	// DIDL:NL has no place for an embargo after which the file is still not open.
	hidesEmbargo := f.Stated.Until.IsZero() && f.Stated.Level != didl.Open && served.Access != didl.Open && !served.Available.IsZero()
	return sameFile && f.Name == served.Name && f.Description == served.Description && f.Version == served.Version && f.Licence == served.Licence &&
		(f.Remarks == served.Remarks || f.Remarks == "") &&
		(hidesEmbargo || f.Stated == didl.Terms{Level: served.Access, Until: served.Available})
}

// hasServedRights reports whether rights are the work's own, or the term that oai_dc gives for it or for one of its files.
func hasServedRights(w *model.Work, standing guideline.Work, rights didl.Terms) bool {
	if d := w.Basis.Description(); len(w.Served.Files) == 0 {
		return rights == silence || rights == rightsOf(&d) || rights == w.Basis.Access.Rights || rights == didl.Terms{Level: didl.Access(standing.Access().Level)}
	}
	return rights == silence || slices.ContainsFunc(w.Served.Files, func(f didl.File) bool {
		return f.Access == rights.Level && rights.Doubt == "" && (rights.Until.IsZero() || rights.Until.Equal(f.Available.Truncate(24*time.Hour)))
	})
}
