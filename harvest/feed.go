package harvest

import (
	"io"
	"slices"

	"sheaf/internal/input"
	"sheaf/internal/mirror"
	"sheaf/store"
)

// feed is the pipeline as a reader of input sees it.
type feed struct {
	*pipeline
	// origin, if set, downloads all that the input names, because that came from the web or an upload.
	origin *mirror.Downloader
}

func (f feed) run() *input.Run { return &input.Run{Pipeline: f, Options: f.reading} }

// downloader returns the one for what a document names. The operator's own file
// may name any host. A document from elsewhere may name only public ones and its own.
func (f feed) downloader(remote bool) *mirror.Downloader {
	switch {
	case f.origin != nil:
		return f.origin
	case remote:
		return f.untrusted()
	}
	return f.trusted()
}

func (f feed) Submit(name string, weight int64, read func(input.Keeper) []input.Reading) error {
	return f.submit(name, weight, func() []*item { return f.read(name, read) })
}

// read turns the readings of one document into items, with all that can be done before their turn comes.
func (f feed) read(name string, read func(input.Keeper) []input.Reading) (items []*item) {
	k := &keeper{feed: f, blobs: map[string]store.Blob{}}
	readings := read(k)
	var (
		document store.Document
		original store.Blob
	)
	taken := slices.IndexFunc(readings, func(r input.Reading) bool { return !r.Refused() })
	if taken < 0 {
		k.discard() // A refused film should not fill the disk until the run ends.
	} else {
		document, original = k.keepOriginal(readings[taken].Original, len(readings) > 1)
	}
	for _, reading := range readings {
		it := &item{Reading: reading, document: document, original: original, blobs: k.blobs}
		it.Original = nil
		if set := reading.NamedSet; set != nil {
			it.step = func(tx *store.Tx) error { return tx.NameSet(store.Set(set.Set), set.Source) }
		}
		items = append(items, it)
	}
	for _, it := range items {
		if it.Submission == nil || it.Refused() || k.failure != nil {
			continue
		}
		f.writer.addOptions(it.Submission)
		f.placeAtOldSite(it)
		if it.fatal == nil && f.reading.Downloading && it.Submission.Content != nil {
			f.copyFiles(it)
		}
	}
	if k.failure != nil {
		return []*item{{Reading: input.Reading{Source: name}, fatal: k.failure}}
	}
	return items
}

func (p *pipeline) Notice(text string) {
	if p.opts.Notice != nil {
		p.reporting.Lock()
		defer p.reporting.Unlock()
		p.opts.Notice(text)
	}
}

func (p *pipeline) Expect(bytes int64) { p.opts.Progress(0, bytes) }

func (p *pipeline) Err() error { return p.ctx.Err() }

func (p *pipeline) Watch(r io.Reader) io.Reader { return watched{r, p} }

type watched struct {
	io.Reader
	p *pipeline
}

func (w watched) Read(buf []byte) (int, error) {
	if err := w.p.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := w.Reader.Read(buf)
	w.p.opts.Progress(int64(n), 0)
	return n, err
}
