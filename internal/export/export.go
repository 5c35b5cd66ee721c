// Package export writes works as BagIt bags, which ingest reads back.
package export

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"time"

	"sheaf/didl"
	"sheaf/internal/bagit"
	"sheaf/internal/base/tree"
	"sheaf/internal/model"
	"sheaf/internal/upgrade"
	"sheaf/store"
)

// Exporter writes the bags of one repository into one folder.
type Exporter struct {
	Store *store.Store
	Dir   string
	Name  string // of the repository
	Agent string // the program and its version
}

// Bag writes r's version as a bag, whole or not at all, and returns its path.
// If that version's bag is there already it is verified instead, and written is false.
func (e *Exporter) Bag(ctx context.Context, r *store.Record) (dir string, written bool, err error) {
	name := fmt.Sprintf("%s-%s-v%04d", r.UUID, r.Saved.Format("20060102T150405Z"), r.Version)
	dir = filepath.Join(e.Dir, name)
	if _, err := os.Stat(dir); err == nil {
		return dir, false, verify(dir)
	}
	draft := filepath.Join(e.Dir, "."+name)
	if err := errors.Join(os.RemoveAll(draft), os.MkdirAll(draft, 0o750)); err != nil {
		return dir, false, err
	}
	defer func() { _ = os.RemoveAll(draft) }() // the next export removes what is left
	root, err := os.OpenRoot(draft)
	if err != nil {
		return dir, false, err
	}
	if err := errors.Join(e.write(ctx, &bagit.Writer{Root: root}, r), root.Close()); err != nil {
		return dir, false, err
	}
	return dir, true, os.Rename(draft, dir)
}

func verify(dir string) error {
	t, err := tree.Folder(dir)
	if err != nil {
		return err
	}
	defer t.Close()
	b, err := bagit.Open(t, ".")
	for i := 0; err == nil && i < len(b.Payload); i++ {
		err = b.Verify(b.Payload[i], func(r io.Reader) io.Reader { return r })
	}
	if err != nil {
		return fmt.Errorf("%s is there already and is not valid, so remove it: %w", dir, err)
	}
	return nil
}

func (e *Exporter) write(ctx context.Context, w *bagit.Writer, r *store.Record) error {
	about := bagit.Work{
		UUID: r.UUID, Source: r.Source, Key: r.Key, Format: r.Format,
		Version: r.Version, Saved: r.Saved, Deleted: r.State != store.Live, Origin: model.Origin(r.Origin),
		DeletedHere: r.State == store.Deleted || r.State == store.Purged,
	}
	sets, err := e.Store.SetsOf(ctx, r)
	for _, set := range sets {
		about.Sets = append(about.Sets, model.Set(set))
	}
	var (
		assets []store.Asset
		title  string
	)
	if err == nil {
		about.Basis, err = e.Store.Basis(ctx, r)
	}
	if about.Basis != nil && about.Deleted {
		about.Basis, about.Former = nil, about.Basis.Former
	}
	if about.Basis != nil {
		about.Decided, title = upgrade.Decisions(r.Decided), new(about.Basis.Description()).Title()
		assets, err = e.writeContent(ctx, w, r, &about)
	}
	if err != nil {
		return err
	}
	events, err := e.Store.History(ctx, r)
	if err != nil {
		return err
	}
	described, err := json.MarshalIndent(about, "", "  ")
	if err != nil {
		return err
	}
	_, err = w.Add(bagit.PREMISFile, bytes.NewReader(premis(r, assets, events, e.Agent)))
	if err == nil {
		_, err = w.Add(bagit.WorkFile, bytes.NewReader(append(described, '\n')))
	}
	if err != nil {
		return err
	}
	return w.Finish([2]string{"Source-Organization", e.Name}, [2]string{"External-Identifier", r.Work.Identifier}, [2]string{"External-Description", title},
		[2]string{"Internal-Sender-Identifier", r.UUID}, [2]string{"Bagging-Date", e.Store.Clock().UTC().Format(time.DateOnly)}, [2]string{"Bag-Software-Agent", e.Agent})
}

func (e *Exporter) writeContent(ctx context.Context, w *bagit.Writer, r *store.Record, about *bagit.Work) ([]store.Asset, error) {
	document := r.Work.AppendXML([]byte(`<?xml version="1.0" encoding="UTF-8"?>`+"\n"), didl.WriteOptions{FileBase: "files/", At: r.Datestamp})
	if _, err := w.Add(bagit.DIDLFile, bytes.NewReader(append(document, '\n'))); err != nil {
		return nil, err
	}
	isObjectFile := map[string]bool{}
	for _, f := range r.Work.Files {
		about.Files, isObjectFile[f.Path] = append(about.Files, bagit.File{Access: f.Access, URL: f.URL}), true
	}
	assets, err := e.Store.Assets(ctx, r)
	if err != nil {
		return nil, err
	}
	written := map[string]bool{}
	for _, asset := range assets {
		written[asset.SHA256] = true
		if !isObjectFile[asset.Path] {
			about.Assets = append(about.Assets, bagit.Asset{Path: asset.Path, MediaType: asset.MediaType})
		}
		if err := e.writeFile(ctx, w, bagit.FilesDir+asset.Path, asset.SHA256); err != nil {
			return nil, fmt.Errorf("the file %q: %w", asset.Path, err)
		}
	}
	for _, held := range about.Basis.Contents() {
		if !written[held.SHA256] {
			written[held.SHA256] = true
			if err := e.writeFile(ctx, w, bagit.HeldDir+held.SHA256, held.SHA256); err != nil {
				return nil, fmt.Errorf("the file %q, which an edit removed: %w", held.Path, err)
			}
		}
	}
	original, origin, err := e.Store.OpenDocument(ctx, r)
	if errors.Is(err, store.ErrNotFound) { // it was deposited as files and flags
		return assets, nil
	} else if err != nil {
		return nil, fmt.Errorf("the original document: %w", err)
	}
	defer original.Close()
	about.Original = cmp.Or(plainName.FindString(path.Base(filepath.ToSlash(origin))), "record.xml")
	_, err = w.Add(bagit.OriginalDir+about.Original, original)
	return assets, err
}

var plainName = regexp.MustCompile(`^[\pL\pN][\pL\pM\pN ._()-]{0,60}\.(?i:xml|didl|mpd|mp4|m4a|csv|tsv|xlsx)\b`)

func (e *Exporter) writeFile(ctx context.Context, w *bagit.Writer, name, sha256 string) error {
	content, err := e.Store.OpenBlob(ctx, sha256)
	if err != nil {
		return err
	}
	defer content.Close()
	sum, err := w.Add(name, content)
	if err == nil && sum != sha256 {
		err = errors.New("it is damaged in the store; ingest a good copy")
	}
	return err
}
