package pack

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/input"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// maxWeight keeps a large package, whose files are streamed, from holding up all else.
const maxWeight = 6 << 20

// Submit has a package described by read, and submits the work that it is.
func Submit(run *input.Run, f *input.File, read func(Source, Web) (*Package, *input.Original, error)) error {
	f.Tree.NotePackage(f.Dir())
	return run.Submit(f.Name, min(f.Weight(), maxWeight), func(keeper input.Keeper) []input.Reading {
		src := &source{run: run, keeper: keeper, file: f, openers: map[string]opener{}}
		described, original, err := read(src, src)
		if err != nil {
			return []input.Reading{f.Refusal(err)}
		}
		reading := input.Reading{Source: f.Name, Format: f.Format, Findings: described.Findings, Original: original, Verified: described.Facts.Verified()}
		reading.Summary = input.Summary{ID: described.Identifier, Title: described.Description.Title(), Files: len(described.Files), Package: &described.Facts}
		if !reading.Refused() && !run.Validating {
			reading.Submission = &model.Submission{Content: described.document(&reading)}
		}
		return []input.Reading{reading}
	})
}

// SubmitManifest is Submit for a package whose file is a manifest that lists the others.
func SubmitManifest(run *input.Run, f *input.File, read func(Source, Web, []byte) (*Package, error)) error {
	return Submit(run, f, func(src Source, web Web) (*Package, *input.Original, error) {
		content, err := f.ReadAll(run)
		if err != nil {
			return nil, nil, err
		}
		described, err := read(src, web, content)
		if err != nil {
			return nil, nil, err
		}
		hash := fmt.Sprintf("%x", sha256.Sum256(content))
		described.Manifest = cmp.Or(described.Manifest, hash)
		if !described.Facts.Live {
			described.Facts.Manifest = cmp.Or(described.Facts.Manifest, "sha256:"+hash)
		}
		return described, &input.Original{Bytes: content}, nil
	})
}

func (p *Package) document(reading *input.Reading) *model.Document {
	w := didl.Work{Identifier: p.Identifier, Files: p.Files}
	w.Modified, _ = dates.Parse(p.Modified)
	for _, xml := range append([]string{p.Facts.XML()}, p.Records...) {
		w.Metadata = append(w.Metadata, didl.Metadata{XML: xml})
	}
	doc := reading.NewDocument(&w, nil)
	_, records := metadata.Read(input.RecordsOf(&w))
	doc.Description, doc.Records = metadata.Whole(p.Description), metadata.Restate(metadata.Own(records), &p.Description, nil)
	doc.Package = &model.Package{Manifest: p.Manifest}
	if p.KnownByManifest {
		doc.Package.Key = p.Manifest
	}
	w.Metadata = slices.Insert(w.Metadata, 0, didl.Metadata{XML: doc.Records[0].XML})
	doc.Fingerprint = cmp.Or(p.Fingerprint, input.Fingerprint(&w))
	for i := range doc.Files {
		doc.Files[i].Archive = doc.Files[i].Path == p.Archive && p.Archive != ""
	}
	for _, f := range p.Assets {
		doc.Assets = append(doc.Assets, model.Asset{Path: f.Path, MediaType: f.MediaType, SHA256: f.SHA256, Size: f.Size})
	}
	slices.SortFunc(doc.Assets, func(a, b model.Asset) int { return cmp.Compare(a.Path, b.Path) })
	if p.SetSpec != "" {
		doc.Sets = []model.Set{{Spec: model.SetOf(p.SetSpec).Spec, Name: p.SetName}}
	}
	return doc
}
