package harvest

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"

	"sheaf/internal/base/fetch"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/tree"
	"sheaf/internal/base/xmlio"
)

// address ingests what a URL gives, alone in a folder of its own, where it can name no local file.
func (p *pipeline) address(address string) error {
	origin, err := url.Parse(address)
	if err != nil {
		return p.deliver(refusal(address, "", err))
	}
	authorization := Source{URL: address}.Authorization()
	origin.User = nil
	web := p.newDownloader(origin, authorization)
	defer web.Client.CloseIdleConnections()
	return p.spool(&shelf{label: origin.String(), origin: origin, guarded: web}, fileName(origin.Path, "", 0), func(s *shelf, file *os.File) error {
		err := web.get(origin.String(), func(response *http.Response) error {
			s.origin = response.Request.URL // references are relative to where it ended up
			limit := cmp.Or(p.opts.MaxDownload, DefaultMaxDownload)
			size, err := io.Copy(io.NewOffsetWriter(file, 0), io.LimitReader(p.watch(response.Body), limit+1))
			if size > limit {
				return fetch.Permanent(errLargerThan(limit))
			}
			return errors.Join(err, file.Truncate(size))
		})
		if err != nil {
			return finding.Errorf("download-failed", 0, "it could not be fetched: %v", err)
		}
		return nil
	})
}

// spool has fill write one file into a temporary folder, and ingests it.
func (p *pipeline) spool(s *shelf, name string, fill func(*shelf, *os.File) error) (err error) {
	dir, err := p.scratch()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	file, err := os.Create(filepath.Join(dir, name))
	if err != nil {
		return err
	}
	if err := errors.Join(fill(s, file), file.Close()); err != nil {
		return p.deliver(refusal(s.label, "", err))
	}
	if s.Tree, err = tree.Folder(dir); err != nil {
		return err
	}
	defer s.Close()
	s.temporary, s.alone = true, true
	return p.shelf(s, []string{name})
}

// scratch makes a folder on the data folder's disk, which is the large one, if there is a stage.
func (p *pipeline) scratch() (string, error) {
	if p.stage == nil {
		return os.MkdirTemp("", "sheaf-")
	}
	return p.stage.Scratch()
}

func errLargerThan(limit int64) error {
	return fmt.Errorf("it is larger than the limit of %d bytes; raise max_download", limit)
}

func (d *downloader) get(address string, use func(*http.Response) error) error {
	return fetch.Retry{Attempts: 3, Backoff: d.p.opts.Backoff}.Do(d.p.ctx, func() (bool, error) {
		response, err := d.Get(d.p.ctx, address, nil)
		if err != nil {
			return false, err
		}
		defer response.Body.Close()
		if response.StatusCode != http.StatusOK {
			return false, fetch.StatusOf(response)
		}
		return false, use(response)
	})
}

func (d *downloader) read(address string) (content []byte, err error) {
	err = d.get(address, func(response *http.Response) error {
		content, err = xmlio.ReadAll(response.Body)
		return err
	})
	return content, err
}

func (p *pipeline) downloading() bool { return p.opts.Files && p.stage != nil }

// web returns the downloader for what a shelf's documents name. The operator's
// own file may name any host; a document from elsewhere, only public ones and its own.
func (s *shelf) web(p *pipeline, remote bool) *downloader {
	switch {
	case s.guarded != nil:
		return s.guarded
	case remote:
		return p.strangers()
	}
	return p.operators()
}
