package store

import (
	"context"
	"database/sql"
	"errors"
	"io"
	"os"
	"path/filepath"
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
// them commits. One that is there already is replaced, which repairs a damaged copy.
func (tx *Tx) Keep(blobs ...Blob) error {
	folders := map[string]bool{}
	for _, b := range blobs {
		if b.staged == "" {
			continue
		}
		path := blobPath(tx.store.dir, b.SHA256) + b.suffix
		if folder := filepath.Dir(path); !folders[folder] {
			folders[folder], folders[filepath.Dir(folder)], folders[tx.store.dir] = true, true, true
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

// Asset returns the hosted file at path in r's version, or ErrNotFound.
func (s *Store) Asset(ctx context.Context, r *Record, path string) (Asset, error) {
	a := Asset{Path: path}
	err := s.read().row(ctx, `SELECT sha256, size, media_type FROM files WHERE work = ? AND version = ? AND path = ? AND path <> ''`,
		r.id, r.Version, storable(path)).Scan(&a.SHA256, &a.Size, &a.MediaType)
	if errors.Is(err, sql.ErrNoRows) {
		err = ErrNotFound
	}
	return a, err
}
