// Package feed presents the store as an [oaipmh.Repository].
//
// It is the hot path of a harvest: a stored record becomes XML by appending its
// ready-made parts to the response's buffer. formats.go lists what is offered.
package feed

import (
	"context"
	"errors"
	"fmt"
	"time"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/guideline"
	"sheaf/oaipmh"
	"sheaf/store"
)

// Feed serves one store.
type Feed struct {
	Store      *store.Store
	BaseURL    string // the site's root, with no slash at its end
	Name       string
	AdminEmail string

	ahead readAhead
}

// PageURL returns the address of a work's own start page.
func (f *Feed) PageURL(r *store.Record) string { return f.BaseURL + "/works/" + r.UUID }

// FileBase returns what goes before the path of a work's hosted file.
func (f *Feed) FileBase(r *store.Record) string { return f.PageURL(r) + guideline.FilesPath }

// Now implements oaipmh.Repository.
func (f *Feed) Now(ctx context.Context) (time.Time, error) { return f.Store.Now(ctx) }

const identifierNamespace = xmlio.OAI + "oai-identifier"

// Identify implements oaipmh.Repository.
func (f *Feed) Identify(ctx context.Context) (oaipmh.Identity, error) {
	info, err := f.Store.Info(ctx)
	description := fmt.Sprintf(`<oai-identifier xmlns=%q xmlns:xsi=%q xsi:schemaLocation="%[1]s %[1]s.xsd">`+
		`<scheme>oai</scheme><repositoryIdentifier>%[3]s</repositoryIdentifier><delimiter>:</delimiter>`+
		`<sampleIdentifier>%[4]s</sampleIdentifier></oai-identifier>`,
		identifierNamespace, xmlio.XSI, info.Identifier, info.OAIIdentifier(identifier.SheafSample))
	return oaipmh.Identity{
		Name: f.Name, AdminEmails: []string{f.AdminEmail}, EarliestDatestamp: info.Created,
		DeletedRecord: "persistent", Descriptions: []oaipmh.XML{oaipmh.XML(description)},
	}, err
}

// Formats implements oaipmh.Repository. A deleted work has those in which it is listed as deleted.
func (f *Feed) Formats(ctx context.Context, identifier string) (offered []oaipmh.Format, err error) {
	var r *store.Record
	if identifier != "" {
		if r, _, err = f.find(ctx, identifier); err != nil {
			return nil, err
		}
	}
	for i := range formats {
		if format := &formats[i]; r == nil || format.serves(r) || r.State != store.Live && format.lists(r) {
			offered = append(offered, format.Format)
		}
	}
	return offered, nil
}

// Sets implements oaipmh.Repository.
func (f *Feed) Sets(ctx context.Context) ([]oaipmh.Set, error) {
	stored, err := f.Store.Sets(ctx)
	sets := make([]oaipmh.Set, len(stored))
	for i, set := range stored {
		sets[i] = oaipmh.Set(set)
	}
	return sets, err
}

// Record implements oaipmh.Repository.
func (f *Feed) Record(ctx context.Context, identifier, prefix string) (oaipmh.Record, error) {
	r, info, err := f.find(ctx, identifier)
	if err != nil {
		return oaipmh.Record{}, err
	}
	format := formatOf(prefix)
	if !format.lists(r) {
		return oaipmh.Record{}, oaipmh.ErrCannotDisseminateFormat
	}
	w, err := f.load(ctx, info, r, format)
	return w.record(info, format), err
}

func (f *Feed) find(ctx context.Context, identifier string) (*store.Record, store.Info, error) {
	info, err := f.Store.Info(ctx)
	if err != nil {
		return nil, info, err
	}
	r, err := f.Store.ByOAIIdentifier(ctx, info, identifier)
	if errors.Is(err, store.ErrNotFound) {
		err = oaipmh.ErrIDDoesNotExist
	}
	return r, info, err
}

const cursorLayout = "%d.%d.%d"

// List implements oaipmh.Repository.
func (f *Feed) List(ctx context.Context, q oaipmh.Query) (oaipmh.Page, error) {
	info, err := f.Store.Info(ctx)
	if err != nil {
		return oaipmh.Page{}, err
	}
	return f.ahead.page(ctx, pageKey{q, info}, f.readPage)
}

func (f *Feed) readPage(ctx context.Context, key pageKey) (oaipmh.Page, error) {
	q, info := key.query, key.state
	var at store.Cursor
	if _, err := fmt.Sscanf(q.After, cursorLayout, &at.After, &at.Counted, &at.Remaining); q.After != "" && err != nil {
		return oaipmh.Page{}, oaipmh.ErrBadResumptionToken
	}
	var (
		stored store.DescribedPage
		err    error
	)
	format, query := formatOf(q.Prefix), store.Query{Set: q.Set, From: q.From, Until: q.Until}
	if format.isSelective() {
		stored, err = f.Store.ListDescribed(ctx, q.Prefix, query, at, q.Limit)
	} else {
		stored.Page, err = f.Store.List(ctx, query, at, q.Limit)
	}
	if err != nil {
		return oaipmh.Page{}, err
	}
	page := oaipmh.Page{Records: make([]oaipmh.Record, len(stored.Records))}
	for i, r := range stored.Records {
		w := work{Record: r, feed: f, repository: info.Identifier}
		if stored.Descriptions != nil {
			w.description = &stored.Descriptions[i]
		}
		if q.HeadersOnly {
			page.Records[i].Header = w.header(info, format)
		} else {
			page.Records[i] = w.record(info, format)
		}
	}
	if next := stored.Next; stored.More {
		page.Next, page.Remaining = fmt.Sprintf(cursorLayout, next.After, next.Counted, next.Remaining), int(next.Remaining)
	}
	return page, nil
}

// header calls a work deleted in a format that it has left, because OAI-PMH deletes records and not items (2.5.1).
func (w work) header(info store.Info, format *format) oaipmh.Header {
	return oaipmh.Header{Identifier: info.OAIIdentifierOf(w.Record), Datestamp: w.Datestamp, Sets: w.Sets, Deleted: !format.serves(w.Record)}
}

func (w work) record(info store.Info, format *format) oaipmh.Record {
	record := oaipmh.Record{Header: w.header(info, format)}
	if !record.Deleted {
		record.Metadata = payload{w, format}
		if w.Origin.BaseURL != "" {
			record.About = []oaipmh.XML{provenance(&w.Origin)}
		}
	}
	return record
}
