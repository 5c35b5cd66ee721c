package store

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// ErrLocked says that another process, or another goroutine, is doing the same job.
var ErrLocked = errors.New("it is already running")

// Lock claims a job by its name, or returns ErrLocked. The claim ends with the process at the latest.
func (s *Store) Lock(_ context.Context, name string) (unlock func() error, err error) {
	dir := filepath.Join(s.dir, "locks")
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(dir, hashedName(name)))
	if held, err := lock.TryLock(); err != nil {
		return nil, err
	} else if !held {
		return nil, ErrLocked
	}
	return lock.Unlock, nil
}

func hashedName(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:])
}
