package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
)

const filesDir = "files"

// Blob is the content of a hosted file.
type Blob struct {
	SHA256 string
	Size   int64

	staged string // where it waits until a write keeps it
	suffix string
}

// Discard removes a staged blob that turned out to be wrong, without waiting for its stage to close.
func (b Blob) Discard() error { return os.RemoveAll(b.staged) }

// OpenStaged opens a blob that has been staged and not yet kept.
func (b Blob) OpenStaged() (io.ReadCloser, error) { return os.Open(b.staged) }

func blobPath(dir, sha256 string) string { return filepath.Join(dir, filesDir, sha256[:2], sha256) }

// Keep moves staged blobs into the store, durably, before the write that names
// them commits. One that is there already is replaced: Keep returns the SHA-256
// of each that an audit had found damaged, and that is now repaired.
func (tx *Tx) Keep(blobs ...Blob) (repaired []string, err error) {
	blobs = slices.DeleteFunc(slices.Clone(blobs), func(b Blob) bool { return b.staged == "" })
	if len(blobs) == 0 {
		return nil, nil
	}
	if err := place(tx.store.dir, blobs...); err != nil {
		return nil, writeError(err)
	}
	damaged, err := column[string](tx.ctx, tx.q, `SELECT sha256 FROM damaged`)
	for _, b := range blobs {
		if err == nil && slices.Contains(damaged, b.SHA256) && !slices.Contains(repaired, b.SHA256) {
			repaired, err = append(repaired, b.SHA256), tx.noteRepair(b)
		}
	}
	return repaired, err
}

func (tx *Tx) noteRepair(b Blob) error {
	if b.suffix != "" { // the damaged copy would go on hiding the good one
		if err := os.RemoveAll(blobPath(tx.store.dir, b.SHA256)); err != nil {
			return err
		}
	}
	works, err := column[int64](tx.ctx, tx.q, `SELECT DISTINCT f.work FROM files f JOIN damaged d ON d.sha256 = f.sha256 WHERE f.sha256 = ?`, b.SHA256)
	for _, work := range works {
		err = cmp.Or(err, tx.addEvent(work, Event{Event: "repair", Detail: "a good copy of the file with SHA-256 " + b.SHA256}))
	}
	return cmp.Or(err, tx.q.exec(tx.ctx, `DELETE FROM damaged WHERE sha256 = ?`, b.SHA256))
}

// place moves staged blobs among dir's files, and makes their names durable.
func place(dir string, blobs ...Blob) error {
	folders := map[string]bool{}
	for _, b := range blobs {
		path := blobPath(dir, b.SHA256) + b.suffix
		if folder := filepath.Dir(path); !folders[folder] {
			folders[folder], folders[filepath.Dir(folder)], folders[dir] = true, true, true
			if err := os.MkdirAll(folder, 0o750); err != nil {
				return err
			}
		}
		if err := os.Rename(b.staged, path); err != nil {
			if _, missing := os.Stat(path); missing != nil { // else several works share it, and it was kept before
				return err
			}
		}
	}
	for folder := range folders {
		if err := syncFolder(folder); err != nil {
			return err
		}
	}
	return nil
}

// ErrDamaged says that an audit found a file's content changed, and no good copy has come since.
var ErrDamaged = errors.New("the file is damaged")

// isServed leaves out of the table of files a version's document, which has no path, and what it only holds.
const isServed = `path <> '' AND substr(path, 1, 1) <> '/'`

// Asset returns the hosted file at path in r's version, or ErrNotFound, or ErrDamaged.
func (s *Store) Asset(ctx context.Context, r *Record, path string) (Asset, error) {
	a, damaged := Asset{Path: path}, false
	err := s.read().row(ctx, `SELECT sha256, size, media_type, EXISTS (SELECT 1 FROM damaged d WHERE d.sha256 = f.sha256 AND kind = 'damaged')
		FROM files f WHERE work = ? AND version = ? AND path = ? AND `+isServed, r.id, r.Version, storable(path)).Scan(&a.SHA256, &a.Size, &a.MediaType, &damaged)
	switch {
	case errors.Is(err, sql.ErrNoRows):
		err = ErrNotFound
	case damaged:
		err = ErrDamaged
	}
	return a, err
}

// Assets returns every hosted file of r's version, by path.
func (s *Store) Assets(ctx context.Context, r *Record) ([]Asset, error) {
	return s.read().assets(ctx, `WHERE work = ? AND version = ? AND `+isServed, r.id, r.Version)
}

func (q session) assets(ctx context.Context, where string, args ...any) ([]Asset, error) {
	return collect(ctx, q, func(a *Asset) []any { return []any{&a.Path, &a.SHA256, &a.Size, &a.MediaType} },
		`SELECT DISTINCT path, sha256, size, media_type FROM files `+where+` ORDER BY path`, args...)
}

// interruptible ends a long read when its context does.
type interruptible struct {
	ctx context.Context
	io.Reader
}

func (r interruptible) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.Reader.Read(p)
}
