package harvest

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"sheaf/didl"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata"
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
	found, err := st.Find(ctx, opts.ID)
	if err != nil && !errors.Is(err, store.ErrNotFound) && !errors.Is(err, store.ErrAmbiguous) {
		return err
	}
	if err != nil || found.Source != "" && len(deposit.Files) > 0 { // a deposit never overwrites a mirrored work
		found = &store.Record{}
	}
	before := found.Work
	opts.ID = cmp.Or(before.Identifier, opts.ID)
	return run(ctx, st, opts, func(p *pipeline) error {
		name := cmp.Or(cmp.Or(deposit.Files...), opts.ID)
		return p.submit(name, 0, func() []*arrival {
			a := &arrival{Result: Result{Source: name, Format: "deposit"}, work: before, keepsSets: true, keepsAssets: len(deposit.Files) == 0}
			if a.basedOn = found.Version; found.Source != "" {
				a.source, a.key, a.storedFormat = found.Source, found.Key, found.Format
			}
			if found.State == store.Purged {
				a.findings.Errorf("deleted-here", 0, "this work was purged here and stays out")
			}
			a.work.Metadata, a.work.Files = deposit.describe(before, &opts), slices.Clone(before.Files)
			if len(deposit.Files) > 0 {
				a.work.Files = make([]didl.File, len(deposit.Files))
			}
			for i, path := range deposit.Files {
				if err := p.depositFile(a, &a.work.Files[i], path); err != nil {
					a.Source = path
					a.refuse(describePathError(err))
					break
				}
			}
			if before.Identifier == "" && opts.Title == "" {
				a.findings.Errorf("no-title", 0, "no work has this identifier yet, and a new one needs a title")
			}
			a.complete(&p.opts)
			return []*arrival{a}
		})
	})
}

// describe changes no more of an earlier description than is given, so that a rich MODS record stays.
func (d Deposit) describe(before didl.Work, opts *Options) []didl.Metadata {
	var facts metadata.DC
	facts.Add(metadata.Title, opts.Title)
	facts.Add(metadata.Creator, opts.Creators...)
	facts.Add(metadata.Date, d.Date)
	facts.Add(metadata.Type, d.Type)
	facts.Add(metadata.Description, d.Description)
	facts.Add(metadata.Language, d.Language)
	if facts = facts.WithTypeTerm(); before.Part(xmlio.OAIDC) == nil {
		return []didl.Metadata{{XML: facts.XML()}}
	}
	before.Metadata = slices.Clone(before.Metadata)
	restate(&before, facts)
	return before.Metadata
}

func (p *pipeline) depositFile(a *arrival, f *didl.File, path string) error {
	if isWebAddress(path) {
		f.URL, f.MediaType = xmlio.CleanURI(path), mediaTypeByName(path)
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err == nil && info.IsDir() {
		err = finding.Errorf("unreadable", 0, "it is a folder; name the files in it, or use ingest")
	}
	if err != nil {
		return err
	}
	p.opts.Progress(0, info.Size())
	f.Path = strings.ToValidUTF8(filepath.Base(path), "_")
	f.Name = f.Path
	return p.host(a, f, p.watch(file), p.stage.Add)
}

// Receive ingests one uploaded document or ZIP, which can name no local file and no private address.
// The name stands for it in results.
func Receive(ctx context.Context, st *store.Store, name string, content io.Reader, opts Options) error {
	return run(ctx, st, opts, func(p *pipeline) error {
		return p.spool(&shelf{label: name, guarded: p.strangers()}, fileName(name, "", 0), func(_ *shelf, file *os.File) error {
			_, err := io.Copy(file, content)
			return err
		})
	})
}
