package harvest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/google/uuid"
	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"sheaf/internal/base/fetch"
	"sheaf/internal/base/finding"
	"sheaf/internal/input"
	"sheaf/internal/mirror"
	"sheaf/internal/model"
	"sheaf/internal/moving"
	"sheaf/internal/revise"
	"sheaf/store"
)

// A batch is committed when it is this large or this old. Larger ones gain
// little, and keep other writers waiting.
const (
	batchWorks = 1000
	batchBytes = 6 << 20
	batchAge   = 300 * time.Millisecond
	// inFlightBytes bounds the input that is read and not yet committed.
	inFlightBytes = 5 * batchBytes / 2
	leastJobBytes = 2 << 10
	maxShares     = 16
	// A dry run goes on collecting items up to these sizes.
	dryRunWorks = 5 * batchWorks
	dryRunBytes = 10 * batchBytes
)

// running counts the pipelines of this process.
var running atomic.Int64

type pipeline struct {
	ctx     context.Context
	store   *store.Store // nil if documents are only validated
	stage   *store.Stage // nil if nothing is to be stored
	opts    Options
	reading input.Options
	web     mirror.Web
	// untrusted downloads what a stranger's document names, and trusted what the operator's own does.
	untrusted, trusted func() *mirror.Downloader

	oldSites func() ([]*oldSite, error)

	unread, ordered chan *job
	budget          *semaphore.Weighted
	reporting       sync.Mutex
	writer          writer
	unstated        moving.Unstated
}

// item is one thing that the pipeline commits in its turn: a reading with the content that it brings, or a step.
type item struct {
	input.Reading
	document store.Document
	original store.Blob            // the document, if it is kept as a file
	blobs    map[string]store.Blob // by SHA-256; the items of one document share them
	// onlyIfVersion, if set, drops the item if the work has had another version since.
	onlyIfVersion int

	search model.Search // how the search for its files went, if there was one
	// oldSite is the adopted site that the item's export is of, if there is one.
	oldSite *oldSite

	step   func(*store.Tx) error // if set, there is no work and no result
	ledger mirror.Ledger         // if set, is told of the work in the same write, also if it is refused
	fatal  error                 // stops the whole run

	// The writer fills these in.
	result Result
	work   *model.Work // as it is now, unless the item was refused
	effect revise.Effect
	kept   []store.Blob
}

// isAwaited reports whether the rest of the run may depend on the item having had its turn.
func (it *item) isAwaited() bool { return it.step != nil || it.ledger != nil }

type job struct {
	source  string
	bytes   int64
	read    func() []*item
	items   []*item
	done    chan struct{}
	flushed chan struct{} // if set, closed once all before it is committed and reported
}

// run calls fill, which submits jobs, and returns when they are all committed.
func run(ctx context.Context, st *store.Store, opts Options, fill func(*pipeline) error) error {
	running.Add(1)
	defer running.Add(-1)
	group, ctx := errgroup.WithContext(ctx)
	p := newPipeline(ctx, st, opts)
	readers := max(1, runtime.GOMAXPROCS(0)-1) // the writer sets the pace, and gets a processor to itself
	if opts.Files {                            // they mostly wait
		readers += 4 * mirror.DownloadsPerHost
	}
	for range readers {
		group.Go(p.readJobs)
	}
	group.Go(p.commitJobs)
	var fed error
	group.Go(func() error {
		// What was read before the source failed is still committed.
		fed = fill(p)
		close(p.unread)
		close(p.ordered)
		return nil
	})
	if err := group.Wait(); err != nil {
		fed = err
	}
	if p.unstated > 0 {
		p.Notice(p.unstated.Remark())
	}
	return errors.Join(fed, p.stage.Close())
}

