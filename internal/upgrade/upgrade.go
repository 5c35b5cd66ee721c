// Package upgrade works out the basis of a work that was stored without one: by
// store format 5, in a bag of that release, or by a program that saves records itself.
//
// Such a record holds only the merged result. Where its history does not show
// who said what, the reading that keeps the files closed and the values as they are wins.
package upgrade

import (
	"slices"
	"strings"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
	"sheaf/internal/revise"
)

// Version is one version of a work as format 5 stored it.
type Version struct {
	Number  int
	Saved   time.Time
	Format  string // what it last arrived as
	Work    didl.Work
	Sets    []string
	Decided Decisions
	// Original is the document that it was made from, if that is at hand and holds no other work.
	Original []byte
	// FirstDocument is what a bag brings in its place: the document that began the work, however that has changed since.
	FirstDocument []byte
}

// Decisions are what the operator chose for a work.
type Decisions struct {
	Access   didl.Access `json:"access,omitempty"`
	Embargo  time.Time   `json:"embargo,omitzero"`
	Sets     []string    `json:"sets,omitempty"`
	Title    string      `json:"title,omitempty"`
	Creators []string    `json:"creators,omitempty"`
}

// DecisionsOf returns those of a basis's edits that format 5 had a place for.
func DecisionsOf(b *model.Basis) Decisions {
	decided := Decisions{Access: b.Edits.Access.Terms.Level, Embargo: b.Edits.Access.Terms.Until}
	if b.Edits.Access.Terms.Doubt != "" {
		decided.Access = didl.Closed
	}
	for _, edit := range b.Edits.Sets {
		if !edit.Out {
			decided.Sets = append(decided.Sets, edit.Spec)
		}
	}
	slices.Sort(decided.Sets)
	for _, edit := range b.Edits.Fields {
		switch edit.Field {
		case metadata.FieldTitle:
			decided.Title = edit.Value.Title()
		case metadata.FieldCreator:
			decided.Creators = metadata.Names(edit.Value.Creators)
		}
	}
	return decided
}

// History is a work with the versions that are known of it, the last of which is the one to upgrade.
type History struct {
	UUID, Source, Key string
	Purged            bool
	Versions          []Version
	Assets            []model.Asset
}

// formatOfAdd is the format that sheaf add gave a deposit, whatever it had first come as.
const formatOfAdd = "deposit"

func isSheet(format string) bool { return format == "csv" || format == "xlsx" }
func isPackage(format string) bool {
	return slices.Contains([]string{"pkl", "mpd", "mss", "bag"}, format)
}

// Basis returns the statement and the edits that give the last version.
func (h *History) Basis() *model.Basis {
	current := &h.Versions[len(h.Versions)-1]
	if h.Purged {
		return h.erased(current)
	}
	// What sheaf add changed after the source last spoke becomes edits.
	lastStated := len(h.Versions) - 1
	for i, v := range h.Versions {
		if v.Format != formatOfAdd && v.Work.Identifier != "" {
			lastStated = i
		}
	}
	source := &h.Versions[lastStated]
	b := &model.Basis{Statement: model.Statement{Identifier: current.Work.Identifier, NBN: current.Work.NBN, Modified: h.statedDate(), StartPage: current.Work.StartPage, Landing: current.Work.Landing}}
	s, stamp := &b.Statement, model.Stamp{At: current.Saved}
	original := h.readOriginal(lastStated)
	if original != nil {
		s.Description, s.Records = original.description, original.records
	} else if current.Work.Identifier != "" || len(current.Work.Metadata) > 0 { // Otherwise it was only ever known as deleted.
		s.Description, s.Records = readRecords(source)
	}
	h.scopeIDs(s.Records)
	s.Documented = s.Records != nil
	if strings.HasPrefix(h.Key, "sha256:") {
		s.Fingerprint = h.Key
	}
	h.adoptDescription(b, source, stamp)
	h.adoptSets(b, stamp)
	h.adoptFiles(b, source)
	h.adoptDecisions(b, stamp)
	if original != nil {
		restoreOverruledTerms(b, &original.didl, source)
		rememberWithheld(b, &original.didl)
		keepWithheldFromBeside(b, original, source)
		restoreRemarks(b, &original.didl.Work, source)
	} else {
		h.dropWithheld(b)
	}
	if b.Statement.Documented && !isPackage(source.Format) && source != current {
		adoptReplacedFiles(b, source, stamp)
	}
	b.CoverFiles(metadata.FieldRights, metadata.FieldEmbargoEnd)
	if isSheet(source.Format) {
		b.Sheets = []model.SheetMemory{rememberSheet(b, source, current)}
	}
	return b
}

func (h *History) erased(tombstone *Version) *model.Basis {
	b := model.Basis{Statement: model.Statement{Identifier: tombstone.Work.Identifier}}
	id := b.Identity(h.UUID, true)
	switch kind, _, _ := strings.Cut(h.Key, ":"); {
	case h.Source != "" || kind == "files" || kind == "citation":
	case kind == "sha256":
		id.Fingerprint = h.Key
	case kind == "mpd":
		id.Package = manifestKey(h.Key)
	default:
		id.AddIdentifiers(h.Key)
	}
	b.Erased = &id
	return &b
}

// statedDate returns the last modified date that a source gave. One that Sheaf gave is never older than its version.
func (h *History) statedDate() (stated time.Time) {
	for i, v := range h.Versions {
		moved := v.Number == 1 || i > 0 && !v.Work.Modified.Equal(h.Versions[i-1].Work.Modified)
		if moved && v.Work.Modified.Before(v.Saved) {
			stated = v.Work.Modified
		}
	}
	return stated
}

