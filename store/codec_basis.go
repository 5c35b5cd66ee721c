package store

import (
	"math"
	"slices"
	"strings"

	"sheaf/didl"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// A basis is stored as a record is, and under the same rule: add a field only at the end of its structure.

func encodeBasis(b *model.Basis, r *Record) []byte {
	c := codec{out: make([]byte, 0, 1024), served: r.Work.Metadata}
	basisFields(&c, b)
	return c.sealed()
}

func decodeBasis(encoded string, r *Record) (*model.Basis, error) {
	c, err := unseal(encoded)
	if err != nil {
		return nil, err
	}
	b := &model.Basis{}
	c.served = r.Work.Metadata
	basisFields(c, b)
	return b, nil
}

func encodeDifferences(differences []model.Difference) []byte {
	if len(differences) == 0 {
		return nil
	}
	c := codec{out: make([]byte, 0, 256)}
	structures(&c, &differences, differenceFields)
	return c.sealed()
}

func decodeDifferences(encoded string) (differences []model.Difference, err error) {
	c, err := unseal(encoded)
	if err == nil {
		structures(c, &differences, differenceFields)
	}
	return differences, err
}

func differenceFields(c *codec, d *model.Difference) {
	texts(c, &d.Field, &d.File, &d.Before, &d.After)
}

func basisFields(c *codec, b *model.Basis) {
	structure(c, &b.Statement, statementFields)
	structure(c, &b.Edits, editsFields)
	structures(c, &b.Sheets, func(c *codec, sheet *model.SheetMemory) {
		text(c, &sheet.Name)
		structures(c, &sheet.Cells, func(c *codec, cell *model.Cell) {
			text(c, &cell.Column)
			list(c, &cell.Values, text)
			flags(c, &cell.Implied, &cell.Unknown)
		})
	})
	structure(c, &b.Access, func(c *codec, memory *model.AccessMemory) {
		termsFields(c, &memory.Rights)
		termsFields(c, &memory.Strictest)
		structures(c, &memory.Dropped, func(c *codec, f *model.DroppedFile) {
			texts(c, &f.Key, &f.SHA256)
			termsFields(c, &f.Terms)
		})
	})
	optional(c, &b.Erased, func(c *codec, id *model.Identity) {
		texts(c, &id.Main, &id.Minted, &id.Stated, &id.Fingerprint, &id.Package)
		list(c, &id.Others, text)
		structures(c, &id.Marks, func(c *codec, m *model.Marks) { texts(c, &m.Title, &m.Creators, &m.Date, &m.Files, &m.FileNames) })
		text(c, &id.MintedNBN)
	})
	text(c, &b.MintedNBN)
	optional(c, &b.Former, formerFields)
}

func formerFields(c *codec, f *model.Former) {
	text(c, &f.Item)
	list(c, &f.Aliases, text)
	texts(c, &f.Site, &f.Accessioned, &f.OAI)
	optional(c, &f.Record, func(c *codec, heard *model.HeardRecord) {
		structures(c, &heard.Fields, func(c *codec, field *model.HeardField) { texts(c, (*string)(&field.Field), &field.Hash) })
		flags(c, &heard.ListsAllFiles, &heard.Deleted)
	})
	optional(c, &f.Export, func(c *codec, heard *model.HeardExport) {
		c.time(&heard.Modified)
		flags(c, &heard.Withdrawn)
	})
}

func formerFileFields(c *codec, f *model.FormerFile) {
	if c.out != nil && *f == (model.FormerFile{}) { // Most files have not moved, and an empty structure reads as the zero value.
		return
	}
	text(c, &f.Number)
	text(c, &f.ID)
	text(c, &f.Document)
	termsFields(c, &f.Said)
	number(c, &f.Answer)
	flags(c, &f.InRecord, &f.InExport, &f.DeclaredOpen, &f.SaidByRecord)
}

func statementFields(c *codec, s *model.Statement) {
	texts(c, &s.Identifier, &s.StartPage, &s.Fingerprint, &s.Package.Key, &s.Package.Manifest)
	c.time(&s.Modified)
	c.time(&s.Responded)
	c.time(&s.Made.Saved)
	number(c, &s.Made.Version)
	flags(c, &s.Documented)
	structures(c, &s.Records, statedRecordFields)
	structure(c, &s.Description, descriptionFields)
	structures(c, &s.Files, statedFileFields)
	structures(c, &s.Assets, assetFields)
	list(c, &s.Sets, text)
	flags(c, &s.FilesFound)
	termsFields(c, &s.Supplement.Rights)
	list(c, &s.Supplement.Leads.Files, text)
	text(c, &s.Supplement.Leads.Page)
	termsFields(c, &s.Supplement.LastRestriction)
	text(c, &s.NBN)
	structure(c, &s.Landing, landingFields)
}

func statedRecordFields(c *codec, r *metadata.Record) {
	texts(c, &r.Namespace, &r.URL, &r.Identifier)
	c.longText(&r.XML)
	c.time(&r.Modified)
	flags(c, &r.Derived)
	text(c, &r.Remarks)
}

func statedFileFields(c *codec, f *model.File) {
	texts(c, &f.Identifier, &f.MediaType, &f.Path, &f.URL, &f.Name, &f.Description, &f.Version, &f.Licence, &f.SHA256, &f.MD5)
	c.time(&f.Modified)
	number(c, &f.Size)
	termsFields(c, &f.Stated)
	termsFields(c, &f.Terms)
	flags(c, &f.ClosedUntil, &f.Archive)
	number(c, &f.Part)
	texts(c, (*string)(&f.OtherChecksum))
	text(c, &f.Remarks)
	structure(c, &f.Former, formerFileFields)
}

func assetFields(c *codec, a *model.Asset) {
	texts(c, &a.Path, &a.MediaType, &a.SHA256)
	number(c, &a.Size)
}

func termsFields(c *codec, t *didl.Terms) {
	text(c, &t.Level)
	text(c, &t.Doubt)
	c.time(&t.Until)
}

func stampFields(c *codec, s *model.Stamp) {
	text(c, &s.By)
	c.time(&s.At)
	flags(c, &s.Imported)
}

func editsFields(c *codec, e *model.Edits) {
	structures(c, &e.Fields, func(c *codec, edit *model.FieldEdit) {
		stampFields(c, &edit.Stamp)
		text(c, &edit.Field)
		structure(c, &edit.Value, descriptionFields)
		structures(c, &edit.Covers, func(c *codec, f *model.FileRef) { texts(c, &f.Key, &f.SHA256) })
	})
	for _, edit := range []**model.TextEdit{&e.Identifier, &e.StartPage} {
		optional(c, edit, func(c *codec, edit *model.TextEdit) {
			stampFields(c, &edit.Stamp)
			text(c, &edit.Value)
		})
	}
	structures(c, &e.Sets, func(c *codec, edit *model.SetEdit) {
		stampFields(c, &edit.Stamp)
		text(c, &edit.Spec)
		flags(c, &edit.Out)
	})
	structures(c, &e.Added, func(c *codec, edit *model.AddedFile) {
		stampFields(c, &edit.Stamp)
		structure(c, &edit.File, statedFileFields)
	})
	structures(c, &e.Removed, func(c *codec, edit *model.RemovedFile) {
		stampFields(c, &edit.Stamp)
		texts(c, &edit.Key, &edit.SHA256, &edit.LeftAs)
	})
	list(c, &e.Order, text)
	structures(c, &e.Assets, assetFields)
	structures(c, &e.Files, func(c *codec, edit *model.FileEdit) {
		stampFields(c, &edit.Stamp)
		texts(c, &edit.Key, &edit.SHA256)
		termsFields(c, &edit.Terms)
		termsFields(c, &edit.Inherited)
		for _, fact := range []**string{&edit.Licence, &edit.Version, &edit.Description} {
			optional(c, fact, text)
		}
		texts(c, &edit.LeftAs)
	})
	stampFields(c, &e.Access.Stamp)
	termsFields(c, &e.Access.Terms)
	optional(c, &e.Metadata, func(c *codec, edit *model.MetadataEdit) {
		stampFields(c, &edit.Stamp)
		structures(c, &edit.Records, statedRecordFields)
		structure(c, &edit.Description, descriptionFields)
	})
	stampFields(c, &e.Deletion)
}

func descriptionFields(c *codec, d *metadata.Description) {
	texts(c, &d.Type, &d.Version, &d.Degree, &d.EmbargoEnd, &d.Licence.URI, &d.Licence.Text)
	for _, values := range []*[]metadata.Text{&d.Titles, &d.Abstracts, &d.Subjects, &d.Coverage, &d.Genres, &d.Languages, &d.Formats, &d.Sources, &d.Rights, &d.Notes} {
		structures(c, values, func(c *codec, t *metadata.Text) {
			c.longText(&t.Text)
			texts(c, &t.Lang, &t.Kind)
		})
	}
	for _, agents := range []*[]metadata.Agent{&d.Creators, &d.Contributors, &d.Publishers} {
		structures(c, agents, func(c *codec, a *metadata.Agent) {
			texts(c, &a.Name, &a.Lang, &a.Kind, &a.Family, &a.Given, &a.Role, &a.ORCID, &a.ISNI, &a.DAI, &a.Affiliation, &a.ROR)
		})
	}
	structures(c, &d.Dates, func(c *codec, date *metadata.Date) { texts(c, &date.Text, &date.Kind, &date.Value) })
	for _, ids := range []*[]metadata.Identifier{&d.Identifiers, &d.Related} {
		structures(c, ids, func(c *codec, id *metadata.Identifier) {
			texts(c, &id.Value, &id.Relation)
			text(c, &id.Scheme)
		})
	}
	structures(c, &d.Funding, func(c *codec, g *metadata.Grant) {
		texts(c, &g.Code, &g.Funder, &g.FunderID, &g.Programme, &g.Number, &g.Title)
	})
	structure(c, &d.Host, func(c *codec, h *metadata.Host) {
		texts(c, &h.Title, &h.ISSN, &h.ISBN, &h.Volume, &h.Issue, &h.Pages)
		list(c, &h.Identifiers, text)
	})
	structure(c, &d.Technical, func(c *codec, t *metadata.Technical) {
		texts(c, &t.Picture, &t.Sound, &t.Encryption)
		bits := int64(math.Float64bits(t.Seconds))
		number(c, &bits)
		if c.out == nil {
			t.Seconds = math.Float64frombits(uint64(bits))
		}
	})
}

const (
	// minShared is the length from which a text is looked for in the served metadata.
	minShared = 200
	// maxSearches keeps a record with thousands of long texts linear.
	maxSearches = 16
)

// longText stores a text that also stands in the version's served metadata as a
// reference to it: the number of the part from 1, and the place there. A 0 goes before any other text.
func (c *codec) longText(s *string) {
	part, start, size := 0, 0, len(*s)
	if c.out != nil && size >= minShared && c.searches < maxSearches {
		c.searches++
		part = 1 + slices.IndexFunc(c.served, func(m didl.Metadata) bool { return m.XML == *s })
		for i := 0; i < len(c.served) && part == 0; i++ {
			if start = strings.Index(c.served[i].XML, *s); start >= 0 {
				part = i + 1
			}
		}
	}
	number(c, &part)
	if part == 0 {
		text(c, s)
		return
	}
	number(c, &start)
	number(c, &size)
	if c.out == nil {
		*s = c.served[part-1].XML[start : start+size]
	}
}
