package main

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"sheaf/internal/dev/workload"
)

const firstPage = "/oai?verb=ListRecords&metadataPrefix=didl"

var client = &http.Client{Transport: &http.Transport{DisableCompression: true, MaxIdleConnsPerHost: 64}}

type server struct {
	ctx  context.Context
	url  string
	peak *atomic.Int64
	stop func()
}

// try reads a response into buffer, so that the client costs as little as it can.
func (s *server) try(path string, buffer []byte) ([]byte, error) {
	response, err := client.Do(must(http.NewRequestWithContext(s.ctx, http.MethodGet, s.url+path, nil)))
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	body := bytes.NewBuffer(buffer[:0])
	if _, err = body.ReadFrom(response.Body); err == nil && response.StatusCode != http.StatusOK {
		err = fmt.Errorf("%s: %s", path, response.Status)
	}
	return body.Bytes(), err
}

func (s *server) get(path string, buffer []byte) []byte { return must(s.try(path, buffer)) }

var tokenPattern = regexp.MustCompile(`<resumptionToken[^>]*>([^<\s]+)`)

// after returns the address of the page that follows, or "".
func after(page []byte) string {
	if match := tokenPattern.FindSubmatch(page[max(0, len(page)-500):]); match != nil {
		return "/oai?verb=ListRecords&resumptionToken=" + string(match[1])
	}
	return ""
}

func (s *server) pages() (paths []string) {
	var page []byte
	for path := firstPage; path != ""; path = after(page) {
		paths, page = append(paths, path), s.get(path, page)
	}
	return paths
}

// harvest times a full list, and makes sure that it was one.
func (s *server) harvest(records int) time.Duration {
	began := time.Now()
	pages := s.pages()
	took := time.Since(began)
	if got := 200*(len(pages)-1) + bytes.Count(s.get(pages[len(pages)-1], nil), []byte("<header>")); got != records {
		check(fmt.Errorf("%s gave %d records of %d", s.url, got, records))
	}
	return took
}

// probe returns what times the next of some requests.
func (s *server) probe(paths ...string) func() time.Duration {
	var body []byte
	return func() time.Duration {
		began := time.Now()
		body = s.get(paths[0], body)
		took := time.Since(began)
		if paths = append(paths[1:], paths[0]); bytes.Contains(body[:min(len(body), 1000)], []byte("<error")) {
			check(fmt.Errorf("%s", body))
		}
		return took
	}
}

func (s *server) field(path, pattern string) string {
	return string(regexp.MustCompile(pattern).FindSubmatch(s.get(path, nil))[1])
}

const uuidPattern = `<identifier>oai:[^:]+:([^<]+)`

// probes are requests that have to cost the same at any size. Each is given a page from the middle of the full list.
var probes = []struct {
	name string
	path func(s *server, middle string) string
}{
	{"a page of a small set", func(*server, string) string { return firstPage + "&set=" + workload.SmallSet }},
	{"a page of one second's changes", func(s *server, middle string) string {
		second := s.field(middle, `<datestamp>([^<]+)`)
		return firstPage + "&from=" + second + "&until=" + second
	}},
	{"`GetRecord`", func(s *server, middle string) string {
		return "/oai?verb=GetRecord&metadataPrefix=didl&identifier=" + s.field(middle, `<identifier>([^<]+)`)
	}},
	{"a start page", func(s *server, middle string) string { return "/works/" + s.field(middle, uuidPattern) }},
	{"a search for the commonest word", func(*server, string) string { return "/search?q=" + workload.Word(0) }},
}

// crowd harvests again and again, as a library does, until a harvest has begun after ingest ended.
func (s *server) crowd(harvesters, records int, ingest func()) (missed, failed int64) {
	var (
		all            sync.WaitGroup
		ended          atomic.Bool
		absent, errors atomic.Int64
	)
	for range harvesters {
		all.Go(func() {
			seen := map[string]bool{}
			for from, last := "", false; !last; {
				last = ended.Load()
				var err error
				if from, err = s.follow(from, seen); err != nil {
					errors.Add(1)
				}
			}
			absent.Add(int64(records - len(seen)))
		})
	}
	ingest()
	ended.Store(true)
	all.Wait()
	return absent.Load(), errors.Load()
}

func (s *server) follow(from string, seen map[string]bool) (next string, err error) {
	var page []byte
	for path := firstPage + from; path != ""; path = after(page) {
		if page, err = s.try(path, page); err != nil {
			return from, err
		}
		if next == "" {
			next = "&from=" + between(page, "<responseDate>")
		}
		for _, rest := range bytes.Split(page, []byte("<header>"))[1:] {
			seen[between(rest, "<identifier>")] = true
		}
	}
	return next, nil
}

func between(text []byte, startTag string) string {
	_, text, _ = bytes.Cut(text, []byte(startTag))
	text, _, _ = bytes.Cut(text, []byte("<"))
	return string(text)
}

func median(all []time.Duration) time.Duration { return slices.Sorted(slices.Values(all))[len(all)/2] }