func recordsOf(w *didl.Work) (records []metadata.Record) {
	for _, m := range w.Metadata {
		records = append(records, metadata.Record{Namespace: m.Namespace, XML: m.XML, URL: m.URL, Identifier: m.Identifier, Modified: m.Modified, Remarks: string(m.Remarks)})
	}
	return records
}

// readRecords tells a source's own records from those that Sheaf derived, as far as the records themselves show that.
// It returns no records for a work that no document describes.
func readRecords(v *Version) (metadata.Description, []metadata.Record) {
	records := recordsOf(&v.Work)
	if len(records) < 2 || records[0].Namespace != xmlio.OAIDC || records[1].Namespace != xmlio.MODS {
		return metadata.Read(records)
	}
	dc, mods, others := records[0], records[1], records[2:]
	if isSheet(v.Format) || isPackage(v.Format) || v.Format == formatOfAdd && len(others) == 0 && metadata.LooksDerived(mods.XML) {
		d := metadata.ParseDC(dc.XML).Description()
		if isPackage(v.Format) {
			return d, metadata.Restate(others, &d, nil)
		}
		return d, nil
	}
	derives := func(read []metadata.Record, places ...int) bool {
		return !slices.ContainsFunc(places, func(i int) bool {
			return !metadata.IsDerivedAs(read[i].XML, records[i].XML) || records[i].Identifier != ""
		})
	}
	if isOnlyRecord := len(others) == 0 || len(others) == 1 && metadata.LooksDerived(mods.XML); isOnlyRecord {
		if plain := readStoredPlain(records[len(records)-1], v.Format); plain != nil {
			return plain.description, plain.records
		}
	}
	if metadata.LooksDerived(mods.XML) {
		if d, read := metadata.Read(others); len(others) > 0 && derives(read, 0, 1) {
			return d, read
		}
		if d, read := metadata.Read(append([]metadata.Record{dc}, others...)); derives(read, 1) || v.Format == formatOfDC {
			return d, read
		}
	}
	if d, read := metadata.Read(records[1:]); derives(read, 0) {
		return d, read
	}
	return metadata.Read(records)
}

func (h *History) adoptDescription(b *model.Basis, source *Version, stamp model.Stamp) {
	current := &h.Versions[len(h.Versions)-1]
	var decided metadata.Patch
	if source != current {
		was, now := ownDC(source), ownDC(current)
		for _, field := range metadata.Differing(&was, &now) {
			field.Copy(&decided.Values, &now)
			decided.Fields = append(decided.Fields, field)
		}
	}
	if current.Decided.Title != "" {
		decided.Values.Titles = nil
		decided.Values.Add(metadata.DCTitle, current.Decided.Title)
	}
	if len(current.Decided.Creators) > 0 {
		decided.Values.Creators = nil
		decided.Values.Add(metadata.DCCreator, current.Decided.Creators...)
	}
	decided.Mention()
	wanted := decided.Apply(b.Statement.Description)
	for _, field := range decided.Fields {
		edit := model.FieldEdit{Field: field, Stamp: stamp}
		field.Copy(&edit.Value, &wanted)
		b.Edits.Fields = append(b.Edits.Fields, edit)
	}
}

func ownDC(v *Version) metadata.Description {
	if part := v.Work.Part(xmlio.OAIDC); part != nil {
		return metadata.ParseDC(part.XML).Description()
	}
	return metadata.Description{}
}

func (h *History) adoptSets(b *model.Basis, stamp model.Stamp) {
	current := &h.Versions[len(h.Versions)-1]
	for _, spec := range current.Sets {
		switch {
		case slices.Contains(current.Decided.Sets, spec) || !model.IsAutomatic(spec) && !b.Statement.Documented && h.Source == "":
			b.Edits.Sets = append(b.Edits.Sets, model.SetEdit{Spec: spec, Stamp: stamp})
			if !b.Statement.Documented { // It is part of the deposit, so dropping the edits leaves it.
				b.Statement.Sets = append(b.Statement.Sets, spec)
			}
		case !model.IsAutomatic(spec) || h.Source != "" && len(current.Work.Files) == 0:
			b.Statement.Sets = append(b.Statement.Sets, spec)
		}
	}
}

// rememberSheet returns what the sheet that made a version said. A flag may have stood in for a cell, which is then unknown.
func rememberSheet(b *model.Basis, source, current *Version) (sheet model.SheetMemory) {
	d := &b.Statement.Description
	for _, field := range metadata.Differing(d, &metadata.Description{}) {
		cell := revise.FieldCell(field, d)
		cell.Implied = true
		cell.Unknown = field == metadata.FieldTitle && source.Decided.Title != "" || field == metadata.FieldCreator && len(source.Decided.Creators) > 0
		sheet.Cells = append(sheet.Cells, cell)
	}
	var files []model.File
	for _, f := range source.Work.Files {
		files = append(files, model.FileOf(f))
	}
	sets := slices.DeleteFunc(slices.Clone(source.Sets), func(spec string) bool { return model.IsAutomatic(spec) || slices.Contains(current.Decided.Sets, spec) })
	sheet.Cells = append(sheet.Cells, revise.FilesCell(files), model.Cell{Column: model.FieldSets, Values: sets})
	if current.Decided.Access != "" {
		sheet.Cells = append(sheet.Cells, model.Cell{Column: model.FieldAccess, Unknown: true})
	}
	if !current.Decided.Embargo.IsZero() {
		sheet.Cells = append(sheet.Cells, model.Cell{Column: model.FieldEmbargo, Unknown: true})
	}
	return sheet
}
