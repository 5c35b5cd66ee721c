package harvest

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/input/mpd"
	"sheaf/internal/input/mss"
	"sheaf/internal/input/pack"
	"sheaf/internal/input/pkl"
	"sheaf/internal/metadata"
	"sheaf/internal/metadata/inventory"
	"sheaf/store"
)

func (p *pipeline) cinemaPackage(in *input) error {
	return p.manifest(in, func(src *packSource, content []byte) (*pack.Package, error) {
		return pkl.Read(src, in.path, content, pkl.Options{AllowIncomplete: p.opts.AllowIncomplete, Now: p.now})
	})
}

func (p *pipeline) presentation(in *input) error {
	return p.manifest(in, func(src *packSource, content []byte) (*pack.Package, error) {
		opts := mpd.Options{AllowIncomplete: p.opts.AllowIncomplete, URL: in.shelf.origin}
		if p.downloading() {
			opts.Web = src
		}
		var err error
		if p.opts.Base != "" {
			if opts.Base, err = url.Parse(p.opts.Base); err != nil {
				return nil, err
			}
		}
		return mpd.Read(src, in.path, content, opts)
	})
}

func (p *pipeline) manifest(in *input, read func(*packSource, []byte) (*pack.Package, error)) error {
	return p.pack(in, func(src *packSource) (*pack.Package, error) {
		content, err := p.readAll(in)
		if err != nil {
			return nil, err
		}
		if src.document, err = src.keepDocument(content); err != nil {
			return nil, err
		}
		described, err := read(src, content)
		if err == nil && !described.Facts.Live {
			described.Facts.Manifest = cmp.Or(described.Key, fmt.Sprintf("sha256:%x", sha256.Sum256(content)))
		}
		return described, err
	})
}

func (p *pipeline) slideShow(in *input) error {
	return p.pack(in, func(src *packSource) (*pack.Package, error) {
		file, err := in.shelf.Open(in.path)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		seekable, ok := file.(io.ReaderAt)
		if !ok { // it is in a ZIP
			spooled, err := os.CreateTemp("", "sheaf-")
			if err != nil {
				return nil, err
			}
			defer func() { _ = errors.Join(spooled.Close(), os.Remove(spooled.Name())) }()
			if _, err := io.Copy(spooled, file); err != nil {
				return nil, err
			}
			seekable = spooled
		}
		described, err := mss.Read(src, in.path, seekable, in.size)
		if err == nil {
			src.document = store.FileDocument(src.blobs[described.Files[0].SHA256])
		}
		return described, err
	})
}

func (p *pipeline) pack(in *input, read func(*packSource) (*pack.Package, error)) error {
	in.shelf.packages.Store(in.dir(), true)
	return p.submit(in.name, min(in.weight(), batchBytes), func() []*arrival {
		src := &packSource{pipeline: p, in: in, blobs: map[string]store.Blob{}, openers: map[string]opener{}}
		described, err := read(src)
		if err != nil {
			src.discard()
			return []*arrival{in.refusal(err)}
		}
		a := &arrival{Result: Result{Source: in.name, Format: in.format.name}, from: in, document: src.document}
		if a.describe(described); a.refused() {
			src.discard() // now, because a refused film should not fill the disk until the run ends
			return []*arrival{a}
		}
		for _, blob := range src.blobs {
			a.blobs = append(a.blobs, blob)
		}
		if !p.validating() {
			a.complete(&p.opts)
		}
		return []*arrival{a}
	})
}

// Representation is one encoding in a DASH presentation: its Period's index, its
// id, the number of its media segments, and the addresses of the first and last.
type Representation = inventory.Representation

func (a *arrival) describe(p *pack.Package) {
	a.findings, a.ID, a.Files = p.Findings, p.Identifier, len(p.Files)
	a.Assets, a.Signature, a.Representations = len(p.Facts.Assets), p.Facts.Signature, p.Facts.Representations
	a.work = didl.Work{Identifier: p.Identifier, Files: p.Files}
	a.work.Modified, _ = dates.Parse(p.Modified)
	for _, xml := range append([]string{p.DC.WithTypeTerm().XML(), p.Facts.XML()}, p.Records...) {
		a.work.Metadata = append(a.work.Metadata, didl.Metadata{XML: xml})
	}
	for _, f := range p.Assets {
		a.assets = append(a.assets, store.Asset{Path: f.Path, MediaType: f.MediaType, Blob: store.Blob{SHA256: f.SHA256, Size: f.Size}})
	}
	if p.SetSpec != "" {
		a.sets = []store.Set{{Spec: SetOf(p.SetSpec).Spec, Name: p.SetName}}
	}
	a.verified = p.Facts.Verified()
	if a.fallbackKey = p.Key; p.Partial || p.Facts.Linked {
		a.partOf = p.Facts.Manifest
	}
	a.Title = p.DC.First(metadata.Title)
}

// isPoorerCopy reports whether a brings the same package as a stored work, with less of its content.
func (a *arrival) isPoorerCopy(stored *didl.Work) bool {
	if a.partOf == "" {
		return false
	}
	facts := inventory.Of(stored)
	return facts != nil && facts.Manifest == a.partOf && hostedBytes(&a.work) < hostedBytes(stored)
}

func hostedBytes(w *didl.Work) (total int64) {
	for _, f := range w.Files {
		total += f.Size
	}
	return total
}
