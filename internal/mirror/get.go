package mirror

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"

	"sheaf/internal/base/fetch"
	"sheaf/internal/base/xmlio"
)

// Fetch returns the document at an address.
func (d *Downloader) Fetch(address string) (content []byte, err error) {
	err = d.get(address, func(response *http.Response) error {
		content, err = xmlio.ReadAll(response.Body)
		return err
	})
	return content, err
}

// SaveTo writes what an address gives into a file, and returns the address that it ended up at.
func (d *Downloader) SaveTo(file *os.File, address string) (final *url.URL, err error) {
	err = d.get(address, func(response *http.Response) error {
		final = response.Request.URL
		size, err := io.Copy(io.NewOffsetWriter(file, 0), io.LimitReader(d.Watch(response.Body), d.MaxDownload+1))
		if size > d.MaxDownload {
			return fetch.Permanent(errLargerThan(d.MaxDownload))
		}
		return errors.Join(err, file.Truncate(size))
	})
	return final, err
}

func (d *Downloader) getInTurn(address string, use func(*http.Response) error) error {
	return d.inTurn(address, func() error { return d.get(address, use) })
}

func (d *Downloader) get(address string, use func(*http.Response) error) error {
	return fetch.Retry{Attempts: 3, Backoff: d.Backoff}.Do(d.ctx, func() (bool, error) {
		return false, d.getOnce(address, use)
	})
}

func (d *Downloader) getOnce(address string, use func(*http.Response) error) error {
	response, err := d.session.Get(d.ctx, address, nil)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return fetch.StatusOf(response)
	}
	return use(response)
}

func errLargerThan(limit int64) error {
	return fmt.Errorf("it is larger than the limit of %d bytes; raise max_download", limit)
}
