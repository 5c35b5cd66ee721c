package revise

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"

	"sheaf/didl"
	"sheaf/internal/guideline"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// Derive returns what is served for a basis. Its modified dates are those that the source stated.
func Derive(b *model.Basis) didl.Work {
	d := b.Description()
	return derive(b, &d)
}

// described is how many records come first, and always stand inline: oai_dc and MODS.
const described = 2

func derive(b *model.Basis, d *metadata.Description) didl.Work {
	s := &b.Statement
	w := didl.Work{Identifier: b.Identifier(), NBN: furtherNBN(b, d), Modified: s.Modified, StartPage: b.Edits.StartPage.Or(s.StartPage)}
	if b.Edits.StartPage == nil { // The operator's page is also where the identifier resolves.
		w.Landing = s.Landing
	}
	records := recordsOf(b, d)
	if w.NBN != "" {
		records = withIdentifier(records, *d, w.Identifier)
	}
	for i, record := range records {
		part := didl.Metadata{Identifier: record.Identifier, Modified: record.Modified, Namespace: record.Namespace, XML: record.XML, URL: record.URL, Remarks: didl.Remarks(record.Remarks)}
		if i >= described && (metadata.BreaksPage(record.XML) || metadata.RepeatsID(record, records[:i])) {
			part.Path = fmt.Sprintf("%d.xml", i+1)
		}
		w.Metadata = append(w.Metadata, part)
	}
	for _, f := range EditedFiles(b) {
		w.Files = append(w.Files, f.Served())
	}
	return w
}

// FactsOf returns what the guidelines ask of a work that is served as w.
func FactsOf(w *didl.Work, b *model.Basis) guideline.Facts {
	rights := b.Access.Rights
	if decided := b.Edits.Access.Terms; decided != (didl.Terms{Level: didl.Open}) { // With no file to open, a decision can only close.
		rights = stricter(rights, decided)
	}
	return guideline.FactsOf(w, guideline.Said{Description: new(b.Description()), Rights: rights, Sets: SetsOf(b), OwnMODS: hasOwnMODS(b)})
}

// hasOwnMODS reports whether the MODS that is served came from a source.
func hasOwnMODS(b *model.Basis) bool {
	records := b.Statement.Records
	if kept := b.Edits.Metadata; kept != nil {
		records = kept.Records
	}
	return slices.ContainsFunc(records, func(r metadata.Record) bool { return r.IsMODS() && r.XML != "" && !r.Derived })
}

// recordsOf returns the records that are served for a basis with the description d.
func recordsOf(b *model.Basis, d *metadata.Description) []metadata.Record {
	if kept := b.Edits.Metadata; kept != nil {
		return metadata.Restate(kept.Records, d, metadata.Differing(&kept.Description, d))
	}
	var edited []metadata.Field
	for _, edit := range b.Edits.Fields {
		edited = append(edited, edit.Field)
	}
	return metadata.Restate(b.Statement.Records, d, edited)
}

// sameRecords reports whether two lists of a source's own records say the same.
func sameRecords(a, b []metadata.Record) bool {
	return slices.EqualFunc(metadata.Own(a), metadata.Own(b), func(a, b metadata.Record) bool {
		return metadata.IsServedAs(a, b, func(metadata.Value) bool { return false })
	})
}

var furtherLicence = regexp.MustCompile(`(?m)^dcterms:license[ @].*\n`)

// EditedFiles returns the files that are served, each with what the operator set for it.
func EditedFiles(b *model.Basis) []model.File {
	edits := indexEdits(b.Edits.Files)
	var files []model.File
	for _, stored := range b.Files() {
		f := *stored
		if edit := edits[f.Ref()]; edit != nil {
			f.Licence, f.Version, f.Description = *cmp.Or(edit.Licence, &f.Licence), *cmp.Or(edit.Version, &f.Version), *cmp.Or(edit.Description, &f.Description)
			if edit.Licence != nil { // It replaces a further licence too.
				f.Remarks = didl.Remarks(furtherLicence.ReplaceAllString(string(f.Remarks), ""))
			}
		}
		files = append(files, f)
	}
	distinguishPaths(files)
	return files
}

// distinguishPaths gives a file its own folder if another has its path.
func distinguishPaths(files []model.File) {
	taken := make(map[string]bool, len(files))
	for i := range files {
		f := &files[i]
		for f.Path != "" && taken[f.Path] {
			f.Path = fmt.Sprintf("%d/%s", i+1, f.Path)
		}
		taken[f.Path] = true
	}
}

// SetsOf returns the sets that the source names and the operator has not taken the work out of, and those that the operator chose.
func SetsOf(b *model.Basis) []string {
	sets := slices.Clone(b.Statement.Sets)
	if len(b.Statement.Files) > 0 { // The source's word on these rests on its files, which Sheaf judges itself.
		sets = slices.DeleteFunc(sets, model.IsAutomatic)
	}
	for _, edit := range b.Edits.Sets {
		sets = slices.DeleteFunc(sets, func(spec string) bool { return spec == edit.Spec })
		if !edit.Out {
			sets = append(sets, edit.Spec)
		}
	}
	slices.Sort(sets)
	return sets
}

// chosenSets leaves out the automatic sets, on which the guidelines decide.
func chosenSets(w *model.Work) []string {
	return slices.DeleteFunc(slices.Clone(w.Sets), model.IsAutomatic)
}
