package mirror

import (
	"cmp"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/mediatype"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// LeadsOf returns the leads in a description. An address among the related things is
// followed only on the host of the source or of the work's own addresses, because it may be that of another work.
func (d *Downloader) LeadsOf(description *metadata.Description, startPage string) (leads model.Leads) {
	own := webAddresses(append([]string{startPage}, metadata.Values(description.Identifiers)...))
	isNear := func(u *url.URL) bool {
		return strings.EqualFold(u.Hostname(), d.session.Origin.Hostname()) || slices.ContainsFunc(own, func(o *url.URL) bool { return o.Host == u.Host && !isResolver(o) })
	}
	var related []string
	for _, id := range description.Related {
		if id.Relation == "" || strings.EqualFold(id.Relation, "hasFormat") {
			related = append(related, id.Value)
		}
	}
	var pages []*url.URL
	for i, u := range append(slices.Clone(own), webAddresses(related)...) {
		switch isOwn := i < len(own); {
		case metadata.LooksLikeAccessory(u.String()), !isOwn && (!isNear(u) || isResolver(u)):
		case metadata.LooksLikeFile(u.String()) && !isResolver(u):
			leads.Files = append(leads.Files, u.String())
		case isOwn || len(pages) == 0 && len(leads.Files) > 0: // EPrints has the file as the identifier, and its page as a relation.
			pages = append(pages, u)
		}
	}
	// A DOI often leads to the publisher, so it comes last.
	rank := func(u *url.URL) int {
		switch {
		case u.String() == startPage || strings.EqualFold(u.Hostname(), d.session.Origin.Hostname()):
			return 0
		case identifier.Parse(u.String()).Scheme == identifier.DOI:
			return 3
		case isResolver(u):
			return 1
		}
		return 2
	}
	if len(pages) > 0 {
		leads.Page = slices.MinFunc(pages, func(a, b *url.URL) int { return cmp.Compare(rank(a), rank(b)) }).String()
	}
	return leads
}

// Links returns addresses as linked files, each once.
func Links(addresses []string) (files []model.File) {
	for _, u := range webAddresses(addresses) {
		files = appendLink(files, u, "")
	}
	return files
}

func isResolver(u *url.URL) bool {
	scheme := identifier.Parse(u.String()).Scheme
	return scheme == identifier.DOI || scheme == identifier.Handle
}

func webAddresses(texts []string) (addresses []*url.URL) {
	for _, text := range texts {
		if !identifier.IsWebAddress(text) {
			continue
		}
		if u, err := url.Parse(xmlio.CleanURI(text)); err == nil && u.Host != "" {
			addresses = append(addresses, u)
		}
	}
	return addresses
}

func appendLink(files []model.File, u *url.URL, mediaType string) []model.File {
	address := *u
	address.Fragment, address.RawFragment = "", ""
	f := model.File{URL: xmlio.CleanURI(address.String()), MediaType: mediatype.OfLink(mediaType, path.Base(u.Path), "")}
	if !identifier.IsWebAddress(f.URL) || len(files) >= maxFoundFiles || slices.ContainsFunc(files, func(other model.File) bool { return other.URL == f.URL }) {
		return files
	}
	return append(files, f)
}

// maxFoundFiles bounds what one page can have downloaded.
const maxFoundFiles = 10_000

// FilesOnPage returns the files that a start page names: first its Signposting items, and then its citation_pdf_url.
// An address that turns out to be no page but a document is that file.
func (d *Downloader) FilesOnPage(address string) (kinds [][]model.File, err error) {
	var links pageLinks
	err = d.getInTurn(address, func(response *http.Response) (err error) {
		links, err = readPage(response)
		return err
	})
	if err == nil && len(links.items) == 0 && links.linkset != nil {
		err = d.getInTurn(links.linkset.String(), links.readLinkset)
	}
	if err != nil && len(links.pdfs) == 0 {
		return nil, err
	}
	if links.ownType != "" {
		u, _ := url.Parse(address) // It was just fetched.
		return append(kinds, appendLink(nil, u, links.ownType)), nil
	}
	for _, candidates := range [][]link{links.items, links.pdfs} {
		var files []model.File
		for _, item := range candidates {
			if !metadata.LooksLikeAccessory(item.target.String()) && !strings.Contains(item.mediaType, "html") {
				files = appendLink(files, item.target, item.mediaType)
			}
		}
		kinds = append(kinds, files)
	}
	return kinds, nil
}
