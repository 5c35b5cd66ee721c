// Package store keeps works, their versions and their files in one folder: a
// SQLite database, and hosted files named by their SHA-256. The database can be
// PostgreSQL instead, for machines that share the folder.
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
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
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
	ErrLocked       = errors.New("it is already running")
)

// Options configures [Open]. The zero value works.
type Options struct {
	// Identifier is the middle part of every OAI identifier. The first work fixes it.
	Identifier string
	// Database is the postgres:// URL of the database. If empty, it is SQLite in the folder.
	Database string
	// MustExist makes Open return ErrNoRepository instead of creating one.
	MustExist bool
	// Clock replaces time.Now.
	Clock func() time.Time
	// Upgrading gets how many works are done, and of how many, while Open upgrades an older format.
	Upgrading func(done, total int64)
}

// Store is an open repository. It is safe for concurrent use.
type Store struct {
	dir     string
	mark    string // the file that says whose folder it is
	opts    Options
	dialect dialect
	readers *sql.DB
	writer  *sql.DB
	writing chan struct{} // holds a token while this process writes
	ticked  atomic.Pointer[tick]
}

// Open opens the repository in dir, creating or migrating it as needed.
func Open(ctx context.Context, dir string, opts Options) (*Store, error) {
	s := newStore(dir, opts)
	err := s.open(ctx)
	if err == nil {
		s.mark, err = s.dialect.claimFolder(ctx, s.read(), dir)
	}
	if err == nil {
		return s, nil
	}
	if err = errors.Join(err, s.Close()); opts.Database != "" {
		return nil, fmt.Errorf("the PostgreSQL database for %s: %w", dir, err)
	}
	if isForbidden(err) {
		err = fmt.Errorf("%w; SQLite has to write there also to read, so run this as the folder's owner", err)
	}
	return nil, fmt.Errorf("data folder %s: %w", dir, err)
}

func newStore(dir string, opts Options) *Store {
	if opts.Clock == nil {
		opts.Clock = time.Now
	}
	s := &Store{dir: dir, opts: opts, dialect: sqlite{dir}, writing: make(chan struct{}, 1)}
	if opts.Database != "" {
		s.dialect = postgres{opts.Database}
	}
	return s
}

func (s *Store) open(ctx context.Context) (err error) {
	if s.opts.Identifier != "" {
		if err := checkIdentifier(s.opts.Identifier); err != nil {
			return err
		}
	}
	if err := s.prepareFolder(); err != nil {
		return err
	}
	if s.readers, s.writer, err = s.dialect.connect(); err != nil {
		return err
	}
	connections := min(2*runtime.GOMAXPROCS(0)+2, 16)
	s.readers.SetMaxOpenConns(connections)
	s.readers.SetMaxIdleConns(connections)
	if err := s.migrate(ctx); err != nil {
		return err
	}
	if err := os.MkdirAll(s.dir, 0o750); err != nil {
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
func Exists(dir string) bool { return len(marks(dir)) > 0 }

// marks returns the files that show which databases keep their files in dir.
func marks(dir string) []string {
	found, _ := fs.Glob(os.DirFS(dir), "*"+markSuffix)
	if _, err := os.Stat(filepath.Join(dir, databaseFile)); err == nil {
		found = append(found, databaseFile)
	}
	return found
}

// prepareFolder makes room for a new SQLite database, unless that would hide a mistake.
func (s *Store) prepareFolder() error {
	switch found := marks(s.dir); {
	case s.opts.Database != "" || slices.Contains(found, databaseFile):
		return nil
	case len(found) > 0:
		return fmt.Errorf("its database is in PostgreSQL, as %s says; name it with --database or in the settings", found[0])
	case s.opts.MustExist:
		return ErrNoRepository
	}
	return os.MkdirAll(s.dir, 0o750)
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
	LastChange int64     // rises whenever what is served for a work changes
}

// OAIIdentifier returns the OAI identifier of the work with the given UUID.
func (i Info) OAIIdentifier(uuid string) string { return "oai:" + i.Identifier + ":" + uuid }

// OAIIdentifierOf returns a work's OAI identifier. One that has moved here from another system keeps the one that it had there.
func (i Info) OAIIdentifierOf(r *Record) string {
	if r.formerOAI != "" {
		return r.formerOAI
	}
	return i.OAIIdentifier(r.UUID)
}

// Info returns the repository's facts.
func (s *Store) Info(ctx context.Context) (Info, error) {
	var (
		info    Info
		created int64
	)
	err := s.read().row(ctx, `SELECT identifier, base_url, created, last_change FROM repository`).Scan(&info.Identifier, &info.BaseURL, &created, &info.LastChange)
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

// Lock claims a job by its name, or returns ErrLocked. The claim ends with the process at the latest.
func (s *Store) Lock(ctx context.Context, name string) (unlock func() error, err error) {
	return s.dialect.lock(ctx, s, name)
}
