package harvest

import (
	"context"
	"errors"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"slices"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/identifier"
	"sheaf/internal/base/mediatype"
	"sheaf/internal/input"
	"sheaf/internal/input/scan"
	"sheaf/store"
)

// Ingest takes in the files, folders, ZIPs and URLs at paths, recognising each by its
// content. What becomes of each work goes to opts.Report; the error is only for
// what stopped the whole run, such as a full disk.
func Ingest(ctx context.Context, st *store.Store, paths []string, opts Options) error {
	return run(ctx, st, opts, func(p *pipeline) error { return p.readPaths(paths) })
}

// Validate reads paths as [Ingest] does and reports each document as [Valid] or
// [Invalid]. It needs no store and writes nothing.
func Validate(ctx context.Context, paths []string, opts Options) error {
	return Ingest(ctx, nil, paths, opts)
}

// Receive ingests one uploaded document or ZIP, which can name no local file and no private address.
// The name stands for it in results.
func Receive(ctx context.Context, st *store.Store, name string, content io.Reader, opts Options) error {
	return run(ctx, st, opts, func(p *pipeline) error {
		return feed{p, p.untrusted()}.readAlone(name, mediatype.FileName(name, "", 0), func(file *os.File) (*url.URL, error) {
			_, err := io.Copy(file, content)
			return nil, err
		})
	})
}

func (p *pipeline) readPaths(paths []string) (err error) {
	scanner := scan.Scanner{Run: feed{pipeline: p}.run(), IsDataFolder: store.Exists}
	for len(paths) > 0 && err == nil {
		switch local := slices.IndexFunc(paths, identifier.IsWebAddress); {
		case local < 0:
			return scanner.Paths(paths)
		case local > 0:
			err, paths = scanner.Paths(paths[:local]), paths[local:]
		default:
			err, paths = p.readAddress(paths[0]), paths[1:]
		}
	}
	return err
}

func (p *pipeline) readAddress(address string) error {
	origin, err := url.Parse(address)
	if err != nil {
		return p.deliver(&item{Reading: input.Refusal(address, "", err)})
	}
	authorization := Source{URL: address}.Authorization()
	origin.User = nil
	web := p.web.NewDownloader(p.ctx, origin, authorization)
	defer web.Close()
	return feed{p, web}.readAlone(origin.String(), mediatype.FileName(origin.Path, "", 0), func(file *os.File) (*url.URL, error) {
		final, err := web.SaveTo(file, origin.String())
		if err != nil {
			return nil, finding.Errorf("download-failed", 0, "it could not be fetched: %v", err)
		}
		return final, nil
	})
}

// readAlone has fill write one file into a temporary folder, and ingests it. fill returns where on the web it came from, if it did.
func (f feed) readAlone(label, name string, fill func(*os.File) (*url.URL, error)) (err error) {
	dir, err := f.scratch()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	file, err := os.Create(filepath.Join(dir, name))
	if err != nil {
		return err
	}
	from, err := fill(file)
	if err = errors.Join(err, file.Close()); err != nil {
		return f.deliver(&item{Reading: input.Refusal(label, "", err)})
	}
	return scan.Alone(f.run(), file.Name(), label, from)
}

// scratch makes a folder on the data folder's disk, which is the large one, if there is a stage.
func (p *pipeline) scratch() (string, error) {
	if p.stage == nil {
		return os.MkdirTemp("", "sheaf-")
	}
	return p.stage.Scratch()
}
