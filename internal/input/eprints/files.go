package eprints

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/url"
	"path"
	"regexp"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"sheaf/didl"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/identifier"
	"sheaf/internal/base/mediatype"
	"sheaf/internal/base/oldlink"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/input"
	"sheaf/internal/model"
)

var (
	errAbsent = errors.New("it has no web address either; export again with the files embedded")
	md5Syntax = regexp.MustCompile(`^[0-9a-f]{32}$`)
)

// addFile completes f, which has what its document says, with what its own element does.
func (w *work) addFile(f model.File, file *etree.Element) {
	content := w.takeEmbedded(file)
	if address := xmlio.CleanURI(xmlio.Text(file, "url")); identifier.IsWebAddress(address) {
		f.URL = address
	}
	f.Name, f.Size = cmp.Or(xmlio.Text(file, "filename"), nameIn(f.URL)), statedSize(file)
	f.MediaType = cmp.Or(mediatype.Stated(xmlio.Text(file, "mime_type")), mediatype.Stated(f.MediaType))
	f.Former.ID = oldlink.File(cmp.Or(numberIn(file, "fileid"), numberAtEnd(xmlio.Attr(file, "id"))))
	if strings.EqualFold(cmp.Or(xmlio.Text(file, "hash_type"), "md5"), "md5") {
		f.MD5 = strings.ToLower(xmlio.Text(file, "hash"))
	}
	w.Summary.Files++
	w.Summary.Bytes += sizeOf(file, content)
	if w.move.Standing == model.Unreviewed {
		return
	}
	line := w.tree.Line(file)
	if content != nil && content.err == nil && content.size() == 0 && f.Size > 0 { // EPrints writes that for a file which it cannot read.
		if content = nil; f.URL != "" {
			w.Findings.Warnf("file-missing", line, "the export holds none of the %d bytes of %q, so it is only linked; see whether the old site still has it", f.Size, f.Name)
		}
	}
	switch {
	case content != nil:
		f.Path = w.newPath(&f)
		if err := w.host(&f, content, line); err != nil {
			w.Refuse(err)
		}
	case xmlio.Text(file, dataTag) != "":
		w.Findings.Errorf("bad-inline-file", line, `the data of %q is not marked as encoding="base64", so it cannot be read`, f.Name)
	case f.URL == "":
		f.Path = w.newPath(&f)
		w.absent[f.Path] = errAbsent
	default:
		f.MediaType = mediatype.OfLink(f.MediaType, f.Name, f.URL)
	}
	if f.MD5 != "" && !md5Syntax.MatchString(f.MD5) && content == nil {
		w.Findings.Warnf("checksum-mismatch", line, "the hash %q of %q is no MD5, so a copy cannot be checked against it", f.MD5, f.Name)
		f.MD5 = ""
	}
	w.files = append(w.files, f)
}

func (w *work) takeEmbedded(file *etree.Element) *embedded {
	data := xmlio.Child(file, dataTag)
	defer delete(w.embedded, data)
	return w.embedded[data]
}

func statedSize(file *etree.Element) int64 {
	size, err := strconv.ParseInt(numberIn(file, "filesize"), 10, 56)
	if err != nil {
		return 0
	}
	return size
}

// sizeOf returns the size that the export holds of a file, or else the one that it states.
func sizeOf(file *etree.Element, content *embedded) int64 {
	if content != nil && content.err == nil && content.size() > 0 {
		return content.size()
	}
	return statedSize(file)
}

func nameIn(address string) string {
	parsed, err := url.Parse(address)
	if err != nil {
		return ""
	}
	_, name := path.Split(parsed.Path)
	return strings.ToValidUTF8(name, "_")
}

// newPath returns a harmless path that no other file of the work has. It keeps folders, because a document can be a web page with its pictures.
func (w *work) newPath(f *model.File) string {
	var segments []string
	for segment := range strings.SplitSeq(strings.ReplaceAll(f.Name, `\`, "/"), "/") {
		if strings.Trim(segment, ". ") != "" {
			segments = append(segments, mediatype.FileName(segment, "", len(w.files)))
		}
	}
	name := cmp.Or(path.Join(segments...), mediatype.FileName("", f.MediaType, len(w.files)))
	for w.paths[name] {
		name = fmt.Sprintf("%d/%s", len(w.files)+1, name)
	}
	if w.paths == nil {
		w.paths, w.absent = map[string]bool{}, map[string]error{}
	}
	w.paths[name] = true
	return name
}

// host keeps an embedded file, and holds it to its checksum.
func (w *work) host(f *model.File, content *embedded, line int) error {
	switch {
	case content.err != nil:
		return finding.Errorf("bad-inline-file", line, "the embedded file %q cannot be read: %v; export it again", f.Name, content.err)
	case f.MD5 != "" && f.MD5 != content.md5:
		return finding.Errorf("checksum-mismatch", line, "the file %q does not have the checksum that is stated for it; get a good copy", f.Name)
	case f.MD5 != "":
		w.Verified = "files have the checksums that are stated for them"
	}
	keep := w.keeper.Add
	if content.kept.SHA256 != "" {
		keep = func(io.Reader, ...io.Writer) (input.Content, error) { return content.kept, nil }
	}
	hosted := didl.File{Path: f.Path, MediaType: f.MediaType, Size: f.Size}
	hosting := input.Hosting{Run: w.run, Keeper: w.keeper, Reading: &w.Reading}
	err := hosting.Host(&hosted, bytes.NewReader(content.held), keep)
	f.MediaType, f.SHA256, f.Size = hosted.MediaType, hosted.SHA256, hosted.Size
	return err
}
