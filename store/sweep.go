package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

// partialLife is how long an interrupted download waits to be taken up again.
const partialLife = 30 * 24 * time.Hour

// Sweep removes what killed processes left behind: staged files, content that
// no work names, and downloads that were given up long ago. It is safe while
// others write, and returns how much it removed.
func (s *Store) Sweep(ctx context.Context) (removed Tally, err error) {
	if err := s.sweepStages(&removed); err != nil {
		return removed, err
	}
	partials, _ := filepath.Glob(filepath.Join(globQuoted(s.dir), partialDir, strings.Repeat("?", 64)+"*"))
	for _, path := range partials {
		if info, err := os.Stat(path); err == nil && time.Since(info.ModTime()) > partialLife {
			if err := removed.remove(path); err != nil {
				return removed, err
			}
		}
	}
	for _, mark := range marks(s.dir) {
		if mark != s.mark {
			return removed, fmt.Errorf("files are not removed while another database may name them; if %s is no longer used, remove it", filepath.Join(s.dir, mark))
		}
	}
	return removed, s.sweepFiles(ctx, &removed)
}

// sweepFiles spares a file that is older than the database: that is no leftover, but the holding of a database that was lost.
func (s *Store) sweepFiles(ctx context.Context, removed *Tally) error {
	info, err := s.Info(ctx)
	if err != nil {
		return err
	}
	spared := 0
	err = eachBlobFolder(s.dir, func(names []string) error {
		unused, err := s.read().unused(ctx, names)
		spared += len(unused)
		unused = slices.DeleteFunc(unused, func(sha256 string) bool {
			file, err := os.Stat(blobPath(s.dir, sha256))
			return err == nil && file.ModTime().Before(info.Created)
		})
		if spared -= len(unused); err != nil || len(unused) == 0 {
			return err
		}
		return s.removeUnused(ctx, unused, removed)
	})
	if err == nil && spared > 0 {
		err = fmt.Errorf("%s has files that no work names and that are older than the database (%d); they are kept, in case their own database can be restored", filepath.Join(s.dir, filesDir), spared)
	}
	return err
}

func (s *Store) sweepStages(removed *Tally) error {
	locks, _ := filepath.Glob(filepath.Join(globQuoted(s.dir), incomingDir, "*.lock"))
	for _, path := range locks {
		lock := flock.New(path)
		free, err := lock.TryLock()
		if free {
			err = errors.Join(removed.remove(strings.TrimSuffix(path, ".lock")), os.RemoveAll(path), lock.Unlock())
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// removeUnused takes the write lock, without which a file may be one that a write has kept and not yet committed.
func (s *Store) removeUnused(ctx context.Context, candidates []string, removed *Tally) error {
	return s.Update(ctx, func(tx *Tx) error {
		unused, err := tx.q.unused(tx.ctx, candidates)
		for _, sha256 := range unused {
			path := blobPath(s.dir, sha256)
			err = errors.Join(err, removed.remove(path), removed.remove(path+piecesSuffix), tx.q.exec(tx.ctx, `DELETE FROM damaged WHERE sha256 = ?`, sha256))
		}
		return err
	})
}

func (q session) uses(ctx context.Context, sha256 string) (used bool, err error) {
	err = q.row(ctx, `SELECT EXISTS (SELECT 1 FROM files WHERE sha256 = ?)`, sha256).Scan(&used)
	return used, err
}

func (q session) unused(ctx context.Context, candidates []string) (unused []string, err error) {
	for _, sha256 := range candidates {
		if used, err := q.uses(ctx, sha256); err != nil {
			return nil, err
		} else if !used {
			unused = append(unused, sha256)
		}
	}
	return unused, nil
}

// eachBlobFolder calls visit with the SHA-256s that lie in each folder of dir's files.
func eachBlobFolder(dir string, visit func([]string) error) error {
	folders, _ := filepath.Glob(filepath.Join(globQuoted(dir), filesDir, "[0-9a-f][0-9a-f]"))
	for _, folder := range folders {
		entries, err := os.ReadDir(folder)
		if err != nil {
			return err
		}
		var names []string
		for _, entry := range entries {
			if name := strings.TrimSuffix(entry.Name(), piecesSuffix); len(name) == 64 && strings.HasPrefix(name, filepath.Base(folder)) {
				names = append(names, name)
			}
		}
		if err := visit(names); err != nil {
			return err
		}
	}
	return nil
}

var globQuoted = strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]").Replace

// remove deletes a file or folder, if it is there, and counts it.
func (t *Tally) remove(path string) error {
	_ = filepath.WalkDir(path, func(_ string, entry fs.DirEntry, err error) error { // what cannot be counted is still removed
		if err == nil && entry.Type().IsRegular() {
			if info, err := entry.Info(); err == nil {
				t.Files, t.Bytes = t.Files+1, t.Bytes+info.Size()
			}
		}
		return nil
	})
	return os.RemoveAll(path)
}
