package harvest

import (
	"cmp"
	"crypto/md5"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"sync"
	"time"

	"github.com/klauspost/compress/gzip"

	"sheaf/didl"
	"sheaf/internal/base/fetch"
	"sheaf/store"
)

const (
	downloadsPerHost = 3
	// DefaultMaxDownload is the size of the largest file that is fetched, unless Options say otherwise.
	DefaultMaxDownload = 500 << 30
)

var errNotModified = errors.New("not modified")

// downloader fetches the files that one source names.
type downloader struct {
	fetch.Session
	p     *pipeline
	hosts sync.Map // host to its chan of download slots
}

func (p *pipeline) newDownloader(origin *url.URL, authorization string) *downloader {
	return &downloader{p: p, Session: fetch.Session{
		Client: fetch.NewClient(origin.Hostname(), p.opts.AllowPrivate), Origin: origin, Authorization: authorization,
		UserAgent: p.opts.UserAgent, From: p.opts.Contact, Timeout: p.opts.Timeout,
	}}
}

func isWebAddress(address string) bool {
	lower := strings.ToLower(address)
	return strings.HasPrefix(lower, "http://") || strings.HasPrefix(lower, "https://")
}

// download fetches a file and holds it to what its record states. With since, it does so only if the file is newer.
func (d *downloader) download(f *didl.File, since time.Time, also ...io.Writer) (blob store.Blob, err error) {
	u, err := url.Parse(f.URL)
	if err != nil {
		return blob, err
	}
	shared, _ := d.hosts.LoadOrStore(strings.ToLower(u.Hostname()), make(chan struct{}, downloadsPerHost))
	slots, _ := shared.(chan struct{})
	select {
	case slots <- struct{}{}:
		defer func() { <-slots }()
	case <-d.p.ctx.Done():
		return blob, d.p.ctx.Err()
	}
	err = fetch.Retry{Attempts: 3, Backoff: d.p.opts.Backoff}.Do(d.p.ctx, func() (progressed bool, err error) {
		partial, err := d.p.store.OpenPartial(d.p.ctx, f.URL)
		if err != nil {
			return false, fetch.Permanent(err)
		}
		defer func() { err = errors.Join(err, partial.Close()) }()
		had := partial.Size()
		resumed, err := d.receive(partial, f, since)
		if _, ours := errors.AsType[*store.WriteError](err); ours {
			err = fetch.Permanent(err)
		}
		if err != nil {
			return resumed && partial.Size() > had, err
		}
		if blob, err = d.verify(partial, f); resumed { // the fault may be in the old part, which is gone now
			return false, err
		}
		return false, fetch.Permanent(err)
	})
	if err != nil || len(also) == 0 {
		return blob, err
	}
	staged, err := blob.OpenStaged()
	if err != nil {
		return blob, err
	}
	defer staged.Close()
	_, err = io.Copy(io.MultiWriter(also...), staged)
	return blob, err
}

