// Package store keeps works, their versions and their files in one folder: a
// SQLite database, and hosted files named by their SHA-256.
//
// Any number of processes may use a folder at once. All writing goes through
// [Store.Update], which is atomic and durable and gives each saved [Record] the
// next change number and a datestamp. Datestamps never fall along change
// numbers, nor below a time that [Store.Now] has returned, so a reader that
// asks for everything since such a time misses nothing.
package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"sync/atomic"
	"time"
)

// DefaultIdentifier is the repository identifier until one is chosen.
const DefaultIdentifier = "sheaf.example.org"

// Errors to test for with errors.Is.
var (
	ErrNotFound     = errors.New("not found")
	ErrAmbiguous    = errors.New("several works have this identifier")
	ErrNoRepository = errors.New("there is no repository yet")
)

// Options configures [Open]. The zero value works.
type Options struct {
	// Identifier is the middle part of every OAI identifier. The first work fixes it.
	Identifier string
	// MustExist makes Open return ErrNoRepository instead of creating one.
	MustExist bool
	// Clock replaces time.Now.
	Clock func() time.Time
}

// Store is an open repository. It is safe for concurrent use.
type Store struct {
	dir     string
	opts    Options
	readers *sql.DB
	writer  *sql.DB
	writing chan struct{} // holds a token while this process writes
	ticked  atomic.Pointer[tick]
}

// Open opens the repository in dir, creating or migrating it as needed.
func Open(ctx context.Context, dir string, opts Options) (*Store, error) {
	if opts.Clock == nil {
		opts.Clock = time.Now
	}
	s := &Store{dir: dir, opts: opts, writing: make(chan struct{}, 1)}
	if err := s.open(ctx); err != nil {
		return nil, fmt.Errorf("data folder %s: %w", dir, errors.Join(err, s.Close()))
	}
	return s, nil
}

func (s *Store) open(ctx context.Context) error {
	if s.opts.Identifier != "" {
		if err := checkIdentifier(s.opts.Identifier); err != nil {
			return err
		}
	}
	if s.opts.MustExist && !Exists(s.dir) {
		return ErrNoRepository
	}
	if err := os.MkdirAll(s.dir, 0o750); err != nil {
		return err
	}
	if err := s.connect(); err != nil {
		return err
	}
	if err := s.migrate(ctx); err != nil {
		return err
	}
	info, err := s.Info(ctx)
	if err == nil && s.opts.Identifier != "" && info.Identifier != s.opts.Identifier {
		return fmt.Errorf("its repository identifier is %s, not %s; set it back, or change it with: sheaf reidentify %[2]s",
			info.Identifier, s.opts.Identifier)
	}
	return err
}

// Close releases the database.
func (s *Store) Close() error {
	var err error
	for _, db := range []*sql.DB{s.readers, s.writer} {
		if db != nil {
			err = errors.Join(err, db.Close())
		}
	}
	return err
}

// Exists reports whether dir is a data folder.
func Exists(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, databaseFile))
	return err == nil
}

// Clock returns the time of day, which unlike [Store.Now] promises nothing.
func (s *Store) Clock() time.Time { return s.opts.Clock() }

// Dir returns the data folder.
func (s *Store) Dir() string { return s.dir }

// Info holds the facts of a repository as a whole.
type Info struct {
	Identifier string
	BaseURL    string    // as last given to SetBaseURL
	Created    time.Time // no datestamp is earlier
}

// OAIIdentifier returns the OAI identifier of the work with the given UUID.
func (i Info) OAIIdentifier(uuid string) string { return "oai:" + i.Identifier + ":" + uuid }

// Info returns the repository's facts.
func (s *Store) Info(ctx context.Context) (Info, error) {
	var (
		info    Info
		created int64
	)
	err := s.read().row(ctx, `SELECT identifier, base_url, created FROM repository`).Scan(&info.Identifier, &info.BaseURL, &created)
	info.Identifier, info.Created = cmp.Or(info.Identifier, s.opts.Identifier, DefaultIdentifier), instant(created)
	return info, err
}

var identifierSyntax = regexp.MustCompile(`^[a-zA-Z][a-zA-Z0-9-]*(\.[a-zA-Z][a-zA-Z0-9-]*)+$`)

func checkIdentifier(identifier string) error {
	if !identifierSyntax.MatchString(identifier) {
		return fmt.Errorf("the repository identifier %q is not a domain name such as repository.example.org", identifier)
	}
	return nil
}

func instant(seconds int64) time.Time { return time.Unix(seconds, 0).UTC() }
