package feed

import (
	"context"
	"slices"
	"sync"

	"sheaf/oaipmh"
	"sheaf/store"
)

// pagesAhead bounds the memory that reading ahead takes. More harvesters than
// that keep every processor busy anyway.
const pagesAhead = 4

// readAhead reads a list's next page while this one is being sent. A page is
// used only if nothing in the store has changed since, so no harvester can tell.
type readAhead struct {
	mu    sync.Mutex
	pages []*pageAhead // oldest first
	busy  int          // requests that are under way
}

type pageAhead struct {
	key  pageKey
	done chan struct{}
	page oaipmh.Page
	err  error
}

type pageKey struct {
	query oaipmh.Query
	state store.Info
}

// page returns what read gives for key, and starts on the page after it.
func (a *readAhead) page(ctx context.Context, key pageKey, read func(context.Context, pageKey) (oaipmh.Page, error)) (page oaipmh.Page, err error) {
	ready := a.take(key)
	if ready != nil {
		<-ready.done
	}
	if ready != nil && ready.err == nil {
		page = ready.page
	} else {
		page, err = read(ctx, key)
	}
	key.query.After = page.Next
	if next := a.reserve(key); next != nil {
		go func() {
			defer close(next.done)
			defer func() { _ = recover() }() // the request then reads for itself, where a panic ends only that request
			next.err = context.Canceled
			next.page, next.err = read(context.WithoutCancel(ctx), key)
		}()
	}
	return page, err
}

func (a *readAhead) take(key pageKey) *pageAhead {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.busy++
	i := slices.IndexFunc(a.pages, func(p *pageAhead) bool { return p.key == key })
	if i < 0 {
		return nil
	}
	found := a.pages[i]
	a.pages = slices.Delete(a.pages, i, i+1)
	return found
}

// reserve returns nil at the end of a list, and while others wait for their pages.
func (a *readAhead) reserve(key pageKey) *pageAhead {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.busy--; a.busy > 0 || key.query.After == "" {
		return nil
	}
	next := &pageAhead{key: key, done: make(chan struct{})}
	a.pages = append(slices.Delete(a.pages, 0, max(0, len(a.pages)+1-pagesAhead)), next)
	return next
}
