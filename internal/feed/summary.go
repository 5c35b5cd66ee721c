package feed

import (
	"cmp"
	"context"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/metadata"
	"sheaf/internal/revise"
	"sheaf/store"
)

// Summary is a work as JSON: what list prints.
type Summary struct {
	ID            string        `json:"id"`
	NBN           string        `json:"nbn,omitempty"` // a URN:NBN that it has besides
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
	Licence     string      `json:"licence,omitempty"`
	Version     string      `json:"version,omitempty"`
	Doubt       didl.Doubt  `json:"doubt,omitempty"` // why it is closed, if that is for want of a level or a date
}

// Details is a Summary with the work's whole description and its edits: what show prints.
type Details struct {
	Summary
	Description *metadata.Description `json:"description,omitempty"`
	Edits       []revise.Edit         `json:"edits,omitzero"`
}

// Describe returns a work's description as everyone may see it.
func (f *Feed) Describe(ctx context.Context, r *store.Record) (*metadata.Description, error) {
	basis, err := f.Store.Basis(ctx, r)
	if err != nil {
		return nil, err
	}
	return new(basis.Description().Public()), nil
}

// Detail returns all that staff may see of a work. Of a deleted one it gives only what its tombstone does.
func (f *Feed) Detail(ctx context.Context, info store.Info, r *store.Record) (Details, error) {
	if r.State != store.Live {
		return Details{Summary: f.summarize(info, r, nil)}, nil
	}
	basis, err := f.Store.Basis(ctx, r)
	if err != nil {
		return Details{}, err
	}
	description := new(basis.Description())
	details := Details{f.summarize(info, r, description), description, revise.ListEdits(basis)}
	for i, file := range basis.Files() {
		if i < len(details.ObjectFiles) {
			details.ObjectFiles[i].Doubt = file.Terms.Doubt
		}
	}
	return details, nil
}

// Public leaves out what only staff may see.
func (d Details) Public() Details {
	if d.Description != nil {
		d.Description, d.Edits = new(d.Description.Public()), nil
	}
	return d
}

func (f *Feed) summarize(info store.Info, r *store.Record, d *metadata.Description) Summary {
	s := Summary{
		ID: r.Work.Identifier, OAIIdentifier: info.OAIIdentifierOf(r), UUID: r.UUID, Deleted: r.State != store.Live,
		Format: r.Format, Version: r.Version, Datestamp: dates.Format(r.Datestamp),
		Sets: append([]string{}, r.Sets...), Creators: []string{}, ObjectFiles: []FileSummary{},
	}
	if r.IsMirrored() {
		s.Source = r.Source
	}
	if s.Deleted {
		return s
	}
	s.NBN, s.Title, s.Creators = r.Work.NBN, d.Title(), append(s.Creators, metadata.Names(d.Creators)...)
	s.Date, s.Modified = d.DateInWords(), dates.Format(r.Work.Modified)
	s.StartPage, s.Files = cmp.Or(r.Work.StartPage, f.PageURL(r)), len(r.Work.Files)
	for _, file := range r.Work.Files {
		summary := FileSummary{
			ID: file.Identifier, Name: file.Name, URL: file.Location(f.FileBase(r)), Hosted: file.Path != "", MediaType: file.MediaType,
			Size: file.Size, SHA256: file.SHA256, Access: file.Access, Description: file.Description, Licence: file.Licence, Version: file.Version,
		}
		if file.Available.After(f.Store.Clock()) {
			summary.Embargo = dates.Short(file.Available)
		}
		s.ObjectFiles = append(s.ObjectFiles, summary)
	}
	return s
}
