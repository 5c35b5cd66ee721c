package mirror

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"sheaf/internal/base/mediatype"
	"sheaf/internal/model"
)

// Servers send login pages and error messages with status 200. Without a checksum, only the content tells them from a file.

var (
	webPage       = regexp.MustCompile(`(?is)^\W*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*<(!doctype\s+html|html|head|body|title|form|script|meta)\b`)
	passwordField = regexp.MustCompile(`(?i)<input[^>]+type=["']?password`)
	noticeText    = regexp.MustCompile(`(?i)^\x{FEFF}?\s*(<[a-z?]|[\[{][\s{]*")|error|exception|unavailable|maintenance|denied|forbidden|gateway|exceeded|` +
		`not (found|exist)|could not|\b(log|sign) ?in\b|unauthori[sz]ed|too many|try again`)
)

func isLoginPage(head []byte, f *model.File) bool {
	return webPage.Match(head) && (!strings.Contains(f.MediaType+mediatype.ByName(f.URL), "html") || passwordField.Match(head))
}

// isNotice reports whether a short text that reads like a server's message has come for a file that cannot be text.
func isNotice(head []byte, f *model.File) bool {
	return mediatype.IsBinary(expectedType(f)) && isShortText(head) && noticeText.Match(head)
}

// CheckReplacement discards a short text, in whatever words, that would take the place of stored content which is no text.
func (d *Downloader) CheckReplacement(fetched Copy, f *model.File, storedSHA256 string) error {
	expected := expectedType(f)
	mayBeText := expected != mediatype.Unknown && !mediatype.IsBinary(expected)
	if storedSHA256 == "" || f.HasChecksum() || f.Size > 0 || mayBeText || !isShortText(fetched.head) || !d.holdsBinary(storedSHA256) {
		return nil
	}
	return errors.Join(errNotice(fetched.head), fetched.Discard())
}

// holdsBinary is false for content that cannot be read, because there is then nothing to protect.
func (d *Downloader) holdsBinary(sha256 string) bool {
	head, err := d.storedHead(sha256)
	return err == nil && !mediatype.IsText(head)
}

// storedHead returns the first bytes of some stored content.
func (d *Downloader) storedHead(sha256 string) ([]byte, error) {
	stored, err := d.Store.OpenBlob(d.ctx, sha256)
	if err != nil {
		return nil, err
	}
	defer stored.Close()
	return io.ReadAll(io.LimitReader(stored, maxFirstBytes))
}

func expectedType(f *model.File) string {
	if f.MediaType == "" || f.MediaType == mediatype.Unknown {
		return mediatype.ByName(f.URL)
	}
	return f.MediaType
}

// isShortText does not hold for a PDF with something before its first line.
func isShortText(head []byte) bool {
	return len(head) < maxFirstBytes && mediatype.IsText(head) && !bytes.Contains(head, []byte("%PDF-"))
}

func errNotice(text []byte) error {
	return pageInPlace{fmt.Errorf("the server sent the message %.80q in place of the file", bytes.TrimSpace(text))}
}

func errLoginPage(f *model.File) error {
	return pageInPlace{fmt.Errorf("the server sent a web page, probably to log in, in place of %s; give this source its credentials", f.MediaType)}
}
