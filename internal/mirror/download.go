package mirror

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/klauspost/compress/gzip"

	"sheaf/internal/base/fetch"
	"sheaf/internal/model"
	"sheaf/store"
)

// DownloadsPerHost is how many files are fetched from one host at a time.
const DownloadsPerHost = 3

// ErrNotModified says that a file has not changed since the time that was asked about.
var ErrNotModified = errors.New("not modified")

// Web says how one run fetches what documents name, and where that goes.
type Web struct {
	Store *store.Store
	Stage *store.Stage
	Watch func(io.Reader) io.Reader // shows the progress of a long read

	AllowPrivate       bool
	UserAgent, Contact string
	Timeout, Backoff   time.Duration
	MaxDownload        int64
}

// Downloader fetches the files that one source names. Only its origin gets credentials, and may have a private address.
type Downloader struct {
	Web
	ctx     context.Context
	session fetch.Session
	polite  *Downloader // nil if this is it
	// anonymous is nil if this one has no credentials.
	anonymous *Downloader
}

// NewDownloader returns a downloader for what the documents of an origin name.
func (w Web) NewDownloader(ctx context.Context, origin *url.URL, authorization string) *Downloader {
	d := &Downloader{Web: w, ctx: ctx, session: fetch.Session{
		Client: fetch.NewClient(origin.Hostname(), w.AllowPrivate), Origin: origin, Authorization: authorization,
		UserAgent: w.UserAgent, From: w.Contact, Timeout: w.Timeout,
	}}
	if authorization != "" {
		d.anonymous = w.NewDownloader(ctx, origin, "")
	}
	polite, client := *d, *d.session.Client
	client.Transport, polite.session.Client, d.polite = &politeTransport{plain: d}, &client, &polite
	return d
}

// Politely returns the downloader for addresses that no record calls a file. There Sheaf is a robot, and obeys robots.txt.
func (d *Downloader) Politely() *Downloader { return cmp.Or(d.polite, d) }

// slots has a channel for each host, with a place for each request that may go to it. All sources share them.
var slots sync.Map

// inTurn runs a function once the host of an address has a slot free.
func (d *Downloader) inTurn(address string, request func() error) error {
	u, err := url.Parse(address)
	if err != nil {
		return err
	}
	shared, _ := slots.LoadOrStore(strings.ToLower(u.Hostname()), make(chan struct{}, DownloadsPerHost))
	places, _ := shared.(chan struct{})
	select {
	case places <- struct{}{}:
		defer func() { <-places }()
		return request()
	case <-d.ctx.Done():
		return d.ctx.Err()
	}
}

// Close ends the connections that are kept open.
func (d *Downloader) Close() {
	d.session.Client.CloseIdleConnections()
	d.Anonymously().session.Client.CloseIdleConnections()
}

// Download fetches a file and holds it to what its record states. With since, it does so only if the file is newer.
func (d *Downloader) Download(f *model.File, since time.Time, also ...io.Writer) (blob Copy, err error) {
	try := func() (progressed bool, err error) {
		partial, err := d.Store.OpenPartial(d.ctx, f.URL)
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
		blob, err = d.verify(partial, f)
		if resumed { // The fault may be in the old part, which is gone now.
			return false, err
		}
		return false, fetch.Permanent(err)
	}
	err = d.inTurn(f.URL, func() error { return fetch.Retry{Attempts: 3, Backoff: d.Backoff}.Do(d.ctx, try) })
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
func (d *Downloader) receive(partial *store.Partial, f *model.File, since time.Time) (resumed bool, err error) {
	header := http.Header{"Accept-Encoding": {"identity"}} // ranges and checksums are of the file's own bytes
	// Going on is safe if the server can tell that the file is the same, or the record can.
	if version := partial.Version(); partial.Size() > 0 && (version != "" || f.HasChecksum()) {
		header.Set("Range", fmt.Sprintf("bytes=%d-", partial.Size()))
		if version != "" {
			header.Set("If-Range", version)
		}
	} else if !since.IsZero() {
		header.Set("If-Modified-Since", since.Format(http.TimeFormat))
	}
	response, err := d.session.Get(d.ctx, f.URL, header)
	if err != nil {
		return false, err
	}
	defer response.Body.Close()
	if err := checkNotSentToLogIn(response); err != nil {
		return false, fetch.Permanent(err)
	}
	encoding := contentEncoding(response, f)
	switch code := response.StatusCode; {
	case code == http.StatusNotModified && !since.IsZero():
		return false, fetch.Permanent(ErrNotModified)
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
	limit := d.MaxDownload
	tooLarge := errLargerThan(limit)
	if f.Size > 0 && f.Size < limit {
		limit, tooLarge = f.Size, fmt.Errorf("it is larger than the %d bytes that the record states", f.Size)
		if strings.Contains(response.Header.Get("Content-Type"), "html") && !strings.Contains(f.MediaType, "html") {
			tooLarge = errLoginPage(f)
		}
	}
	if response.ContentLength <= limit {
		_, err = io.Copy(partial, io.LimitReader(d.Watch(response.Body), limit+1-partial.Size()))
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
func contentEncoding(response *http.Response, f *model.File) string {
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
