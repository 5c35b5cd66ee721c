package harvest

import (
	"context"
	"errors"
	"net/url"
	"runtime"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"sheaf/internal/base/fetch"
	"sheaf/internal/base/finding"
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
)

type pipeline struct {
	ctx   context.Context
	store *store.Store
	stage *store.Stage // nil if nothing is to be stored
	opts  Options
	now   time.Time

	unread, ordered      chan *job
	budget               *semaphore.Weighted
	reporting            sync.Mutex
	strangers, operators func() *downloader   // see shelf.web
	newest               map[string]time.Time // the latest date that a deposited DIDL has stated, by key
	idTaken              bool                 // a work has had Options.ID
}

type job struct {
	source   string
	bytes    int64
	read     func() []*arrival
	arrivals []*arrival
	done     chan struct{}
	flushed  chan struct{} // if set, closed once all before it is committed and reported
}

// run calls feed, which submits jobs, and returns when they are all committed.
func run(ctx context.Context, st *store.Store, opts Options, feed func(*pipeline) error) error {
	group, ctx := errgroup.WithContext(ctx)
	p := &pipeline{
		ctx: ctx, store: st, opts: opts, now: time.Now(), newest: map[string]time.Time{}, budget: semaphore.NewWeighted(inFlightBytes),
		unread: make(chan *job, 3*batchWorks), ordered: make(chan *job, 3*batchWorks),
	}
	if opts.Progress == nil {
		p.opts.Progress = func(int64, int64) {}
	}
	p.strangers = sync.OnceValue(func() *downloader { return p.newDownloader(&url.URL{}, "") })
	p.operators = sync.OnceValue(func() *downloader { return p.newDownloader(&url.URL{Host: fetch.AnyHost}, "") })
	if st != nil {
		p.now = st.Clock()
		if !opts.DryRun {
			p.stage = st.NewStage()
		}
	}
	readers := max(1, runtime.GOMAXPROCS(0)-1) // the writer sets the pace, and gets a processor to itself
	if opts.Files {                            // they mostly wait
		readers += 4 * downloadsPerHost
	}
	for range readers {
		group.Go(p.readJobs)
	}
	group.Go(p.commitJobs)
	var fed error
	group.Go(func() error {
		// What was read before the source failed is still committed.
		fed = feed(p)
		close(p.unread)
		close(p.ordered)
		return nil
	})
	if err := group.Wait(); err != nil {
		fed = err
	}
	return errors.Join(fed, p.stage.Close())
}

// submit has read called in parallel with others; its arrivals keep their turn.
func (p *pipeline) submit(source string, bytes int64, read func() []*arrival) error {
	return p.enqueue(&job{source: source, bytes: min(bytes, inFlightBytes), read: read})
}

// deliver submits arrivals that need no more reading.
func (p *pipeline) deliver(arrivals ...*arrival) error {
	return p.submit("", 0, func() []*arrival { return arrivals })
}

// flush waits until all that was submitted is committed and reported.
func (p *pipeline) flush() error {
	j := &job{read: func() []*arrival { return nil }, flushed: make(chan struct{})}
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
			j.arrivals = []*arrival{refusal(j.source, "", finding.Errorf("internal", 0, "Sheaf failed on this document (%v); please report it", fault))}
		}
	}()
	j.arrivals, j.read = j.read(), nil
}

func (p *pipeline) commitJobs() error {
	var (
		batch   []*arrival
		bytes   int64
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
			batch, bytes, flushed, waiting = append(batch, waiting.arrivals...), bytes+waiting.bytes, waiting.flushed, nil
			if complete = flushed != nil || len(batch) >= batchWorks || bytes >= batchBytes; overdue == nil {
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
		if err := p.commit(batch); err != nil {
			return err
		}
		p.budget.Release(bytes)
		if batch, bytes, overdue = nil, 0, nil; flushed != nil {
			close(flushed)
		}
	}
	return nil
}
