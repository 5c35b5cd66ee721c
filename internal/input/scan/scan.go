// Package scan finds the documents in folders and ZIPs, and has each read by the
// reader of its format. formats.go lists those.
package scan

import (
	"cmp"
	"io/fs"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"sheaf/internal/bagit"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/tree"
	"sheaf/internal/input"
	"sheaf/internal/input/dspace"
)

// Scanner reads paths on disk.
type Scanner struct {
	*input.Run
	// IsDataFolder tells a repository's own folder, which is passed over.
	IsDataFolder func(dir string) bool

	sets *input.SetIndex
}

// Paths reads files and folders. Files of one folder that are named together are read together, as "*.xml" means them.
func (s Scanner) Paths(paths []string) error {
	s.sets = &input.SetIndex{}
	for len(paths) > 0 {
		dir, names, err := leadingFiles(paths)
		switch {
		case err != nil:
			err = s.Deliver(input.Refusal(paths[0], "", err))
		case len(names) == 1 && names[0] == bagit.Declaration:
			err = s.folder(dir, filepath.Dir(paths[0]), nil)
		case len(names) == 0:
			err = s.folder(paths[0], paths[0], nil)
		default:
			err = s.folder(dir, filepath.Dir(paths[0]), names)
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

// folder reads the named files of dir, or with no names all that is below it.
func (s Scanner) folder(dir, label string, names []string) error {
	folder, err := tree.Folder(dir)
	if err != nil {
		return s.Deliver(input.Refusal(label, "", err))
	}
	defer folder.Close()
	return s.read(&input.Tree{Tree: folder, Label: label, Sets: s.sets}, names)
}

// Alone reads one file that was uploaded, or downloaded from an address. It lies in a folder of its own, so it can name no local file.
func Alone(run *input.Run, path, label string, from *url.URL) error {
	folder, err := tree.Folder(filepath.Dir(path))
	if err != nil {
		return err
	}
	defer folder.Close()
	return Scanner{Run: run}.read(&input.Tree{Tree: folder, Label: label, Alone: true, URL: from, Sets: &input.SetIndex{}}, []string{filepath.Base(path)})
}

func isZIP(f *input.File) bool { return f.MediaType == "application/zip" && !f.Gzipped }

func readZIP(run *input.Run, f *input.File) error {
	archive, err := f.OpenZIP(run)
	if err != nil {
		return run.Deliver(f.Refusal(err))
	}
	defer archive.Close()
	return Scanner{Run: run}.read(archive.Tree, nil)
}

// read reads the named documents of a tree, or all, format by format in the order
// of their rank, so that a file that belongs to a work is not also taken for one.
func (s Scanner) read(t *input.Tree, names []string) error {
	named := names != nil
	t.Expect = s.Expect
	t.IsDocument = func(path string) bool {
		format := recognise(t, path).format
		return format.Read != nil && !format.guessed
	}
	if !named {
		var err error
		if names, err = s.list(t); err != nil {
			return err
		}
	} else if manifest := dspace.ManifestOf(t, "."); slices.Contains(names, manifest) {
		names = []string{manifest}
	}
	files := make([]recognised, len(names))
	for i, name := range names {
		files[i] = recognise(t, name)
		if files[i].format.Read != nil {
			s.Expect(files[i].Size)
		}
	}
	deferCited(files)
	deferNamedBySheets(s.Run, files)
	slices.SortStableFunc(files, func(a, b recognised) int { return cmp.Compare(a.format.rank, b.format.rank) })
	refusals := &heldRefusals{}
	strays, err := s.readByRank(files, refusals)
	if err != nil {
		return err
	}
	tookOthers := len(strays)+len(refusals.held) < len(files)
	for _, held := range refusals.inOrder() {
		switch findings := held.reading.Findings; {
		case t.IsClaimed(held.file.Path):
		case findings.Has("sheet-format") && !named && tookOthers: // It may be a report, or what an xlsx beside it was saved from.
			s.Noticef("%s: passed over: %v", held.file.Name, findings.FirstError())
		case findings.Has("unknown-format") && !named && t.InPackage(held.file.Path): // It may be a key message or a mastering report.
			strays = append(strays, held.file)
		case finding.From(findings.FirstError()).Code == "sheet-no-header" && held.reading.Line == 0 && !named && len(files) > 1: // It is a table of something else.
			strays = append(strays, held.file)
		default:
			if err := s.Deliver(held.reading); err != nil {
				return err
			}
		}
	}
	return cmp.Or(s.reportStrays(t, strays, named, len(strays) == len(files)), s.Flush())
}

func (s Scanner) readByRank(files []recognised, refusals *heldRefusals) (strays []*input.File, err error) {
	for len(files) > 0 {
		// Claims count from the next rank on, so that the outcome does not depend on timing.
		end := 1
		for end < len(files) && files[end].format.rank == files[0].format.rank {
			end++
		}
		unclaimed := slices.DeleteFunc(files[:end], func(f recognised) bool { return f.Tree.IsClaimed(f.Path) })
		files = files[end:]
		for i, f := range unclaimed {
			unclaimed[i].File = nil // What has been read need not take memory while the rest is.
			run := &input.Run{Pipeline: holdingPipeline{s.Pipeline, refusals, f.File}, Options: s.Options}
			if f.format.Read == nil {
				strays = append(strays, f.File)
				continue
			}
			if f.format.isFolder {
				run = s.Run
			}
			if err := f.format.Read(run, f.File); err != nil {
				return nil, err
			}
		}
		if err := s.Flush(); err != nil {
			return nil, err
		}
	}
	return strays, nil
}

func (s Scanner) reportStrays(t *input.Tree, strays []*input.File, named, nothingElse bool) error {
	var refusals []input.Reading
	strays = slices.DeleteFunc(strays, func(f *input.File) bool { // Damage may be why a document was not recognised.
		err := f.Verify(s.Run)
		if err != nil {
			refusals = append(refusals, f.Refusal(err))
		}
		return err != nil
	})
	if err := s.Err(); err != nil {
		return err
	}
	if nothingElse && !named && len(refusals) == 0 {
		return s.Deliver(input.Refusal(t.Label, "", finding.Errorf("unknown-format", 0, "there is nothing in it that Sheaf reads; %s, and sheaf add any other file", input.WhatIsRead)))
	}
	for _, f := range strays {
		switch {
		case !named:
			s.Noticef("%s: passed over: it is no document, and no work names it", f.Name)
		case strings.HasPrefix(f.MediaType, "text/"):
			refusals = append(refusals, f.Refusal(finding.Errorf("unknown-format", 0, "it is %s, which Sheaf does not read as a document; %s", f.MediaType, input.WhatIsRead)))
		default:
			refusals = append(refusals, f.Refusal(finding.Errorf("unknown-format", 0, "it is %s, which holds no record; deposit it with: sheaf add FILE --title TITLE", f.MediaType)))
		}
	}
	return s.Deliver(refusals...)
}

func (s Scanner) list(t *input.Tree) (names []string, err error) {
	err = fs.WalkDir(t, ".", func(name string, entry fs.DirEntry, err error) error {
		litter := name != "." && input.IsLitter(path.Base(name))
		switch {
		case err != nil:
			return s.Deliver(input.Refusal(t.NameOf(name), "", err))
		case !entry.IsDir():
			if !litter {
				names = append(names, name)
			}
		case litter || t.Dir != "" && s.IsDataFolder(filepath.Join(t.Dir, name)):
			return fs.SkipDir
		default:
			if manifest := dspace.ManifestOf(t, name); manifest != "" {
				names = append(names, manifest)
				return fs.SkipDir
			}
		}
		return s.Err()
	})
	return names, err
}
