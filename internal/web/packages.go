package web

import (
	"context"
	"html/template"
	"slices"

	"sheaf/didl"
	"sheaf/internal/base/svg"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata/inventory"
	"sheaf/store"
)

// packageView is a package's facts with the addresses of its files, as far as anyone may have them.
type packageView struct {
	*inventory.Facts
	ManifestURL           string
	SlideURLs             []string
	AudioURL, CaptionsURL string
	SceneSVG              template.HTML
}

func (s *Server) packageView(ctx context.Context, r *store.Record) (*packageView, error) {
	facts := inventory.Of(&r.Work)
	if facts == nil {
		return nil, nil
	}
	public, now := map[string]*didl.File{}, s.store.Clock()
	for i, f := range r.Work.Files {
		if f.Path != "" && f.AccessAt(now) == didl.Open {
			public[f.Path] = &r.Work.Files[i]
		}
	}
	address := func(path string) string {
		if f := public[path]; f != nil {
			return fileAddress(s.site.Root+"/works/"+r.UUID+"/files/", f)
		}
		return ""
	}
	v := &packageView{Facts: facts, AudioURL: address(facts.Audio), CaptionsURL: address(facts.Captions)}
	for _, slide := range facts.Slides {
		v.SlideURLs = append(v.SlideURLs, address(slide.Path))
	}
	if i := slices.IndexFunc(r.Work.Files, func(f didl.File) bool { return f.MediaType == "application/dash+xml" }); i >= 0 {
		v.ManifestURL = r.Work.Files[i].Location(s.feed.FileBase(r))
	}
	if public[facts.Scene] == nil {
		return v, nil
	}
	content, err := s.store.OpenBlob(ctx, public[facts.Scene].SHA256)
	if err != nil {
		return nil, err
	}
	defer content.Close()
	// The facts and the file may come from anyone, so the scene is rebuilt again before it goes into the page.
	if doc, err := xmlio.Read(content); err == nil {
		v.SceneSVG = template.HTML(svg.Rebuild(doc.Root, address))
	}
	return v, nil
}
