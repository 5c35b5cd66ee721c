package oaipmh

import (
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"iter"
	"net/http"
	"net/url"
	"slices"
	"time"

	"sheaf/internal/base/dates"
	"sheaf/internal/base/fetch"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/paging"
)

const maxRestarts = 2

// ListRequest selects the records to harvest.
type ListRequest struct {
	Prefix, Set string
	From, Until time.Time // zero for no bound
	Days        bool      // send the bounds as days, for a repository of that granularity
	Token       string    // go on from an earlier [Checkpoint] of the same request
}

// Checkpoint is the end of a page: the place to go on from after a crash.
type Checkpoint struct {
	Token string    // empty at the end of the list
	First bool      // the list began with this page, perhaps again
	Date  time.Time // the page's responseDate
	Size  int       // the completeListSize, or 0
	// Abrupt says that the list ended by noRecordsMatch after its first page, so it may be incomplete.
	Abrupt bool
}

// Records yields the records of a list. A record that cannot be read is yielded
// as a [Finding], and the list goes on; any other error ends it. If the
// repository forgets its token, the list starts again, so a record may come twice.
func (c *Client) Records(ctx context.Context, req ListRequest) iter.Seq2[Record, error] {
	return parsed(ctx, c, "ListRecords", req, Tree.Record)
}

// Headers is Records without the metadata.
func (c *Client) Headers(ctx context.Context, req ListRequest) iter.Seq2[Header, error] {
	return parsed(ctx, c, "ListIdentifiers", req, Tree.Header)
}

// Sets yields the repository's sets, of which there may be none.
func (c *Client) Sets(ctx context.Context) iter.Seq2[Set, error] {
	return parsed(ctx, c, "ListSets", ListRequest{}, Tree.Set)
}

var errStopped = errors.New("the loop was left")

func parsed[T Record | Header | Set](ctx context.Context, c *Client, verb string, req ListRequest, read func(Tree) T) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var none T
		err := c.walk(ctx, verb, req, func(entry Entry) error {
			value := none
			tree, err := entry.Parse()
			if err == nil {
				value = read(tree)
			}
			if !yield(value, err) {
				return errStopped
			}
			return nil
		}, func(Checkpoint) error { return nil })
		if err != nil && !errors.Is(err, errStopped) {
			yield(none, err)
		}
	}
}

// Walk is the level below Records, for a harvester that parses in parallel and
// keeps its place. It calls visit for each record as it arrives, and reached
// after each whole page. An error from either ends the walk.
func (c *Client) Walk(ctx context.Context, req ListRequest, visit func(Entry) error, reached func(Checkpoint) error) error {
	return c.walk(ctx, "ListRecords", req, visit, reached)
}

func (c *Client) walk(ctx context.Context, verb string, req ListRequest, visit func(Entry) error, reached func(Checkpoint) error) error {
	var tally paging.Tally
	for saved, restarts := req.Token != "", 0; ; saved = false {
		at, err := c.listPage(ctx, verb, req, func(entry Entry) error {
			tally.Add(entry.Source)
			return visit(entry)
		})
		// A token from an earlier run may have outlived its session, which repositories say in many ways.
		forgotten := errors.Is(err, ErrBadResumptionToken) || saved && tally.Seen == 0 && isRefusal(err)
		switch {
		case forgotten && !at.First && restarts < maxRestarts:
			req.Token, tally = "", paging.Tally{}
			restarts++
			continue
		case errors.Is(err, ErrBadArgument) && at.First && !req.Days && req.bound(req.From)+req.bound(req.Until) != "":
			req.Days = true // Some repositories declare seconds and take only days.
			continue
		case err != nil:
			return err
		}
		if stall := tally.EndPage(at.Token, at.Size); stall != nil && !tally.AllCame() {
			return fmt.Errorf("%s %w; tell its manager", c.address(), stall)
		} else if stall != nil {
			at.Token = ""
		}
		req.Token = at.Token
		if err := reached(at); err != nil || at.Token == "" {
			return err
		}
	}
}

// Page is the level below Walk, for a harvester that decides itself how to go on. It requests
// one page of records, and calls visit for each. An empty list is a page with no records.
func (c *Client) Page(ctx context.Context, req ListRequest, visit func(Entry) error) (Checkpoint, error) {
	return c.listPage(ctx, "ListRecords", req, visit)
}

// Entry is [Client.Record] without the parsing.
func (c *Client) Entry(ctx context.Context, identifier, prefix string) (found Entry, err error) {
	_, err = c.page(ctx, url.Values{"verb": {"GetRecord"}, "identifier": {identifier}, "metadataPrefix": {prefix}}, func(entry Entry) error {
		if tree, unreadable := entry.Parse(); found.Source == nil || unreadable == nil && tree.Header().Identifier == identifier {
			found = entry
		}
		return nil
	})
	if err == nil && found.Source == nil {
		err = fmt.Errorf("the answer holds no record %s", identifier)
	}
	return found, err
}

func (c *Client) listPage(ctx context.Context, verb string, req ListRequest, visit func(Entry) error) (Checkpoint, error) {
	at := Checkpoint{First: req.Token == ""}
	response, err := c.page(ctx, req.arguments(verb), visit)
	empty := errors.Is(err, ErrNoRecordsMatch) || errors.Is(err, ErrNoSetHierarchy) && verb == "ListSets"
	switch {
	case err != nil && !empty:
		return at, err
	case response.Verb != verb && !empty:
		return at, fmt.Errorf("%s answers %s with %s", c.address(), verb, response.Verb)
	}
	at.Token, at.Date, at.Size, at.Abrupt = response.Token, response.Date, response.Size, empty && !at.First
	return at, nil
}

// address returns the base URL for messages. Only a request that was made calls it, so the URL can be parsed.
func (c *Client) address() string {
	base, _ := url.Parse(c.BaseURL)
	return fetch.Redacted(base)
}

// isRefusal reports whether a repository turned down this request, as opposed to being away, busy or closed to us.
func isRefusal(err error) bool {
	if status, ok := errors.AsType[*fetch.StatusError](err); ok {
		return slices.Contains([]int{http.StatusBadRequest, http.StatusNotFound, http.StatusGone, http.StatusUnprocessableEntity, http.StatusInternalServerError}, status.Code)
	}
	_, isCondition := errors.AsType[*Error](err)
	return isCondition || err != nil && finding.From(err).Code == "not-oai-pmh"
}

func (r ListRequest) arguments(verb string) url.Values {
	args := url.Values{"verb": {verb}}
	if r.Token != "" {
		args.Set("resumptionToken", r.Token)
		return args
	}
	for name, value := range map[string]string{"metadataPrefix": r.Prefix, "set": r.Set, "from": r.bound(r.From), "until": r.bound(r.Until)} {
		if value != "" {
			args.Set(name, value)
		}
	}
	return args
}

func (r ListRequest) bound(t time.Time) string {
	switch {
	case t.IsZero():
		return ""
	case r.Days:
		return t.UTC().Format(time.DateOnly)
	}
	return dates.Format(t)
}

// entrySet remembers byte strings in sixteen bytes each.
type entrySet struct {
	seeds [2]maphash.Seed
	seen  map[[2]uint64]bool
}

func newEntrySet() entrySet {
	return entrySet{[2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}, map[[2]uint64]bool{}}
}

// add reports whether content is new.
func (s entrySet) add(content []byte) bool {
	key, before := [2]uint64{maphash.Bytes(s.seeds[0], content), maphash.Bytes(s.seeds[1], content)}, len(s.seen)
	s.seen[key] = true
	return len(s.seen) > before
}
