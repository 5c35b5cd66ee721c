package dspace

import (
	"cmp"
	"crypto/md5"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"regexp"
	"strings"
	"unicode"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/mediatype"
	"sheaf/internal/base/oldlink"
	"sheaf/internal/base/tree"
	"sheaf/internal/input"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// addFiles gives a document the item's content.
func (it *item) addFiles(doc *model.Document, content []metadata.Bitstream) error {
	taken := map[string]bool{}
	for i, b := range content {
		if b.URL == "" {
			b.Name = cmp.Or(b.Name, path.Base(b.Path))
		}
		f := it.FileOf(b.Link)
		f.Former.ID = idOf(&b)
		if b.URL != "" {
			it.warnOfLink(&f)
			doc.Files = append(doc.Files, f)
			continue
		}
		for f.Path = servedPath(b.Name, i); taken[f.Path]; { // DSpace lets two files of an item have one name.
			f.Path = fmt.Sprintf("%d/%s", i+1, f.Path)
		}
		taken[f.Path] = true
		found, _, err := it.find(b.Path)
		switch {
		case errors.Is(err, tree.ErrMissing) || errors.Is(err, tree.ErrOutside):
			if b.Path != b.Name {
				err = fmt.Errorf("%w as %q", err, b.Path)
			}
			it.noteAbsent(doc, &f, err)
		case err != nil:
			return inFile(b.Path, err)
		default:
			if err := it.host(&f, found); err != nil {
				return err
			}
		}
		doc.Files = append(doc.Files, f)
	}
	return nil
}

// warnOfLink speaks of a file of a package that was exported as its manifest only.
func (it *item) warnOfLink(f *model.File) {
	if !it.run.Downloading {
		it.Findings.Warnf("file-missing", 0, "the export does not hold the file %q, which stays a link to the old site; give --files to copy it", cmp.Or(f.Name, f.URL))
	}
}

// noteAbsent leaves the warning to the rules, which know whether the work has the file already.
func (it *item) noteAbsent(doc *model.Document, f *model.File, cause error) {
	if doc.Absent == nil {
		doc.Absent = map[string]error{}
	}
	doc.Absent[f.Path] = cause
	if it.run.Validating {
		it.Findings.Warnf("file-missing", 0, "the file %q: %v; export the item again", f.Name, cause)
	}
}

// host keeps a file's content. A Simple Archive states no MD5, so one is made, by which a harvested link knows its file.
func (it *item) host(f *model.File, found string) error {
	t := it.manifest.Tree
	content, err := t.Open(found)
	if err != nil {
		return finding.Errorf("unreadable", 0, "the file %q: %v", f.Name, input.ExplainPathError(err))
	}
	defer content.Close()
	if info, err := content.Stat(); err == nil && it.isWhole {
		it.run.Expect(info.Size())
	}
	hosted, sum := f.Served(), md5.New()
	hosting := input.Hosting{Run: it.run, Keeper: it.keeper, Reading: &it.Reading}
	err = hosting.Host(&hosted, it.run.Watch(content), func(content io.Reader, also ...io.Writer) (input.Content, error) {
		if f.MD5 == "" {
			also = append(also, sum)
		}
		return t.Keep(it.run, it.keeper, found, content, also...)
	})
	f.SHA256, f.Size, f.MediaType, f.MD5 = hosted.SHA256, hosted.Size, hosted.MediaType, cmp.Or(f.MD5, hex.EncodeToString(sum.Sum(nil)))
	return err
}

// servedPath returns a file's name as a path. It keeps folders, by which the pages of a web site find each other.
func servedPath(name string, i int) string {
	const longest = 200
	isOdd := func(r rune) bool { return unicode.IsControl(r) || r == '\\' }
	if fs.ValidPath(name) && name != "." && tree.Inside(name) && len(name) <= longest && !strings.ContainsFunc(name, isOdd) {
		return name
	}
	flat := strings.NewReplacer("/", "_", `\`, "_").Replace(name)
	if extension := path.Ext(flat); len(flat) > longest && len(extension) < longest/2 {
		flat = strings.ToValidUTF8(flat[:longest-len(extension)], "") + extension
	}
	return mediatype.FileName(flat, "", i)
}

// namedByUUID matches the name that a file has in a package of DSpace 6 or later.
var namedByUUID = regexp.MustCompile(`^bitstream_([0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12})`)

func idOf(b *metadata.Bitstream) oldlink.Key {
	if match := namedByUUID.FindStringSubmatch(b.Path); match != nil {
		return oldlink.Bitstream(match[1])
	}
	return oldlink.ParseText(b.URL).File
}
