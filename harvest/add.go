package harvest

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"sheaf/internal/input"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
	"sheaf/store"
)

// Deposit is one work that is given as files and a few facts. Its title and creators are in [Options].
type Deposit struct {
	Files       []string // paths or URLs, in reading order
	Date        string   // as W3CDTF
	Type        string   // in plain words, such as "PhD thesis"
	Description string
	Language    string
}

// Add stores one work. If opts.ID names an earlier deposit it updates that: what is not given
// stays, and files replace all that it had. With no files it can also change a mirrored work.
func Add(ctx context.Context, st *store.Store, deposit Deposit, opts Options) error {
	s := &model.Submission{Claim: model.Claim{Given: opts.ID}, Request: opts.request()}
	var found *store.Record
	err := st.View(ctx, func(tx *store.Tx) (err error) {
		found, err = findToEdit(tx, opts.ID, opts.Revive)
		return err
	})
	if err != nil && !errors.Is(err, store.ErrNotFound) && !errors.Is(err, store.ErrAmbiguous) {
		return err
	}
	if err == nil {
		s.Claim = claimOf(found, opts.ID, len(deposit.Files) > 0)
	}
	values := &s.Request.Description.Values
	for element, text := range map[metadata.Element]string{
		metadata.DCDate: deposit.Date, metadata.DCType: deposit.Type, metadata.DCDescription: deposit.Description, metadata.DCLanguage: deposit.Language,
	} {
		values.Add(element, strings.ToValidUTF8(text, "\uFFFD"))
	}
	s.Request.Description.Mention()
	if deposit.Type != "" {
		s.Request.Description.Mention(metadata.FieldType)
	}
	return run(ctx, st, opts, func(p *pipeline) error {
		f, name := feed{pipeline: p}, cmp.Or(cmp.Or(deposit.Files...), opts.ID)
		return f.Submit(name, 0, func(keeper input.Keeper) []input.Reading {
			reading := input.Reading{Source: name, Format: "deposit", Submission: s}
			s.Request.Files = hostNamed(&input.Hosting{Run: f.run(), Keeper: keeper, Reading: &reading}, deposit.Files)
			return []input.Reading{reading}
		})
	})
}

// claimOf says which work add is about, given the one that a look-up of id has found.
func claimOf(found *store.Record, id string, bringsFiles bool) model.Claim {
	byAddress := isAddressOf(id, found)
	switch {
	case !bringsFiles || byAddress && !found.IsMirrored():
		return model.Claim{UUID: found.UUID}
	case byAddress: // A deposit never overwrites a mirrored work, and cannot take its address.
		return model.Claim{Given: found.Work.Identifier}
	}
	return model.Claim{Given: id} // With files it may be another work, whose identifier differs only in case.
}

// hostNamed keeps the files at some paths or URLs. The first that cannot be read refuses the work by its name.
func hostNamed(h *input.Hosting, names []string) (files []model.File) {
	for _, name := range names {
		f, err := h.HostNamed(name)
		if err != nil {
			h.Reading.Source = name
			h.Reading.Refuse(err)
			return nil
		}
		files = append(files, f)
	}
	return files
}

// isAddressOf reports whether id names a work by its UUID, as its page and its OAI identifier do.
func isAddressOf(id string, r *store.Record) bool {
	return strings.HasSuffix(strings.ToLower(id), r.UUID)
}

// nameByIdentifier replaces a given address by its work's persistent identifier, so that no new work takes that address for its own.
func nameByIdentifier(tx *store.Tx, claim *model.Claim) error {
	if claim.Given == "" || claim.Header != nil {
		return nil
	}
	found, err := tx.Find(claim.Given)
	switch {
	case errors.Is(err, store.ErrNotFound), errors.Is(err, store.ErrAmbiguous):
		return nil
	case err == nil && isAddressOf(claim.Given, found) && found.Work.Identifier != "":
		claim.Given = found.Work.Identifier
	}
	return err
}
