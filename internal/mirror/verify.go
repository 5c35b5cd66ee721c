package mirror

import (
	"cmp"
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha512"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"io"
	"net/url"
	"regexp"
	"strings"

	"sheaf/internal/base/mediatype"
	"sheaf/internal/base/tree"
	"sheaf/internal/model"
	"sheaf/store"
)

// Copy is a downloaded file.
type Copy struct {
	store.Blob
	MediaType string // as its first bytes show it
	head      []byte
}

var hashes = map[string]func() hash.Hash{"md5": md5.New, "sha1": sha1.New, "sha384": sha512.New384, "sha512": sha512.New}

// verify holds a whole download to what its record states.
func (d *Downloader) verify(partial *store.Partial, f *model.File) (Copy, error) {
	algorithm, stated := f.OtherChecksum.Split()
	if f.MD5 != "" {
		algorithm, stated = "md5", f.MD5
	}
	var sum hash.Hash
	head := &firstBytes{}
	also := []io.Writer{head}
	if newHash := hashes[algorithm]; newHash != nil {
		sum = newHash()
		also = append(also, sum)
	}
	blob, err := partial.Finish(d.Stage, also...)
	if err != nil {
		return Copy{}, err
	}
	hasChecksums := (f.SHA256 == "" || f.SHA256 == blob.SHA256) && (sum == nil || stated == hex.EncodeToString(sum.Sum(nil)))
	vouchedFor := f.HasChecksum() && hasChecksums
	switch {
	case !vouchedFor && isLoginPage(*head, f):
		err = errLoginPage(f)
	case !vouchedFor && blob.Size != f.Size && isNotice(*head, f):
		err = errNotice(*head)
	case f.Size > 0 && blob.Size != f.Size:
		err = fmt.Errorf("it has %d bytes, not the %d that the record states", blob.Size, f.Size)
	case !hasChecksums:
		err = errors.New("it does not have the checksum that the record states")
	case !vouchedFor && blob.Size == 0:
		err = errors.New("the server sent an empty file")
	}
	if err != nil {
		return Copy{}, errors.Join(err, blob.Discard())
	}
	return Copy{blob, mediatype.Of(*head, f.Name), *head}, nil
}

const maxFirstBytes = 4096

type firstBytes []byte

func (b *firstBytes) Write(p []byte) (int, error) {
	*b = append(*b, p[:min(len(p), maxFirstBytes-len(*b))]...)
	return len(p), nil
}

// Of returns the copy as that of a work's linked file number i, from 0.
func (c Copy) Of(link *model.File, i int) model.File {
	f := model.File{URL: link.URL, Name: link.Name, MediaType: link.MediaType, SHA256: c.SHA256, MD5: link.MD5, Size: c.Size}
	if f.MediaType == mediatype.Unknown {
		f.MediaType = c.MediaType
	}
	f.Path = hostedPath(&f, i)
	return f
}

var sheafFile = regexp.MustCompile(`/works/[0-9a-f-]{36}/files/(.+)$`)

// hostedPath keeps the layout of another Sheaf's work, on which a package depends.
func hostedPath(f *model.File, i int) string {
	u, _ := url.Parse(f.URL) // It was just fetched.
	if match := sheafFile.FindStringSubmatch(u.Path); match != nil && tree.Inside(match[1]) && !strings.Contains(match[1], "..") {
		return match[1]
	}
	return mediatype.FileName(cmp.Or(f.Name, u.Path), f.MediaType, i)
}
