package feed

import (
	"cmp"
	"slices"
	"strings"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata"
	"sheaf/store"
)

// Summary is a work as JSON: what list and show print.
type Summary struct {
	ID            string        `json:"id"`
	OAIIdentifier string        `json:"oai_identifier"`
	UUID          string        `json:"uuid"`
	Deleted       bool          `json:"deleted"`
	Title         string        `json:"title"`
	Creators      []string      `json:"creators"`
	Date          string        `json:"date,omitempty"`
	Source        string        `json:"source,omitempty"`
	Format        string        `json:"format"`
	Version       int           `json:"version"`
	Modified      string        `json:"modified,omitempty"`
	Datestamp     string        `json:"datestamp"`
	Sets          []string      `json:"sets"`
	StartPage     string        `json:"start_page,omitempty"`
	Files         int           `json:"files"`
	ObjectFiles   []FileSummary `json:"object_files"`
}

// FileSummary is an object file as JSON.
type FileSummary struct {
	ID          string      `json:"id,omitempty"`
	Name        string      `json:"name,omitempty"`
	URL         string      `json:"url"`
	Hosted      bool        `json:"hosted"`
	MediaType   string      `json:"media_type"`
	Size        int64       `json:"size,omitempty"`
	SHA256      string      `json:"sha256,omitempty"`
	Access      didl.Access `json:"access"`
	Embargo     string      `json:"embargo,omitempty"` // its end, while it is in force
	Description string      `json:"description,omitempty"`
}

// DC returns a work's Dublin Core as it is stored.
func DC(r *store.Record) metadata.DC {
	return metadata.ParseDC(stored(r, xmlio.OAIDC, metadata.DC.XML))
}

// Summarize describes a work. Of a deleted one it gives only what its tombstone does.
func (f *Feed) Summarize(info store.Info, r *store.Record) Summary {
	s := Summary{
		ID: r.Work.Identifier, OAIIdentifier: info.OAIIdentifier(r.UUID), UUID: r.UUID, Deleted: r.State != store.Live,
		Source: r.Source, Format: r.Format, Version: r.Version, Datestamp: dates.Format(r.Datestamp),
		Sets: append([]string{}, r.Sets...), Creators: []string{}, ObjectFiles: []FileSummary{},
	}
	if s.Deleted {
		return s
	}
	dc := DC(r)
	s.Title, s.Creators = xmlio.OneLine(dc.First(metadata.Title)), append(s.Creators, dc.All(metadata.Creator)...)
	inWords := slices.DeleteFunc(dc.All(metadata.Date), func(date string) bool { return strings.HasPrefix(date, metadata.EmbargoEnd) })
	s.Date, s.Modified = cmp.Or(dc.Issued(), cmp.Or(inWords...)), dates.Format(r.Work.Modified)
	s.StartPage, s.Files = cmp.Or(r.Work.StartPage, f.PageURL(r)), len(r.Work.Files)
	for _, file := range r.Work.Files {
		summary := FileSummary{
			ID: file.Identifier, Name: file.Name, URL: file.Location(f.FileBase(r)), Hosted: file.Path != "", MediaType: file.MediaType,
			Size: file.Size, SHA256: file.SHA256, Access: file.Access, Description: file.Description,
		}
		if file.Available.After(f.Store.Clock()) {
			summary.Embargo = dates.Short(file.Available)
		}
		s.ObjectFiles = append(s.ObjectFiles, summary)
	}
	return s
}
