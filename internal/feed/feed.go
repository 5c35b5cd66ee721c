// Package feed presents the store as an [oaipmh.Repository].
//
// It is the hot path of a harvest: a stored record becomes XML by appending its
// ready-made parts to the response's buffer. formats.go lists what is offered.
package feed

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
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
func (f *Feed) FileBase(r *store.Record) string { return f.PageURL(r) + "/files/" }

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

// Formats implements oaipmh.Repository. Every work has every format.
func (f *Feed) Formats(ctx context.Context, identifier string) ([]oaipmh.Format, error) {
	if identifier != "" {
		if _, _, err := f.find(ctx, identifier); err != nil {
			return nil, err
		}
	}
	offered := make([]oaipmh.Format, len(formats))
	for i := range formats {
		offered[i] = formats[i].Format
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
	return f.record(info, r, formatOf(prefix)), nil
}

func (f *Feed) find(ctx context.Context, identifier string) (*store.Record, store.Info, error) {
	info, err := f.Store.Info(ctx)
	if err != nil {
		return nil, info, err
	}
	uuid, ours := strings.CutPrefix(identifier, info.OAIIdentifier(""))
	r, err := f.Store.Get(ctx, uuid)
	if !ours || errors.Is(err, store.ErrNotFound) {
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
	stored, err := f.Store.List(ctx, store.Query{Set: q.Set, From: q.From, Until: q.Until}, at, q.Limit)
	if err != nil {
		return oaipmh.Page{}, err
	}
	page, format := oaipmh.Page{Records: make([]oaipmh.Record, len(stored.Records))}, formatOf(q.Prefix)
	if q.HeadersOnly {
		format = nil
	}
	for i, r := range stored.Records {
		page.Records[i] = f.record(info, r, format)
	}
	if next := stored.Next; stored.More {
		page.Next, page.Remaining = fmt.Sprintf(cursorLayout, next.After, next.Counted, next.Remaining), int(next.Remaining)
	}
	return page, nil
}

func (f *Feed) record(info store.Info, r *store.Record, format *format) oaipmh.Record {
	record := oaipmh.Record{Header: oaipmh.Header{
		Identifier: info.OAIIdentifier(r.UUID), Datestamp: r.Datestamp, Sets: r.Sets, Deleted: r.State != store.Live,
	}}
	if format != nil && !record.Deleted {
		record.Metadata = payload{f, r, format}
		if r.Origin.BaseURL != "" {
			record.About = []oaipmh.XML{provenance(&r.Origin)}
		}
	}
	return record
}
