package store

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
)

const partialDir = "partial"

// Partial is a download that can be taken up again, also by a later process.
type Partial struct {
	file *os.File
	lock *flock.Flock
	size int64
}

// OpenPartial returns what there is so far of the download with the given name,
// waiting while another download of that name runs. Close it.
func (s *Store) OpenPartial(ctx context.Context, name string) (*Partial, error) {
	path := filepath.Join(s.dir, partialDir, hashedName(name))
	if err := os.MkdirAll(filepath.Dir(path), 0o750); err != nil {
		return nil, writeError(err)
	}
	lock, err := lockUntilRemoved(ctx, path+".lock")
	if err != nil {
		return nil, err
	}
	p := &Partial{lock: lock}
	if p.file, err = os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o640); err == nil {
		p.size, err = p.file.Seek(0, io.SeekEnd)
	}
	if err != nil {
		return nil, writeError(errors.Join(err, p.unlock()))
	}
	return p, nil
}

// lockUntilRemoved takes a lock whose holder removes its file. Whoever has waited for that file starts again with a new one.
func lockUntilRemoved(ctx context.Context, path string) (*flock.Flock, error) {
	for {
		lock := flock.New(path)
		if _, err := lock.TryLockContext(ctx, 20*time.Millisecond); err != nil {
			return nil, err
		}
		held, err := lock.Stat()
		if named, gone := os.Stat(path); err == nil && gone == nil && os.SameFile(held, named) {
			return lock, nil
		}
		if err := errors.Join(err, lock.Unlock()); err != nil {
			return nil, err
		}
	}
}

// Size returns the number of bytes so far.
func (p *Partial) Size() int64 { return p.size }

// Version returns what Restart was told about the content, such as its ETag.
func (p *Partial) Version() string {
	version, _ := os.ReadFile(p.file.Name() + ".version") // without it the download starts again
	return string(version)
}

// Restart drops the bytes so far.
func (p *Partial) Restart(version string) error {
	p.size = 0
	err := errors.Join(p.file.Truncate(0), os.RemoveAll(p.file.Name()+".version"))
	if err == nil && version != "" {
		err = os.WriteFile(p.file.Name()+".version", []byte(version), 0o640)
	}
	return writeError(err)
}

func (p *Partial) Write(content []byte) (int, error) {
	n, err := p.file.WriteAt(content, p.size)
	p.size += int64(n)
	return n, writeError(err)
}

// Finish moves the download to a stage, and writes its content to each of also.
func (p *Partial) Finish(stage *Stage, also ...io.Writer) (Blob, error) {
	blob, err := measure(io.NewSectionReader(p.file, 0, p.size), also...)
	dir, unprepared := stage.prepare()
	blob.staged, p.size = filepath.Join(dir, NewUUID()), 0
	if err = errors.Join(err, unprepared, p.file.Sync(), p.file.Close()); err == nil {
		err = os.Rename(p.file.Name(), blob.staged)
	}
	return blob, writeError(err)
}

// Close keeps the bytes so far for another time, if there are any.
func (p *Partial) Close() error {
	_ = p.file.Close() // Finish may have
	var err error
	if p.size == 0 {
		err = errors.Join(os.RemoveAll(p.file.Name()), os.RemoveAll(p.file.Name()+".version"))
	}
	return errors.Join(err, p.unlock())
}

// unlock removes the lock's file while it is still held, so that downloads leave none behind.
func (p *Partial) unlock() error { return errors.Join(os.RemoveAll(p.lock.Path()), p.lock.Unlock()) }
