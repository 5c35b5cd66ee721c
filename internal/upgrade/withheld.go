package upgrade

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"sheaf/didl"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// describedBy is how many records come first, and are never content: oai_dc and MODS.
const describedBy = 2

// rememberWithheld notes the content in a document that is not open, so that it is never taken for metadata again, as format 5 took it.
func rememberWithheld(b *model.Basis, original *didl.Reading) {
	for i, f := range original.Work.Files {
		ref := model.FileRef{Key: "inline.xml", SHA256: hashOf(f.Data)}
		isStated := slices.ContainsFunc(b.Statement.Files, func(stated model.File) bool { return stated.SHA256 == ref.SHA256 })
		if terms := original.Terms[i]; f.Data != nil && !isStated && restricts(terms) {
			b.Access.Dropped = append(b.Access.Dropped, model.DroppedFile{FileRef: ref, Terms: terms})
		}
	}
}

func restricts(terms didl.Terms) bool {
	return terms != (didl.Terms{}) && terms != (didl.Terms{Level: didl.Open})
}

// keepWithheldFromBeside makes a private note of each record that format 5 took from a file beside the document, although that
// was not open. The document does not hold it, so the stored record may be the only copy.
func keepWithheldFromBeside(b *model.Basis, original *original, source *Version) {
	var terms didl.Terms
	for i, f := range original.didl.Work.Files {
		isStored := slices.ContainsFunc(source.Work.Files, func(stored didl.File) bool { return stored.Path == f.Path })
		if f.Path != "" && f.Data == nil && !isStored && restricts(original.didl.Terms[i]) {
			terms = original.didl.Terms[i]
		}
	}
	if !restricts(terms) {
		return
	}
	for _, record := range recordsOf(&source.Work) {
		isServed := slices.ContainsFunc(original.records, func(served metadata.Record) bool {
			return served.XML == record.XML || xmlio.Essence(served.XML) == xmlio.Essence(record.XML)
		})
		if record.XML != "" && !isServed && !metadata.LooksDerived(record.XML) {
			b.Statement.Description.Notes = append(b.Statement.Description.Notes, metadata.Text{Text: record.XML})
			b.Access.Dropped = append(b.Access.Dropped, model.DroppedFile{FileRef: model.FileRef{Key: "inline.xml", SHA256: hashOf([]byte(record.XML))}, Terms: terms})
		}
	}
}

// dropWithheld takes out the records that any of the work's documents has as content that is not open. It is for a work whose document cannot be read alone.
func (h *History) dropWithheld(b *model.Basis) {
	records := b.Statement.Records
	if len(records) <= describedBy {
		return
	}
	for _, v := range h.Versions {
		for _, reading := range slices.Concat(worksIn(v.Original, &v), worksIn(v.FirstDocument, &v)) {
			rememberWithheld(b, &reading)
		}
	}
	further := slices.DeleteFunc(slices.Clone(records[describedBy:]), func(record metadata.Record) bool {
		content := hashOf([]byte(record.XML))
		return slices.ContainsFunc(b.Access.Dropped, func(f model.DroppedFile) bool { return f.SHA256 == content })
	})
	b.Statement.Records = slices.Concat(records[:describedBy], further)
}

func worksIn(document []byte, v *Version) (works []didl.Reading) {
	doc, err := xmlio.Parse(document)
	if err != nil {
		return nil
	}
	for _, found := range didl.Find(doc.Root, doc.Line) {
		works = append(works, found.Works(v.Saved)...)
	}
	return works
}

func hashOf(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }
