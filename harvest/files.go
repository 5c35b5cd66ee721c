package harvest

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/md5"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"io"
	"io/fs"
	"mime"
	"net/url"
	"path"
	"strings"
	"unicode"

	"github.com/gabriel-vasile/mimetype"

	"sheaf/didl"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/tree"
	"sheaf/store"
)

const unknownMediaType = "application/octet-stream"

// hostFiles stages the files that lie beside a document or inside it.
func (r *reader) hostFiles(a *arrival) {
	for i := range a.work.Files {
		f := &a.work.Files[i]
		var err error
		switch {
		case f.Data != nil:
			f.Path = fileName(cmp.Or(f.Name, f.Path), f.MediaType, i)
			err = r.host(a, f, bytes.NewReader(f.Data), r.stage.Add)
			f.Data = nil
		case f.Path != "":
			err = r.hostBeside(a, f)
		}
		if err != nil {
			a.refuse(err)
			return
		}
		f.MediaType = cmp.Or(f.MediaType, mediaTypeByName(f.URL))
	}
}

func (r *reader) hostBeside(a *arrival, f *didl.File) error {
	found, err := r.in.claim(f.Path)
	var file fs.File
	if err == nil {
		file, err = r.in.shelf.Open(found)
	}
	absent := errors.Is(err, tree.ErrMissing) || errors.Is(err, tree.ErrOutside)
	switch {
	case absent && r.in != nil && r.in.shelf.origin != nil: // beside a document on the web is on the web
		f.URL, f.Path = cmp.Or(f.URL, r.in.shelf.origin.ResolveReference(&url.URL{Path: f.Path}).String()), ""
		return nil
	case absent && f.URL != "":
		f.Path = ""
		return nil
	case err != nil && !absent:
		return finding.Errorf("unreadable", a.line, "the file %q: %v", f.Path, describePathError(err))
	case err == nil:
		defer file.Close()
	}
	name := f.Path
	f.Name = cmp.Or(f.Name, path.Base(name))
	for !absent && strings.HasPrefix(f.Path, "../") {
		f.Path = f.Path[len("../"):]
	}
	if absent {
		if a.missing == nil {
			a.missing = map[string]error{}
		}
		a.missing[name] = err
		return nil
	}
	return r.host(a, f, r.watch(file), func(content io.Reader, also ...io.Writer) (store.Blob, error) {
		return r.stageFile(r.in.shelf, found, content, also...)
	})
}

// host stages a file's content, and holds it to the checksums that were stated for it.
func (p *pipeline) host(a *arrival, f *didl.File, content io.Reader, stage func(io.Reader, ...io.Writer) (store.Blob, error)) error {
	buffered := bufio.NewReader(content)
	head, _ := buffered.Peek(buffered.Size())
	if f.MediaType == "" || f.MediaType == unknownMediaType {
		f.MediaType = mediaTypeOf(head, f.Path)
	}
	sum := md5.New()
	var also []io.Writer
	if f.MD5 != "" {
		also = append(also, sum)
	}
	blob, err := stage(buffered, also...)
	switch {
	case err != nil:
		return fmt.Errorf("the file %q: %w", f.Path, err)
	case !hasChecksums(f, blob, sum):
		return finding.Errorf("checksum-mismatch", a.line, "the file %q does not have the checksum that is stated for it; get a good copy", f.Path)
	case f.Size != 0 && f.Size != blob.Size:
		a.findings.Warnf("size-mismatch", a.line, "the file %q has %d bytes, not the %d that are stated", f.Path, blob.Size, f.Size)
	}
	if f.SHA256+f.MD5 != "" {
		a.verified = "files have the checksums that are stated for them"
	}
	f.SHA256, f.Size, a.blobs = blob.SHA256, blob.Size, append(a.blobs, blob)
	return nil
}

// hasChecksums reports whether content has every checksum that is stated for f.
func hasChecksums(f *didl.File, content store.Blob, md5 hash.Hash) bool {
	return (f.SHA256 == "" || f.SHA256 == content.SHA256) && (f.MD5 == "" || f.MD5 == hex.EncodeToString(md5.Sum(nil)))
}

func mediaTypeOf(head []byte, name string) string {
	detected, _, _ := strings.Cut(mimetype.Detect(head).String(), ";")
	// Many formats are a ZIP or plain text inside, and only their name tells which.
	if named := mediaTypeByName(name); named != unknownMediaType && (detected == unknownMediaType || detected == "text/plain" || detected == "application/zip") {
		return named
	}
	return detected
}

func mediaTypeByName(name string) string {
	named, _, _ := strings.Cut(mime.TypeByExtension(path.Ext(name)), ";")
	return cmp.Or(named, unknownMediaType)
}

// fileName makes a harmless path segment of a name that a document or a URL suggests for file i.
func fileName(suggested, mediaType string, i int) string {
	name := strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return -1
		}
		return r
	}, suggested[strings.LastIndexAny(suggested, `/\`)+1:])
	if name = strings.Trim(name, ". "); name == "" || len(name) > 200 {
		name = fmt.Sprintf("file-%d", i+1)
	}
	essence, _, _ := strings.Cut(mediaType, ";")
	if known := mimetype.Lookup(essence); known != nil && path.Ext(name) == "" {
		name += known.Extension()
	}
	return name
}

// distinguishPaths gives a file its own folder if another has its path.
func distinguishPaths(files []didl.File) {
	taken := map[string]bool{}
	for i := range files {
		f := &files[i]
		for f.Path != "" && taken[f.Path] {
			f.Path = fmt.Sprintf("%d/%s", i+1, f.Path)
		}
		taken[f.Path] = true
	}
}
