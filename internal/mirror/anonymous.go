package mirror

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"sheaf/internal/base/fetch"
	"sheaf/store"
)

// When a site's works move here, what it gives to an anonymous reader is open, and all else is closed.

// Anonymously returns a downloader that has neither the source's credentials nor the cookies that they have earned.
func (d *Downloader) Anonymously() *Downloader { return cmp.Or(d.anonymous, d) }

// HasCredentials reports whether the downloader may get what an anonymous one does not.
func (d *Downloader) HasCredentials() bool { return d.anonymous != nil }

// Gives reports whether an address gives some stored content, going by its length and its first bytes.
func (d *Downloader) Gives(address string, content store.Blob) (isSame bool, err error) {
	ours, err := d.storedHead(content.SHA256)
	if err != nil {
		return false, nil //nolint:nilerr // Content that cannot be read is downloaded again.
	}
	err = d.getInTurn(address, func(response *http.Response) error {
		theirs, err := io.ReadAll(io.LimitReader(response.Body, maxFirstBytes))
		isSame = bytes.Equal(ours, theirs) && (response.ContentLength < 0 || response.ContentLength == content.Size)
		return err
	})
	return isSame, err
}

// maxPeek is ample for a description in JSON.
const maxPeek = 4 << 20

// Peek returns a small document that a harvest can do without, and so asks only once.
func (d *Downloader) Peek(address string) (content []byte, err error) {
	err = d.inTurn(address, func() error {
		return d.getOnce(address, func(response *http.Response) (err error) {
			content, err = io.ReadAll(io.LimitReader(response.Body, maxPeek))
			return err
		})
	})
	return content, err
}

// pageInPlace says that a server has answered with a page or a message where a file was due.
type pageInPlace struct{ error }

var loginPath = regexp.MustCompile(`(?i)/(\w+-)?(log-?[io]n|sign-?in|restricted-resource|request-a-copy|forbidden|shibboleth\.sso)\b`)

// checkNotSentToLogIn tells a login page from a file that is a web page itself.
func checkNotSentToLogIn(response *http.Response) error {
	wasRedirected, isPage := response.Request.Response != nil, strings.Contains(response.Header.Get("Content-Type"), "html")
	if wasRedirected && isPage && loginPath.MatchString(response.Request.URL.Path) {
		return pageInPlace{errors.New("the server sent a web page to log in; give this source its credentials")}
	}
	return nil
}

// IsDenial reports whether a download failed because the site does not give the file, and not because it is out of order.
func IsDenial(err error) bool {
	if status, isOne := errors.AsType[*fetch.StatusError](err); isOne {
		return slices.Contains([]int{http.StatusUnauthorized, http.StatusForbidden, http.StatusNotFound, http.StatusGone, http.StatusUnavailableForLegalReasons}, status.Code)
	}
	_, isPage := errors.AsType[pageInPlace](err)
	return isPage
}

// DescribeDenial says what a site did in place of giving a file.
func DescribeDenial(err error) string {
	if status, isOne := errors.AsType[*fetch.StatusError](err); isOne {
		return fmt.Sprintf("the old site answered %d %s", status.Code, http.StatusText(status.Code))
	}
	if !IsDenial(err) {
		return err.Error()
	}
	return "the old site sent a page in place of the file"
}
