package pkl

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"errors"
	"io"
	"io/fs"
	"net/url"
	"path"
	"strings"

	"sheaf/internal/base/tree"
	"sheaf/internal/base/xmlio"
)

// originalOf returns the list that the asset map names, if the one being read is only a spare copy of it.
func (r *reader) originalOf(name string, content []byte, mapped map[string]string) string {
	original, err := r.find(r.root, mapped[r.Identifier])
	if err != nil || original == name {
		return ""
	}
	if strings.EqualFold(path.Ext(name), ".xml") && !r.holds(original, content) {
		return ""
	}
	return original
}

// holds goes by the size first, because a wrong asset map may name a whole film.
func (r *reader) holds(name string, content []byte) bool {
	if _, size, _ := r.src.Locate(".", name); size != int64(len(content)) {
		return false
	}
	found, _ := fs.ReadFile(r.src, name)
	return bytes.Equal(found, content)
}

// locateAssets finds each asset's file, and returns the asset map and volume index as further assets.
func (r *reader) locateAssets(listDir string, mapped map[string]string, assetMap *asset) (companions []*asset) {
	if assetMap != nil {
		companions = append(companions, assetMap)
		if index, _ := r.findAny(r.root, "VOLINDEX.xml", "VOLINDEX"); index != "" {
			if _, err := r.parse(index); err != nil {
				r.Findings.Warnf("pkl-volume-index", 0, "%s cannot be read, and is kept as it is: %v", r.relative(index), err)
			}
			companions = append(companions, &asset{path: index, annotation: "Volume index"})
		}
	}
	for _, a := range r.assets {
		err := tree.ErrMissing
		if name, ok := mapped[a.id]; ok {
			a.path, err = r.find(r.root, name)
		}
		// 6.6: the original name is only guidance, and may be a path on the mastering machine.
		if errors.Is(err, tree.ErrMissing) && a.originalName != "" {
			a.path, err = r.find(listDir, a.originalName[strings.LastIndexAny(a.originalName, `/\`)+1:])
		}
		if errors.Is(err, tree.ErrMissing) {
			a.path, err = r.findByContent(listDir, a)
		}
		switch {
		case errors.Is(err, tree.ErrMissing):
			a.originalName = cmp.Or(mapped[a.id], a.originalName)
			r.Missing(r.AllowIncomplete, "pkl-asset-missing", a.line, "the asset "+a.String())
		case errors.Is(err, tree.ErrOutside):
			r.Findings.Errorf("outside-package", a.line, "the path %q of the asset %s leads out of the package; put the file inside it", cmp.Or(mapped[a.id], a.originalName), a.id)
		case err != nil:
			r.Findings.Errorf("unreadable", a.line, "the asset %s: %v", a, err)
		}
	}
	return companions
}

// readAssetMap looks beside the list and then in the folders above. Where it is found is the package's.
func (r *reader) readAssetMap() (paths map[string]string, self *asset) {
	for dir, below := r.root, ""; dir != below; dir, below = path.Dir(dir), dir {
		name, err := r.findAny(dir, "ASSETMAP.xml", "ASSETMAP")
		if errors.Is(err, tree.ErrMissing) {
			continue
		}
		var doc *xmlio.Document
		if err == nil {
			doc, err = r.parse(name)
		}
		if err != nil {
			r.Findings.Errorf("pkl-asset-map", 0, "the asset map cannot be read: %v; copy it again", err)
			return nil, nil
		}
		paths = map[string]string{}
		for e := range xmlio.Children(xmlio.Child(doc.Root, "AssetList"), "Asset") {
			id := strings.ToLower(xmlio.Text(e, "Id"))
			if chunks := xmlio.Child(e, "ChunkList"); chunks != nil && len(chunks.ChildElements()) > 1 {
				r.Findings.Errorf("pkl-asset-map", 0, "the asset %s is split into chunks; join them into one file", id)
			}
			paths[id] = xmlio.Text(e, "ChunkList", "Chunk", "Path")
		}
		if _, ours := paths[r.Identifier]; ours || dir == r.root {
			r.root = dir
			return paths, &asset{path: name, id: strings.ToLower(xmlio.Text(doc.Root, "Id")), annotation: "Asset map"}
		}
	}
	r.Findings.Warnf("pkl-asset-map", 0, "there is no ASSETMAP, so assets are looked for by their names, and then by size and hash")
	return nil, nil
}

func (r *reader) parse(name string) (*xmlio.Document, error) {
	file, err := r.src.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return xmlio.Read(file)
}

// find takes a path as mastering tools write it: with backslashes, after file://, or percent-encoded.
func (r *reader) find(dir, name string) (string, error) {
	if rest, isURL := strings.CutPrefix(name, "file:"); isURL {
		name = strings.TrimLeft(rest, "/")
	}
	name = strings.ReplaceAll(name, `\`, "/")
	decoded, _ := url.PathUnescape(name)
	if !tree.Inside(name) || !tree.Inside(decoded) {
		return "", tree.ErrOutside
	}
	return r.findAny(dir, name, decoded)
}

func (r *reader) findAny(dir string, names ...string) (found string, err error) {
	for _, name := range names {
		if found, _, err = r.src.Locate(dir, name); !errors.Is(err, tree.ErrMissing) {
			break
		}
	}
	return found, err
}

func (r *reader) findByContent(dir string, a *asset) (string, error) {
	entries, _ := r.src.ReadDir(dir) // a folder that cannot be listed holds no match
	for _, entry := range entries {
		info, err := entry.Info()
		if err != nil || !info.Mode().IsRegular() || info.Size() != a.size || a.hash == "" || a.algorithm == 0 {
			continue
		}
		file, err := r.src.Open(path.Join(dir, entry.Name()))
		if err != nil {
			continue
		}
		sum := a.algorithm.New()
		_, err = io.Copy(sum, file)
		if errors.Join(err, file.Close()) == nil && base64.StdEncoding.EncodeToString(sum.Sum(nil)) == a.hash {
			return r.findAny(dir, entry.Name())
		}
	}
	return "", tree.ErrMissing
}
