package oaipmh

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"sheaf/internal/base/dates"
	"sheaf/internal/base/fetch"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/xmlio"
)

// Client harvests one endpoint. Only BaseURL is needed.
//
// It obeys Retry-After, backs off on other server errors and on broken
// connections, and gives up in the end. A protocol error is an [*Error].
//
// It keeps the cookies that it is sent, unless HTTP has a jar of its own. The
// query of BaseURL, which may hold a key, does not follow a redirect to another site.
type Client struct {
	BaseURL string
	HTTP    *http.Client // http.DefaultClient if nil, which verifies TLS and follows the proxy settings

	UserAgent string
	From      string // an e-mail address for the repository's manager to write to
	// Authorization is a header value, such as "Bearer x". It goes only to BaseURL's origin.
	Authorization string

	Timeout  time.Duration // how long the server may stay silent; two minutes if 0
	Attempts int           // for each request; 5 if 0
	Backoff  time.Duration // the first wait between attempts, which doubles; a second if 0
	OnRetry  func(cause error, wait time.Duration)

	memory *memory // made on first use
}

// memory is what a Client and its copies have learnt of their repository.
type memory struct {
	cookies http.CookieJar
	// spoilsGzip is set once a compressed answer could not be read. A warning that a server prints does that to each.
	spoilsGzip atomic.Bool
}

// memoryLock guards that field of every Client, which can then still be copied.
var memoryLock sync.Mutex

func (c *Client) session(base *url.URL) *fetch.Session {
	memoryLock.Lock()
	defer memoryLock.Unlock()
	if c.memory == nil {
		c.memory = &memory{cookies: fetch.NewJar()}
	}
	return &fetch.Session{Client: c.HTTP, Jar: c.memory.cookies, Origin: base, Authorization: c.Authorization, UserAgent: c.UserAgent, From: c.From, Timeout: c.Timeout}
}

// Identify asks the repository to describe itself.
func (c *Client) Identify(ctx context.Context) (Identity, error) {
	id := Identity{DayGranularity: true} // which every repository must support
	err := c.trees(ctx, url.Values{"verb": {"Identify"}}, func(t Tree) {
		switch text := xmlio.Text(t.Root); t.Root.Tag {
		case "repositoryName":
			id.Name = text
		case "baseURL":
			id.BaseURL = text
		case "adminEmail":
			id.AdminEmails = append(id.AdminEmails, text)
		case "earliestDatestamp":
			id.EarliestDatestamp, _ = dates.Parse(text)
		case "deletedRecord":
			id.DeletedRecord = text
		case "granularity":
			id.DayGranularity = !strings.Contains(strings.ToLower(text), "hh")
		case "description":
			for description := range xmlio.Children(t.Root, "") {
				id.Descriptions = append(id.Descriptions, XML(xmlio.Extract(description)))
			}
		}
	})
	if isCutOff(err) && id.Name != "" { // What has come is enough to harvest with.
		err = nil
	}
	return id, err
}

// Formats lists the repository's metadata formats.
func (c *Client) Formats(ctx context.Context) (formats []Format, err error) {
	err = c.trees(ctx, url.Values{"verb": {"ListMetadataFormats"}}, func(t Tree) {
		formats = append(formats, Format{xmlio.Text(t.Root, "metadataPrefix"), xmlio.Text(t.Root, "schema"), xmlio.Text(t.Root, "metadataNamespace")})
	})
	return formats, err
}

// Record gets one record.
func (c *Client) Record(ctx context.Context, identifier, prefix string) (Record, error) {
	var record *Record
	err := c.trees(ctx, url.Values{"verb": {"GetRecord"}, "identifier": {identifier}, "metadataPrefix": {prefix}}, func(t Tree) { record = new(t.Record()) })
	if err == nil && record == nil {
		err = fmt.Errorf("the record %s cannot be read", identifier)
	}
	if err != nil {
		return Record{}, err
	}
	return *record, nil
}

// trees visits the entries of a short answer. One that is broken, as descriptions often are, is passed over.
func (c *Client) trees(ctx context.Context, args url.Values, visit func(Tree)) error {
	_, err := c.page(ctx, args, func(entry Entry) error {
		if tree, err := entry.Parse(); err == nil {
			visit(tree)
		}
		return nil
	})
	return err
}

// page requests one response and streams its entries. If it breaks off, it is
// requested again, and the entries that were visited already are skipped.
func (c *Client) page(ctx context.Context, args url.Values, visit func(Entry) error) (response *Response, err error) {
	base, err := url.Parse(c.BaseURL)
	if err != nil {
		return nil, fmt.Errorf("the base URL cannot be read: %w", errors.Unwrap(err)) // The wrapper quotes the query.
	}
	session := c.session(base)
	address := *base
	// Tokens are opaque, so they are always encoded, and a space never as +.
	address.RawQuery = strings.TrimPrefix(base.RawQuery+"&"+strings.ReplaceAll(args.Encode(), "+", "%20"), "&")
	var (
		visited = newEntrySet()
		first   time.Time
	)
	err = fetch.Retry{Attempts: c.Attempts, Backoff: c.Backoff, OnRetry: c.OnRetry}.Do(ctx, func() (progressed bool, err error) {
		encoding := "gzip" // It is undone below, faster than net/http would.
		if c.memory.spoilsGzip.Load() {
			encoding = "identity"
		}
		reply, err := session.Get(ctx, address.String(), http.Header{"Accept-Encoding": {encoding}})
		if err != nil {
			return false, err
		}
		defer reply.Body.Close()
		content, err := openReply(ctx, reply)
		if err == nil {
			defer content.Close()
			response, err = readReply(reply, content)
		}
		if encoding == "gzip" && isSpoiltGzip(reply, err) {
			c.memory.spoilsGzip.Store(true)
			return false, fmt.Errorf("its compressed answer cannot be read: %s", finding.From(err).Message)
		}
		if err != nil {
			return false, explainRedirect(reply, err)
		}
		if first.IsZero() {
			first = response.Date
		}
		response.Date = first // what was visited may be as old as the first try
		for entry, err := range response.Entries() {
			if _, isCondition := errors.AsType[*Error](err); isCondition {
				return progressed, fetch.Permanent(err)
			} else if err != nil {
				return progressed, err
			}
			if !visited.add(entry.Source) {
				continue
			}
			if progressed = true; ctx.Err() != nil {
				return true, ctx.Err()
			}
			if err := visit(entry); err != nil {
				return true, fetch.Permanent(visitError{err})
			}
		}
		return progressed, nil
	})
	if own, ok := errors.AsType[visitError](err); ok {
		return nil, own.error
	}
	if err != nil {
		err = fmt.Errorf("%s: %w", fetch.Redacted(&address), err)
	}
	return response, err
}

// visitError comes from the caller, who wants it back as it was.
type visitError struct{ error }
