package harvest

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"sheaf/internal/bagit"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/tree"
	"sheaf/store"
)

// Ingest takes in the files, folders, ZIPs and URLs at paths, recognising each by its
// content. What becomes of each work goes to opts.Report; the error is only for
// what stopped the whole run, such as a full disk.
func Ingest(ctx context.Context, st *store.Store, paths []string, opts Options) error {
	return run(ctx, st, opts, func(p *pipeline) error { return p.paths(paths) })
}

func (p *pipeline) paths(paths []string) error {
	// Files of one folder that are named together are read together, as "*.xml" means them.
	for len(paths) > 0 {
		dir, names, err := leadingFiles(paths)
		switch {
		case isWebAddress(paths[0]):
			err = p.address(paths[0])
		case err != nil:
			err = p.deliver(refusal(paths[0], "", describePathError(err)))
		case len(names) == 1 && names[0] == bagit.Declaration:
			err = p.folder(dir, filepath.Dir(paths[0]), nil)
		case len(names) == 0:
			err = p.folder(paths[0], paths[0], nil)
		default:
			err = p.folder(dir, filepath.Dir(paths[0]), names)
		}
		if err != nil {
			return err
		}
		paths = paths[max(1, len(names)):]
	}
	return nil
}

// leadingFiles returns the real folder of the first path, if that is a file,
// and the names of the paths that lie there one after another.
func leadingFiles(paths []string) (dir string, names []string, err error) {
	for i, name := range paths {
		resolved, err := filepath.EvalSymlinks(name)
		var info fs.FileInfo
		if err == nil {
			info, err = os.Stat(resolved)
		}
		if err != nil && i == 0 {
			return "", nil, err
		}
		if err != nil || info.IsDir() || i > 0 && filepath.Dir(resolved) != dir {
			break
		}
		dir, names = filepath.Dir(resolved), append(names, filepath.Base(resolved))
	}
	return dir, names, nil
}

func describePathError(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return finding.Errorf("unreadable", 0, "there is no such file or folder; check the path")
	}
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return finding.Errorf("unreadable", 0, "it cannot be read: %v", failure.Err)
	}
	return err
}

// folder ingests the named files of dir, or with no names all that is below it.
func (p *pipeline) folder(dir, label string, names []string) error {
	t, err := tree.Folder(dir)
	if err != nil {
		return p.deliver(refusal(label, "", describePathError(err)))
	}
	defer t.Close()
	return p.shelf(&shelf{Tree: t, label: label}, names)
}

func (p *pipeline) zip(in *input) error {
	file, err := in.shelf.Open(in.path)
	if err != nil {
		return p.deliver(in.refusal(err))
	}
	defer file.Close()
	archive, seekable := file.(io.ReaderAt)
	if !seekable {
		return p.deliver(in.refusal(finding.Errorf("unknown-format", 0, "a ZIP inside a ZIP is not unpacked; ingest it on its own")))
	}
	t, err := tree.Zip(archive, in.size, cmp.Or(p.opts.MaxUnpacked, DefaultMaxUnpacked))
	if err != nil {
		return p.deliver(in.refusal(err))
	}
	return p.shelf(&shelf{Tree: t, label: in.name, guarded: in.shelf.guarded}, nil)
}

// shelf reads a tree's documents, format by format in the order of their rank,
// so that a file that belongs to a work is not also taken for one.
func (p *pipeline) shelf(s *shelf, names []string) error {
	explicit := names != nil
	s.expect = func(bytes int64) { p.opts.Progress(0, bytes) }
	if !explicit {
		var err error
		if names, err = p.list(s); err != nil {
			return err
		}
	}
	var heldBack []*arrival // refusals of files that may yet turn out to belong to a work
	inputs := make([]*input, len(names))
	for i, name := range names {
		inputs[i] = p.detect(s, name)
		if inputs[i].heldBack = &heldBack; inputs[i].format.read != nil {
			s.expect(inputs[i].size)
		}
	}
	deferCited(inputs)
	slices.SortStableFunc(inputs, func(a, b *input) int { return cmp.Compare(a.format.rank, b.format.rank) })
	var strays []*input
	for rest := inputs; len(rest) > 0; {
		// Claims count from the next rank on, so that the outcome does not depend on timing.
		var unclaimed []*input
		for rank := rest[0].format.rank; len(rest) > 0 && rest[0].format.rank == rank; rest = rest[1:] {
			if !s.isClaimed(rest[0].path) {
				unclaimed = append(unclaimed, rest[0])
			}
		}
		for _, in := range unclaimed {
			if in.format.read == nil {
				strays = append(strays, in)
			} else if err := in.format.read(p, in); err != nil {
				return err
			}
		}
		if err := p.flush(); err != nil {
			return err
		}
	}
	for _, a := range heldBack {
		switch {
		case s.isClaimed(a.from.path):
		case a.findings.Has("unknown-format") && !explicit && s.holdsPackage(a.from.path): // such as a key message or a mastering report
			strays = append(strays, a.from)
		case a.findings.Has("sheet-no-header") && a.line == 0 && !explicit && len(inputs) > 1: // a table of something else
			strays = append(strays, a.from)
		default:
			p.report(a)
		}
	}
	p.reportStrays(s, strays, explicit, len(strays) == len(inputs))
	return nil
}

func (p *pipeline) reportStrays(s *shelf, strays []*input, explicit, nothingElse bool) {
	if nothingElse && !explicit {
		p.report(refusal(s.label, "", finding.Errorf("unknown-format", 0, "there is nothing in it that Sheaf reads; %s, and sheaf add any other file", whatIsRead)))
		return
	}
	for _, in := range strays {
		if explicit && !strings.HasPrefix(in.mediaType, "text/") {
			p.report(in.refusal(finding.Errorf("unknown-format", 0, "it is %s, which holds no record; deposit it with: sheaf add FILE --title TITLE", in.mediaType)))
		} else if explicit {
			p.report(in.refusal(finding.Errorf("unknown-format", 0, "it is %s, which Sheaf does not read as a document; %s", in.mediaType, whatIsRead)))
		} else {
			p.noticef("%s: passed over: it is no document, and no work names it", in.name)
		}
	}
}

func (p *pipeline) list(s *shelf) (names []string, err error) {
	err = fs.WalkDir(s, ".", func(name string, entry fs.DirEntry, err error) error {
		base := path.Base(name)
		litter := name != "." && (strings.HasPrefix(base, ".") || strings.HasPrefix(base, "~$") || base == "__MACOSX" || base == "Thumbs.db")
		switch {
		case err != nil:
			return p.deliver(refusal(s.nameOf(name), "", describePathError(err)))
		case !entry.IsDir():
			if !litter {
				names = append(names, name)
			}
		case litter || s.Dir != "" && store.Exists(filepath.Join(s.Dir, name)):
			return fs.SkipDir
		}
		return p.ctx.Err()
	})
	return names, err
}