// receive adds the rest of a file to what there is of it.
func (d *downloader) receive(partial *store.Partial, f *didl.File, since time.Time) (resumed bool, err error) {
	header := http.Header{"Accept-Encoding": {"identity"}} // ranges and checksums are of the file's own bytes
	// Going on is safe if the server can tell that the file is the same, or the record can.
	if version := partial.Version(); partial.Size() > 0 && version+f.SHA256+f.MD5 != "" {
		if header.Set("Range", fmt.Sprintf("bytes=%d-", partial.Size())); version != "" {
			header.Set("If-Range", version)
		}
	} else if !since.IsZero() {
		header.Set("If-Modified-Since", since.Format(http.TimeFormat))
	}
	response, err := d.Get(d.p.ctx, f.URL, header)
	if err != nil {
		return false, err
	}
	defer response.Body.Close()
	encoding := contentEncoding(response, f)
	switch code := response.StatusCode; {
	case code == http.StatusNotModified && !since.IsZero():
		return false, fetch.Permanent(errNotModified)
	case code == http.StatusPartialContent && encoding == "" && strings.HasPrefix(response.Header.Get("Content-Range"), fmt.Sprintf("bytes %d-", partial.Size())):
		resumed = true
	case code == http.StatusPartialContent, code == http.StatusRequestedRangeNotSatisfiable:
		return false, errors.Join(errors.New("the server did not go on where it was asked to"), partial.Restart(""))
	case code != http.StatusOK:
		return false, fetch.StatusOf(response)
	case encoding != "":
		if response.Body, err = decoded(response.Body, encoding); err != nil {
			return false, err
		}
		response.ContentLength, err = -1, partial.Restart("") // ranges would be of the other bytes
	default:
		err = partial.Restart(versionOf(response.Header))
	}
	if err != nil {
		return false, err
	}
	limit := cmp.Or(d.p.opts.MaxDownload, DefaultMaxDownload)
	tooLarge := errLargerThan(limit)
	if f.Size > 0 && f.Size < limit {
		limit, tooLarge = f.Size, fmt.Errorf("it is larger than the %d bytes that the record states", f.Size)
	}
	if response.ContentLength <= limit {
		_, err = io.Copy(partial, io.LimitReader(d.p.watch(response.Body), limit+1-partial.Size()))
	}
	if response.ContentLength > limit || partial.Size() > limit {
		return resumed, fetch.Permanent(errors.Join(tooLarge, partial.Restart("")))
	}
	var first, last, total int64
	if _, unstated := fmt.Sscanf(response.Header.Get("Content-Range"), "bytes %d-%d/%d", &first, &last, &total); err == nil && unstated == nil && partial.Size() < total {
		err = io.ErrUnexpectedEOF // a server may send less of a range than was asked
	}
	return resumed, err
}

// contentEncoding returns the compression that a server applied although none was
// asked for. Apache also says gzip of a file that is gzip itself, which has to stay so.
func contentEncoding(response *http.Response, f *didl.File) string {
	encoding := strings.TrimPrefix(strings.ToLower(response.Header.Get("Content-Encoding")), "x-")
	itself := strings.HasSuffix(strings.ToLower(response.Request.URL.Path), "gz") || strings.Contains(f.MediaType, "gzip")
	if encoding == "gzip" && !itself || encoding == "br" || encoding == "deflate" || encoding == "zstd" {
		return encoding
	}
	return ""
}

func decoded(body io.Reader, encoding string) (io.ReadCloser, error) {
	if encoding != "gzip" {
		return nil, fetch.Permanent(fmt.Errorf("the server sent it compressed with %s, which was not asked for", encoding))
	}
	return gzip.NewReader(body)
}

func versionOf(header http.Header) string {
	if tag := header.Get("ETag"); strings.HasPrefix(tag, `"`) { // a weak one is no use for ranges
		return tag
	}
	return header.Get("Last-Modified")
}

func (d *downloader) verify(partial *store.Partial, f *didl.File) (store.Blob, error) {
	sum, head := md5.New(), &firstBytes{}
	also := []io.Writer{head}
	if f.MD5 != "" {
		also = append(also, sum)
	}
	blob, err := partial.Finish(d.p.stage, also...)
	if err != nil {
		return blob, err
	}
	vouchedFor := f.SHA256+f.MD5 != "" && hasChecksums(f, blob, sum)
	switch {
	case !vouchedFor && isLoginPage(*head, f):
		err = fmt.Errorf("the server sent a web page, probably to log in, in place of %s; give this source its credentials", f.MediaType)
	case f.Size > 0 && blob.Size != f.Size:
		err = fmt.Errorf("it has %d bytes, not the %d that the record states", blob.Size, f.Size)
	case !hasChecksums(f, blob, sum):
		err = errors.New("it does not have the checksum that the record states")
	case !vouchedFor && blob.Size == 0:
		err = errors.New("the server sent an empty file")
	}
	if err != nil {
		return store.Blob{}, errors.Join(err, blob.Discard())
	}
	return blob, nil
}

var webPage = regexp.MustCompile(`(?is)^\W*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*<(!doctype\s+html|html|head|body|title|form|script|meta)\b`)

func isLoginPage(head []byte, f *didl.File) bool {
	return webPage.Match(head) && !strings.Contains(f.MediaType+mediaTypeByName(f.URL), "html")
}

type firstBytes []byte

func (b *firstBytes) Write(p []byte) (int, error) {
	*b = append(*b, p[:min(len(p), 4096-len(*b))]...)
	return len(p), nil
}
