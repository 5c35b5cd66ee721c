package dspace

import (
	"io/fs"
	"path"

	"sheaf/internal/base/charset"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/tree"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/input"
)

// folder is where the files of one exported object lie.
type folder struct {
	run      *input.Run
	manifest *input.File
	// isWhole is set if all that lies there is the object's. Its files then need no claim, because only its manifest is taken for a document.
	isWhole bool
	named   map[string]bool // the paths that have been looked for
}

func newFolder(run *input.Run, manifest *input.File, isWhole bool) *folder {
	return &folder{run: run, manifest: manifest, isWhole: isWhole, named: map[string]bool{manifest.Path: true}}
}

func folderOf(run *input.Run, manifest *input.File) *folder {
	return newFolder(run, manifest, ManifestOf(manifest.Tree, manifest.Dir()) == manifest.Path)
}

// find returns the path and size of a file that the object names. No name leads to the files of another object.
func (f *folder) find(name string) (found string, size int64, err error) {
	if !tree.Inside(name) {
		return "", 0, tree.ErrOutside
	}
	if f.isWhole {
		found, size, err = f.manifest.Tree.Locate(f.manifest.Dir(), name)
	} else {
		found, size, err = f.manifest.ClaimIn(f.manifest.Dir(), name)
	}
	f.named[found] = true
	return found, size, err
}

// read returns all of a small file that the object names.
func (f *folder) read(name string) ([]byte, error) {
	found, _, err := f.find(name)
	if err != nil {
		return nil, err
	}
	file, err := f.manifest.Tree.Open(found)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return xmlio.ReadAll(file)
}

func (f *folder) readText(name string) (string, error) {
	content, err := f.read(name)
	text, _ := charset.Decode(content)
	return text, err
}

// unnamed returns the files that are the object's only by where they lie.
func (f *folder) unnamed() (names []string) {
	if !f.isWhole {
		return nil
	}
	dir := f.manifest.Dir()
	_ = fs.WalkDir(f.manifest.Tree, dir, func(name string, entry fs.DirEntry, err error) error { // The function returns no error.
		switch isLitter := name != dir && input.IsLitter(path.Base(name)); {
		case isLitter && err == nil && entry.IsDir():
			return fs.SkipDir
		case !isLitter && !f.named[name] && (err != nil || !entry.IsDir()):
			names = append(names, f.manifest.Tree.NameOf(name))
		}
		return nil
	})
	return names
}

// inFile makes a finding name the file of the folder that it is about.
func inFile(name string, err error) finding.Finding {
	cause := finding.From(input.ExplainPathError(err))
	cause.Message = name + ": " + cause.Message
	return cause
}
