package store

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"sync"

	"github.com/gofrs/flock"
	"golang.org/x/sync/errgroup"
)

const incomingDir = "incoming"

// Stage holds files on their way in. They join the store only when a write
// keeps them, so a refused or interrupted ingest leaves nothing in it. A nil
// Stage only measures. It is safe for concurrent use.
type Stage struct {
	dir     string // the data folder
	prepare func() (string, error)
	lock    *flock.Flock // tells a live stage from what a killed process left
}

// NewStage returns an empty stage. Close it when its blobs are kept or no longer wanted.
func (s *Store) NewStage() *Stage {
	stage := &Stage{dir: s.dir}
	stage.prepare = sync.OnceValues(func() (string, error) {
		if err := os.MkdirAll(filepath.Join(s.dir, incomingDir), 0o750); err != nil {
			return "", err
		}
		for {
			dir := filepath.Join(s.dir, incomingDir, NewUUID())
			stage.lock = flock.New(dir + ".lock")
			if err := stage.lock.Lock(); err != nil {
				return "", err
			}
			if _, err := os.Stat(stage.lock.Path()); !errors.Is(err, os.ErrNotExist) { // else a sweep took the lock first
				return dir, os.Mkdir(dir, 0o750)
			}
			_ = stage.lock.Unlock() // of a file that is gone
		}
	})
	return stage
}

// WriteError is a failure of the data folder, such as a full disk, as opposed to one of the input.
type WriteError struct{ Err error }

func (e *WriteError) Error() string { return "write to the data folder: " + e.Err.Error() }
func (e *WriteError) Unwrap() error { return e.Err }

func writeError(err error) error {
	if err == nil {
		return nil
	}
	return &WriteError{err}
}

// Add copies r to the stage, hashing it in the same pass and writing it to each of also.
func (g *Stage) Add(r io.Reader, also ...io.Writer) (Blob, error) {
	if g == nil {
		return measure(r, also...)
	}
	dir, err := g.prepare()
	if err != nil {
		return Blob{}, writeError(err)
	}
	file, err := os.CreateTemp(dir, "")
	if err != nil {
		return Blob{}, writeError(err)
	}
	staged := &stagedFile{file: file}
	staged.syncing.SetLimit(1)
	blob, err := measure(r, append(also, staged)...)
	if err = cmp.Or(err, writeError(staged.syncing.Wait())); err == nil {
		err = writeError(errors.Join(file.Chmod(0o640), file.Sync()))
	}
	if err = errors.Join(err, writeError(file.Close())); err != nil {
		return Blob{}, errors.Join(err, os.Remove(file.Name()))
	}
	blob.staged = file.Name()
	return blob, nil
}

// Scratch makes a folder that goes when the stage closes.
func (g *Stage) Scratch() (string, error) {
	dir, err := g.prepare()
	if err == nil {
		dir, err = os.MkdirTemp(dir, "")
	}
	return dir, writeError(err)
}

// syncEvery keeps the disk busy while a large file is still being hashed.
const syncEvery = 32 << 20

type stagedFile struct {
	file     *os.File
	unsynced int
	syncing  errgroup.Group
}

func (f *stagedFile) Write(p []byte) (int, error) {
	n, err := f.file.Write(p)
	if f.unsynced += n; f.unsynced >= syncEvery && f.syncing.TryGo(f.file.Sync) {
		f.unsynced = 0
	}
	return n, writeError(err)
}

var copyBuffers = sync.Pool{New: func() any { return new(make([]byte, 256<<10)) }}

func measure(r io.Reader, also ...io.Writer) (Blob, error) {
	hash := sha256.New()
	buffer, _ := copyBuffers.Get().(*[]byte)
	defer copyBuffers.Put(buffer)
	size, err := io.CopyBuffer(io.MultiWriter(append(also, hash)...), struct{ io.Reader }{r}, *buffer)
	return Blob{SHA256: hex.EncodeToString(hash.Sum(nil)), Size: size}, err
}

// Close removes whatever was not kept.
func (g *Stage) Close() error {
	if g == nil || g.lock == nil {
		return nil
	}
	dir, _ := g.prepare()
	return errors.Join(os.RemoveAll(dir), g.lock.Unlock(), os.RemoveAll(g.lock.Path()))
}

// syncFolder makes the names in a folder durable. Windows cannot, and need not.
func syncFolder(path string) error {
	if runtime.GOOS == "windows" {
		return nil
	}
	folder, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(folder.Sync(), folder.Close())
}
