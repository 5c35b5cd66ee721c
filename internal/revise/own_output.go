package revise

import (
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"sheaf/didl"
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

// LinkedUUIDs returns the works that a submission may be Sheaf's own output of. A record
// under a header shows that by an OAI identifier with oaiPrefix, and a document by its links.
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
		return uuids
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
	return slices.ContainsFunc(append([]*model.Work{r.before}, r.Earlier...), func(version *model.Work) bool { return isOutputOf(version, doc) })
}

func isOutputOf(w *model.Work, doc *model.Document) bool {
	linksToIt := func(address string) bool {
		uuid, _ := parseOwnLink(address)
		return uuid == w.UUID
	}
	isSurrounding := func(id string) bool { return linksToIt(id) || id == w.Served.StartPage || id == w.Served.Identifier }
	identifiers := metadata.Values(doc.Description.Values.Identifiers)
	// A source's document may say just what is served. It is told from Sheaf's by what only Sheaf adds.
	marked := linksToIt(doc.StartPage) || slices.ContainsFunc(doc.Files, func(f model.File) bool { return linksToIt(f.URL) })
	switch {
	case doc.Scope == model.WholeWork:
		marked = marked || !w.Served.Modified.Equal(w.Basis.Statement.Modified)
		if !marked || !doc.Modified.Equal(w.Served.Modified) || !slices.EqualFunc(doc.Files, w.Served.Files, isServedFile) {
			return false
		}
	case !slices.ContainsFunc(identifiers, linksToIt) && !slices.Contains(identifiers, w.Served.StartPage) && len(w.Basis.Edits.Fields) == 0:
		return false
	case !hasServedRights(w, rightsOf(&doc.Description.Values)):
		return false
	}
	return !slices.ContainsFunc(metadata.Own(doc.Records), func(record metadata.Record) bool {
		return !slices.ContainsFunc(w.Served.Metadata, func(m didl.Metadata) bool {
			return metadata.IsServedAs(metadata.Record{Namespace: m.Namespace, XML: m.XML, URL: m.URL}, record, isSurrounding)
		})
	})
}

func isServedFile(f model.File, served didl.File) bool {
	_, path := parseOwnLink(f.URL)
	sameFile := f.SHA256 == served.SHA256 && (f.SHA256 != "" || f.URL == served.URL || path == served.Path)
	if f.Stated.Doubt == didl.ClosedOrEmbargoed {
		f.Stated = didl.Terms{Level: didl.Open, Until: f.Stated.Until}
	}
	// DIDL:NL has no place for an embargo after which the file is still not open.
	hidesEmbargo := f.Stated.Until.IsZero() && f.Stated.Level != didl.Open && served.Access != didl.Open && !served.Available.IsZero()
	return sameFile && f.Name == served.Name && f.Description == served.Description && f.Version == served.Version && f.Licence == served.Licence &&
		(hidesEmbargo || f.Stated == didl.Terms{Level: served.Access, Until: served.Available})
}

// hasServedRights reports whether rights are the work's own, or the term that oai_dc gives for one of its files.
func hasServedRights(w *model.Work, rights didl.Terms) bool {
	d := w.Basis.Description()
	return rights == rightsOf(&d) && len(w.Served.Files) == 0 || rights == (didl.Terms{}) || slices.ContainsFunc(w.Served.Files, func(f didl.File) bool {
		return f.Access == rights.Level && rights.Doubt == "" && (rights.Until.IsZero() || rights.Until.Equal(f.Available.Truncate(24*time.Hour)))
	})
}
