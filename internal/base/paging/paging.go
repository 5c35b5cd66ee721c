// Package paging counts what the pages of an OAI-PMH list bring, so that a
// harvester can tell a list that goes on from one that only goes round.
package paging

import (
	"bytes"
	"fmt"
	"hash/maphash"
)

// A list is given up after this many pages in a row without a new entry.
const (
	// A repository that filters after it pages sends long runs of empty pages.
	maxEmptyPages    = 1000
	maxRepeatedPages = 10
	maxPagesPastEnd  = 3
)

var seed = maphash.MakeSeed()

// Tally is the count of one walk through a list. The zero value stands before its first page.
type Tally struct {
	Seen      int // distinct entries
	Repeats   int // entries that had come before
	Announced int // the largest completeListSize, or 0
	// Patience, if above 1, multiplies the number of pages that may bring nothing new.
	Patience int

	names, tokens          map[uint64]struct{}
	onPage, newOnPage      int
	emptyPages, repeated   int // since the last new entry
	seenBeforeLatestGrowth int
}

// Add counts one entry of the page that is being read. source is XML that holds only that entry.
func (t *Tally) Add(source []byte) {
	t.onPage++
	if addTo(&t.names, nameOf(source)) {
		if t.newOnPage == 0 {
			t.seenBeforeLatestGrowth = t.Seen
		}
		t.newOnPage++
		t.Seen++
	} else {
		t.Repeats++
	}
}

// EndPage closes a page, and returns an error if following its token would lead nowhere.
// A token that comes twice is no fault in itself, because some servers keep the place in a session.
func (t *Tally) EndPage(token string, size int) error {
	t.Announced = max(t.Announced, size)
	isNewToken, grew := addTo(&t.tokens, []byte(token)), t.newOnPage > 0
	switch {
	case grew:
		t.emptyPages, t.repeated = 0, 0
	case t.onPage == 0:
		t.emptyPages++
	default:
		t.repeated++
	}
	t.onPage, t.newOnPage = 0, 0
	patience := max(1, t.Patience)
	switch {
	case token == "" || grew:
		return nil
	case !isNewToken:
		return fmt.Errorf("repeats the resumption token %q, so its list would never end", token)
	case t.emptyPages > maxEmptyPages*patience:
		return fmt.Errorf("sent %d empty pages in a row", t.emptyPages)
	case t.repeated >= maxRepeatedPages*patience, t.AllCame() && t.repeated+t.emptyPages >= maxPagesPastEnd:
		return fmt.Errorf("sent %d pages in a row with nothing new", t.repeated+t.emptyPages)
	}
	return nil
}

// AllCame reports whether the list announced its size, and has brought that many entries.
// A size that whole pages have gone beyond was never that of the list, and proves nothing.
func (t *Tally) AllCame() bool {
	return t.Announced > 0 && t.Seen >= t.Announced && t.seenBeforeLatestGrowth < t.Announced
}

func addTo(set *map[uint64]struct{}, member []byte) (isNew bool) {
	if *set == nil {
		*set = map[uint64]struct{}{}
	}
	before := len(*set)
	(*set)[maphash.Bytes(seed, member)] = struct{}{}
	return len(*set) > before
}

// nameOf returns what tells an entry from the others without parsing it, which is left to parallel
// readers: the text of its first identifier or setSpec, or else all of it from its header on.
func nameOf(source []byte) []byte {
	for _, tagEnd := range []string{"identifier>", "setSpec>"} {
		for at := 0; ; at += len(tagEnd) {
			next := bytes.Index(source[at:], []byte(tagEnd))
			if next < 0 {
				break
			}
			at += next
			tag := bytes.LastIndexByte(source[:at], '<')
			if tag <= 0 || source[tag+1] != '/' {
				continue
			}
			name := source[bytes.LastIndexByte(source[:tag], '<')+1 : tag]
			if _, text, _ := bytes.Cut(name, []byte(">")); len(bytes.TrimSpace(text)) > 0 || bytes.HasPrefix(name, []byte("![CDATA[")) {
				return name
			}
			return fromHeader(source)
		}
	}
	return fromHeader(source)
}

func fromHeader(source []byte) []byte { return source[max(0, bytes.Index(source, []byte("header"))):] }
