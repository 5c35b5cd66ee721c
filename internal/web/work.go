package web

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"sheaf/didl"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/feed"
	"sheaf/internal/metadata"
	"sheaf/store"
)

// shownFiles keeps the page of a work with a hundred thousand files readable.
const shownFiles = 500

type workPage struct {
	page
	Lang, Type, Year string
	OtherTitles      []string
	Creators         []creatorView
	Abstracts        []metadata.Text
	Citation         citation
	Files            []fileView
	MoreFiles        int
	Audited          string // the day
	Damaged          bool
	Details          []detail
	Formats          []link
	Package          *packageView
	Scholar          []link // meta names and their content
	Signposts        []signpost
}

func (workPage) template() string { return "work.html" }

type creatorView struct {
	link
	ORCID, Affiliation string
}

type fileView struct {
	didl.File
	Title, Link string
	LicenceLink link
	Kind        string // such as PDF
	Host        string // where a linked file lies
	Badge       badge
	Public      bool
	Damaged     bool
}

type detail struct {
	Label  string
	Values []link
}

var errGone = echo.NewHTTPError(http.StatusGone, "This work was withdrawn from the repository.")

// liveWork returns the work that a request names, unless it was deleted.
func (s *Server) liveWork(c echo.Context) (*store.Record, error) {
	r, err := s.store.Get(c.Request().Context(), c.Param("uuid"))
	if err == nil && r.State != store.Live {
		return nil, errGone
	}
	return r, err
}

func (s *Server) work(c echo.Context) error {
	ctx := c.Request().Context()
	r, err := s.liveWork(c)
	if err != nil {
		return err
	}
	d, err := s.feed.Describe(ctx, r)
	if err != nil {
		return err
	}
	v := workPage{page: page{Site: s.site, Title: titleOf(d)}, Lang: d.MainTitle().Lang, Type: typeOf(d), Year: yearOf(d), Abstracts: d.Abstracts, Citation: s.cite(r, d)}
	for _, title := range d.Titles {
		if xmlio.OneLine(title.Text) != v.Title {
			v.OtherTitles = append(v.OtherTitles, title.Text)
		}
	}
	for _, creator := range d.Creators {
		v.Creators = append(v.Creators, creatorView{s.searchFor(creator.Name), creator.ORCID, creator.Affiliation})
	}
	fixity, err := s.store.Fixity(ctx, r)
	if err != nil {
		return err
	}
	if v.Damaged = len(fixity.Damaged) > 0; !fixity.Audited.IsZero() {
		v.Audited = day(fixity.Audited)
	}
	for i, f := range r.Work.Files[:min(len(r.Work.Files), shownFiles)] {
		v.Files = append(v.Files, s.fileView(r, &f))
		v.Files[i].Damaged = f.Path != "" && slices.Contains(fixity.Damaged, f.SHA256)
	}
	v.MoreFiles = len(r.Work.Files) - len(v.Files)
	if err := s.describe(ctx, r, d, &v); err != nil {
		return err
	}
	if v.Package, err = s.packageView(ctx, r); err != nil {
		return err
	}
	v.Scholar, v.Signposts = s.scholarTags(r, d), s.signposts(r, d, &v)
	setLinks(c.Response().Header(), v.Signposts)
	return s.render(c, http.StatusOK, v)
}

func (s *Server) fileView(r *store.Record, f *didl.File) fileView {
	now := s.store.Clock()
	v := fileView{Link: fileAddress(s.site.Root+"/works/"+r.UUID+"/files/", f), File: *f, Public: f.AccessAt(now) == didl.Open, LicenceLink: linkIfWeb(f.Licence)}
	name := f.Path
	if u, err := url.Parse(f.URL); name == "" && err == nil {
		name, v.Host = strings.Trim(path.Base(u.Path), "./"), cmp.Or(u.Host, u.Scheme)
	}
	essence, _, _ := strings.Cut(f.MediaType, ";")
	v.Title, v.Kind = cmp.Or(f.Name, name, f.URL), strings.ToUpper(strings.TrimPrefix(path.Ext(name), "."))
	if v.Kind == "" || len(v.Kind) > 4 {
		v.Kind = essence
	}
	var embargoEnd time.Time
	if f.Available.After(now) {
		embargoEnd = f.Available
	}
	v.Badge = badgeOf(string(f.Access), embargoEnd)
	return v
}

func (s *Server) searchFor(text string) link {
	return link{text, s.site.Root + "/search?q=" + url.QueryEscape(`"`+strings.ReplaceAll(text, `"`, " ")+`"`)}
}

func linkIfWeb(text string) link {
	if strings.HasPrefix(xmlio.Scheme(text), "http") && !strings.Contains(text, " ") {
		return link{text, text}
	}
	return link{Name: text}
}

// describe fills in the details, and the links to each format.
func (s *Server) describe(ctx context.Context, r *store.Record, d *metadata.Description, v *workPage) error {
	info, err := s.store.Info(ctx)
	if err != nil {
		return err
	}
	add := func(label string, as func(string) link, texts ...string) {
		row := detail{Label: label}
		for _, text := range texts {
			if value := as(text); text != "" && !strings.HasPrefix(text, metadata.Semantics) && !slices.Contains(row.Values[max(0, len(row.Values)-50):], value) {
				row.Values = append(row.Values, value)
			}
		}
		if row.Values != nil {
			v.Details = append(v.Details, row)
		}
	}
	add("Date", linkIfWeb, datesInWords(d.Dates)...)
	add("Published in", linkIfWeb, append(hostInWords(d.Host), metadata.Texts(d.Sources)...)...)
	add("Publisher", linkIfWeb, metadata.Names(d.Publishers)...)
	add("Degree", linkIfWeb, d.Degree)
	add("Version", linkIfWeb, metadata.TypeInWords(d.Version))
	add("Contributors", s.searchFor, metadata.Names(d.Contributors)...)
	add("Subjects", s.searchFor, metadata.Texts(d.Subjects)...)
	add("Coverage", linkIfWeb, metadata.Texts(d.Coverage)...)
	add("Language", func(code string) link { return link{Name: languageName(code)} }, metadata.Texts(d.Languages)...)
	add("Format", linkIfWeb, append(metadata.Texts(d.Formats), technicalInWords(d)...)...)
	add("Funding", linkIfWeb, grantsInWords(d.Funding)...)
	add("Related", linkIfWeb, metadata.Values(d.Related)...)
	add("Licence", linkIfWeb, d.Licence.Text, d.Licence.URI)
	add("Rights", linkIfWeb, metadata.Texts(d.Rights)...)
	add("Identifiers", linkIfWeb, append([]string{r.Work.Identifier, r.Work.NBN}, metadata.Values(d.Identifiers)...)...)
	add("Original page", linkIfWeb, r.Work.StartPage)
	add("Harvested from", linkIfWeb, r.Origin.BaseURL)
	sets, err := s.store.SetsOf(ctx, r)
	if len(sets) > 0 {
		v.Details = append(v.Details, detail{Label: "Sets"})
	}
	for _, set := range sets {
		row := &v.Details[len(v.Details)-1]
		row.Values = append(row.Values, s.setLink(set))
	}
	add("Last modified", linkIfWeb, day(r.Work.Modified))
	for _, prefix := range feed.PrefixesOf(r) {
		v.Formats = append(v.Formats, link{prefix, s.site.URL + "/oai?verb=GetRecord&metadataPrefix=" + prefix + "&identifier=" + url.QueryEscape(info.OAIIdentifierOf(r))})
	}
	return err
}