func newPipeline(ctx context.Context, st *store.Store, opts Options) *pipeline {
	p := &pipeline{
		ctx: ctx, store: st, opts: opts, budget: semaphore.NewWeighted(inFlightBytes),
		unread: make(chan *job, 3*batchWorks), ordered: make(chan *job, 3*batchWorks),
	}
	if opts.Progress == nil {
		p.opts.Progress = func(int64, int64) {}
	}
	now := time.Now()
	if st != nil {
		now = st.Clock()
	}
	if st != nil && !opts.DryRun {
		p.stage = st.NewStage()
	}
	p.reading = input.Options{
		Now: now, Validating: st == nil, Profile: opts.Profile, Storing: p.stage != nil, Downloading: opts.Files && p.stage != nil,
		AllowIncomplete: opts.AllowIncomplete, InPlace: opts.InPlace, MintsNBNs: opts.NBNPrefix != "", Base: opts.Base, Encoding: opts.Encoding,
		MaxUnpacked: cmp.Or(opts.MaxUnpacked, DefaultMaxUnpacked), Scratch: p.scratch,
	}
	p.web = mirror.Web{
		Store: st, Stage: p.stage, Watch: p.Watch, AllowPrivate: opts.AllowPrivate, UserAgent: opts.UserAgent, Contact: opts.Contact,
		Timeout: opts.Timeout, Backoff: opts.Backoff, MaxDownload: cmp.Or(opts.MaxDownload, DefaultMaxDownload),
	}
	p.untrusted = sync.OnceValue(func() *mirror.Downloader { return p.web.NewDownloader(ctx, &url.URL{}, "") })
	p.trusted = sync.OnceValue(func() *mirror.Downloader { return p.web.NewDownloader(ctx, &url.URL{Host: fetch.AnyHost}, "") })
	p.oldSites = sync.OnceValues(func() ([]*oldSite, error) { return oldSites(ctx, st) })
	p.writer = writer{opts: &p.opts, request: opts.request(), visits: map[uuid.UUID]visit{}}
	return p
}

// submit has read called in parallel with others; its items keep their turn.
func (p *pipeline) submit(source string, bytes int64, read func() []*item) error {
	// Pipelines that run side by side each take a share of the memory. One budget for all would let a slow one hold up the others.
	// A dry run's batches must not depend on what else runs.
	if !p.opts.DryRun {
		bytes = max(bytes, leastJobBytes) * min(running.Load(), maxShares)
	}
	return p.enqueue(&job{source: source, bytes: min(bytes, inFlightBytes), read: read})
}

// deliver submits items that need no more reading.
func (p *pipeline) deliver(items ...*item) error {
	return p.submit("", 0, func() []*item { return items })
}

// Flush waits until all that was submitted is committed and reported.
func (p *pipeline) Flush() error {
	j := &job{read: func() []*item { return nil }, flushed: make(chan struct{})}
	if err := p.enqueue(j); err != nil {
		return err
	}
	select {
	case <-j.flushed:
		return nil
	case <-p.ctx.Done():
		return p.ctx.Err()
	}
}

func (p *pipeline) enqueue(j *job) error {
	if err := p.budget.Acquire(p.ctx, j.bytes); err != nil {
		return err
	}
	j.done = make(chan struct{})
	for _, queue := range []chan *job{p.ordered, p.unread} {
		select {
		case queue <- j:
		case <-p.ctx.Done():
			return p.ctx.Err()
		}
	}
	return nil
}

func (p *pipeline) readJobs() error {
	for j := range p.unread {
		if p.ctx.Err() == nil {
			j.readSafely()
		}
		close(j.done)
	}
	return nil
}

// readSafely keeps a fault in one reader, on one document, from ending a harvest of a million.
func (j *job) readSafely() {
	defer func() {
		if fault := recover(); fault != nil {
			j.items = []*item{{Reading: input.Refusal(j.source, "", internalFault(fmt.Sprint(fault)))}}
		}
	}()
	j.items, j.read = j.read(), nil
}

func internalFault(cause string) Finding {
	return finding.Errorf("internal", 0, "Sheaf failed on this document (%s); please report it", cause)
}

func (p *pipeline) commitJobs() error {
	var (
		batch   []*item
		bytes   int64 // of the budget
		held    int64 // in the batch
		overdue <-chan time.Time
		waiting *job
	)
	for open := true; open; {
		var (
			next     = p.ordered
			done     <-chan struct{}
			flushed  chan struct{}
			complete = true
		)
		if waiting != nil {
			next, done = nil, waiting.done
		}
		select {
		case waiting, open = <-next:
			complete = !open
		case <-done:
			batch, bytes, flushed, waiting = append(batch, waiting.items...), bytes+waiting.bytes, waiting.flushed, nil
			complete = flushed != nil || len(batch) >= batchWorks || bytes >= batchBytes
			if overdue == nil {
				overdue = time.After(batchAge)
			}
		case <-overdue:
		case <-p.ctx.Done():
		}
		if err := p.ctx.Err(); err != nil {
			return err
		}
		if !complete {
			continue
		}
		// A dry run's write is undone, so its items see each other only if they are in the same one.
		held += bytes
		if !open || !p.opts.DryRun || len(batch) >= dryRunWorks || held >= dryRunBytes || slices.ContainsFunc(batch, (*item).isAwaited) {
			if err := p.commit(batch); err != nil {
				return err
			}
			batch, held = nil, 0
		}
		p.budget.Release(bytes)
		bytes, overdue = 0, nil
		if flushed != nil {
			close(flushed)
		}
	}
	return nil
}
