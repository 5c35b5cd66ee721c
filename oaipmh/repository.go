package oaipmh

import (
	"context"
	"time"
)

// Repository is the data behind a [Provider]. An [*Error] from any method goes
// to the harvester as it is; any other error becomes status 500.
type Repository interface {
	// Now gives the responseDate, and is called before anything is read for a
	// response. Harvesters come back with it as from, so every change that is
	// not yet visible must get a datestamp no earlier than this.
	Now(ctx context.Context) (time.Time, error)

	// Identify describes the repository. The provider fills in BaseURL.
	Identify(ctx context.Context) (Identity, error)

	// Formats lists the formats of one record, or of the repository if identifier is empty.
	Formats(ctx context.Context, identifier string) ([]Format, error)

	// Sets lists every set, ancestors included.
	Sets(ctx context.Context) ([]Set, error)

	// Record returns one record, or ErrIDDoesNotExist.
	Record(ctx context.Context, identifier, prefix string) (Record, error)

	// List returns the page of a list that follows q.After.
	List(ctx context.Context, q Query) (Page, error)
}

// Query selects records.
type Query struct {
	Prefix      string
	Set         string    // includes the sets inside it; empty for all records
	From, Until time.Time // inclusive; zero for no bound
	HeadersOnly bool      // the metadata will not be read

	After string // an earlier Page's Next, or empty for the first page
	Limit int    // the most records that the page may hold
}

// Page is part of a list.
type Page struct {
	Records []Record
	// Next is where the list goes on, and is empty only on its last page. It
	// travels in the resumption token, so it should need no state to be understood.
	Next string
	// Remaining is at least the number of records after this page, or 0 if
	// unknown. Some harvesters stop at the size they are told.
	Remaining int
}
