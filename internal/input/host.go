package input

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/md5"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strings"

	"sheaf/didl"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/identifier"
	"sheaf/internal/base/mediatype"
	"sheaf/internal/base/tree"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/model"
)

// Hosting gives a keeper the files that one work names.
type Hosting struct {
	Run     *Run
	Keeper  Keeper
	From    *File    // the document; nil for a remote one, which can name no local file
	Reading *Reading // gets the findings
	// Absent gives, by path, why a file that the document names is not there.
	Absent map[string]error
}

// HostAll keeps the files that lie beside a document or inside it, and refuses the work if one cannot be read.
func (h *Hosting) HostAll(files []didl.File) {
	for i := range files {
		f := &files[i]
		var err error
		switch {
		case f.Data != nil:
			f.Path = mediatype.FileName(cmp.Or(f.Name, f.Path), f.MediaType, i)
			err = h.Host(f, bytes.NewReader(f.Data), h.Keeper.Add)
			f.Data = nil
		case f.Path != "":
			err = h.hostBeside(f)
		}
		if err != nil {
			h.Reading.Refuse(err)
			return
		}
		f.MediaType = cmp.Or(f.MediaType, mediatype.ByName(f.URL))
	}
}

func (h *Hosting) hostBeside(f *didl.File) error {
	found, err := h.From.Claim(f.Path)
	if errors.Is(err, tree.ErrMissing) || errors.Is(err, tree.ErrOutside) {
		h.noteAbsent(f, err)
		return nil
	}
	var file fs.File
	if err == nil {
		file, err = h.From.Tree.Open(found)
	}
	if err != nil {
		return finding.Errorf("unreadable", h.Reading.Line, "the file %q: %v", f.Path, ExplainPathError(err))
	}
	defer file.Close()
	f.Name = cmp.Or(f.Name, path.Base(f.Path))
	for strings.HasPrefix(f.Path, "../") {
		f.Path = f.Path[len("../"):]
	}
	return h.Host(f, h.Run.Watch(file), func(content io.Reader, also ...io.Writer) (Content, error) {
		return h.From.Tree.Keep(h.Run, h.Keeper, found, content, also...)
	})
}

// noteAbsent makes a link of a file that is not there, if it has an address.
func (h *Hosting) noteAbsent(f *didl.File, cause error) {
	switch {
	case h.From != nil && h.From.Tree.URL != nil: // What lies beside a document on the web is on the web.
		f.URL, f.Path = cmp.Or(f.URL, h.From.Tree.URL.ResolveReference(&url.URL{Path: f.Path}).String()), ""
	case f.URL != "":
		f.Path = ""
	default:
		if h.Absent == nil {
			h.Absent = map[string]error{}
		}
		f.Name, h.Absent[f.Path] = cmp.Or(f.Name, path.Base(f.Path)), cause
	}
}

// Host keeps a file's content, and holds it to the checksums that were stated for it.
func (h *Hosting) Host(f *didl.File, content io.Reader, keep func(io.Reader, ...io.Writer) (Content, error)) error {
	buffered := bufio.NewReader(content)
	head, _ := buffered.Peek(buffered.Size())
	if f.MediaType == "" || f.MediaType == mediatype.Unknown {
		f.MediaType = mediatype.Of(head, f.Path)
	}
	sum := md5.New()
	var also []io.Writer
	if f.MD5 != "" {
		also = append(also, sum)
	}
	kept, err := keep(buffered, also...)
	switch {
	case err != nil && finding.From(err).Code == "bad-zip": // It names the file already.
		return err
	case err != nil:
		return finding.Errorf("unreadable", 0, "the file %q: %v", f.Path, ExplainPathError(err))
	case f.SHA256 != "" && f.SHA256 != kept.SHA256, f.MD5 != "" && f.MD5 != hex.EncodeToString(sum.Sum(nil)):
		return finding.Errorf("checksum-mismatch", h.Reading.Line, "the file %q does not have the checksum that is stated for it; get a good copy", f.Path)
	case f.Size != 0 && f.Size != kept.Size:
		h.Reading.Findings.Warnf("size-mismatch", h.Reading.Line, "the file %q has %d bytes, not the %d that are stated", f.Path, kept.Size, f.Size)
	}
	if f.SHA256+f.MD5 != "" {
		h.Reading.Verified = "files have the checksums that are stated for them"
	}
	f.SHA256, f.Size = kept.SHA256, kept.Size
	return nil
}

// HostNamed keeps a file that the operator names by its path on disk, or links one that is named by its address.
func (h *Hosting) HostNamed(name string) (model.File, error) {
	if identifier.IsWebAddress(name) {
		return model.File{URL: xmlio.CleanURI(name), MediaType: mediatype.ByName(name)}, nil
	}
	file, err := os.Open(name)
	if err != nil {
		return model.File{}, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err == nil && info.IsDir() {
		err = finding.Errorf("unreadable", 0, "it is a folder; name the files in it, or use ingest")
	}
	if err != nil {
		return model.File{}, err
	}
	h.Run.Expect(info.Size())
	return h.HostAs(strings.ToValidUTF8(filepath.Base(name), "_"), file)
}

// HostAs keeps content as a file with the given name.
func (h *Hosting) HostAs(name string, content io.Reader) (model.File, error) {
	f := didl.File{Path: name, Name: name}
	err := h.Host(&f, h.Run.Watch(content), h.Keeper.Add)
	return model.FileOf(f), err
}
