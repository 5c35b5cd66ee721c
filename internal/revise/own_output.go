package revise

import (
	"net/url"
	"regexp"
	"slices"
	"strings"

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
	// Without a sure mark, what was served earlier may be a source that has gone back to it, and that has to be heard.
	return isOutputOf(r.before, doc) || slices.ContainsFunc(r.Earlier, func(version *model.Work) bool { return outputOf(version).isSurely(doc) })
}

func (r *revision) anyVersion(holds func(*model.Work) bool) bool {
	return holds(r.before) || slices.ContainsFunc(r.Earlier, holds)
}

const ownOutput = "this is Sheaf's own record of the work, so it changes nothing"

// noteOwnRecord reports a record that has, or once had, an OAI identifier of this repository.
// If it still has that and says something else, it is from a copy of this repository that has gone its own way.
func (r *revision) noteOwnRecord(h *model.Header) {
	if h.Record == formerOAI(r.before) {
		r.findings.Warnf("own-output", 0, "this work has moved here, so a mirror does not take its record; harvest with --adopt to bring it up to date")
		return
	}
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
