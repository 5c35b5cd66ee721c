package store

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

// A backup is a folder of files by SHA-256, laid out as in a data folder. The
// database is one of them, in SQLite's format whatever it was kept in, and the
// label names it. The label is replaced last, so the backup is always whole.
const labelFile = "sheaf-backup.json"

type label struct {
	FirstWork string    `json:"first_work"` // tells one repository from another
	Made      time.Time `json:"made,omitzero"`
	Database  string    `json:"database,omitempty"`
	Settings  string    `json:"settings,omitempty"`
}

// BackupOptions configures [Store.Backup] and [Store.Restore].
type BackupOptions struct {
	// Settings is the path of a file to keep with the rest. A restore leaves one that is there.
	Settings string
	// Verify makes a backup also read the files that it has already, and copy again those that have changed.
	Verify bool
	// AllowIncomplete restores a backup in which files are damaged or missing.
	AllowIncomplete bool
	// Report gets each file that could not be copied.
	Report func(Problem)
	// InPlace gets the path of each file that is served from where it lies, and so is not copied.
	InPlace  func(path string)
	Progress func(read, expected int64)
}

// Backup brings the backup in dir up to the present, while others read and
// write. It copies the database, and the files that dir lacks.
func (s *Store) Backup(ctx context.Context, dir string, opts BackupOptions) (copied Tally, err error) {
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return copied, err
	}
	last, err := s.claimBackup(ctx, dir)
	if err != nil {
		return copied, err
	}
	lock := flock.New(filepath.Join(dir, "lock"))
	if held, err := lock.TryLock(); !held {
		return copied, cmp.Or(err, ErrLocked)
	}
	backup := &Store{dir: dir}
	stage := backup.NewStage()
	defer func() { err = errors.Join(err, stage.Close(), lock.Unlock()) }()
	if err := backup.sweepStages(&Tally{}); err != nil {
		return copied, err
	}
	scratch, err := stage.Scratch()
	if err != nil {
		return copied, err
	}
	next := label{FirstWork: last.FirstWork, Made: s.Clock().UTC().Truncate(time.Second)}
	var obsolete []string
	err = s.withSnapshot(ctx, scratch, func(snapshot *Store) error {
		if err := s.copyTo(ctx, snapshot, false); err != nil {
			return err
		}
		if next.FirstWork, err = snapshot.firstWork(ctx); err != nil {
			return err
		}
		if copied, err = (&transfer{BackupOptions: opts, from: s.dir, to: dir, stage: stage, live: s}).all(ctx, snapshot); err != nil {
			return err
		}
		err := eachBlobFolder(dir, func(names []string) error {
			unused, err := snapshot.read().unused(ctx, names)
			obsolete = append(obsolete, unused...)
			return err
		})
		// Closing would empty the log too, and not say if the disk was full.
		return cmp.Or(err, emptyLog(ctx, session{snapshot.writer, snapshot.dialect}))
	})
	if err == nil {
		next.Database, err = adopt(dir, filepath.Join(scratch, databaseFile))
	}
	if settings, unreadable := os.ReadFile(opts.Settings); !errors.Is(unreadable, fs.ErrNotExist) {
		next.Settings, err = string(settings), errors.Join(err, unreadable)
	}
	if err == nil {
		err = next.write(dir)
	}
	for i := 0; i < len(obsolete) && err == nil; i++ { // the earlier database, and what was purged
		if path := blobPath(dir, obsolete[i]); obsolete[i] != next.Database {
			err = errors.Join(os.RemoveAll(path), os.RemoveAll(path+piecesSuffix))
		}
	}
	return copied, err
}

// claimBackup makes sure that dir is empty or a backup of this repository, because a backup also removes files.
func (s *Store) claimBackup(ctx context.Context, dir string) (label, error) {
	first, err := s.firstWork(ctx)
	if err != nil {
		return label{}, err
	}
	last, err := readLabel(dir)
	if errors.Is(err, fs.ErrNotExist) {
		entries, _ := os.ReadDir(dir)
		for _, entry := range entries {
			if entry.Name() != "lost+found" && !strings.HasPrefix(entry.Name(), ".") {
				return last, fmt.Errorf("it holds %s and is no backup; name a new or empty folder", entry.Name())
			}
		}
		last.FirstWork = first
		return last, last.write(dir)
	}
	if err == nil && last.FirstWork != first && last.FirstWork != "" {
		err = errors.New("it is the backup of another repository; name a new or empty folder")
	}
	return last, err
}

func (s *Store) firstWork(ctx context.Context) (string, error) {
	first, err := column[string](ctx, s.read(), `SELECT uuid FROM works ORDER BY id LIMIT 1`)
	return append(first, "")[0], err
}

func (s *Store) withSnapshot(ctx context.Context, dir string, fn func(*Store) error) error {
	snapshot, err := Open(ctx, dir, Options{Upgrading: s.opts.Upgrading})
	if err != nil {
		return err
	}
	return errors.Join(fn(snapshot), snapshot.Close())
}

// adopt moves a finished file among dir's files, and returns its SHA-256.
func adopt(dir, path string) (string, error) {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return "", err
	}
	blob, err := measure(file)
	if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
		return "", err
	}
	blob.staged = path
	return blob.SHA256, place(dir, blob)
}

func readLabel(dir string) (l label, err error) {
	content, err := os.ReadFile(filepath.Join(dir, labelFile))
	if err != nil {
		return l, err
	}
	if err := json.Unmarshal(content, &l); err != nil {
		return l, fmt.Errorf("%s: %w", labelFile, err)
	}
	return l, nil
}

func (l label) write(dir string) error {
	draft := filepath.Join(dir, "."+labelFile)
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600) // the settings may hold passwords
	if err != nil {
		return err
	}
	if err := errors.Join(json.NewEncoder(file).Encode(l), file.Sync(), file.Close()); err != nil {
		return err
	}
	if err := os.Rename(draft, filepath.Join(dir, labelFile)); err != nil {
		return err
	}
	return syncFolder(dir)
}

// databaseSetting is turned off in restored settings, so that a trial restore cannot reach the live database.
var databaseSetting = regexp.MustCompile(`(?im)^[ \t]*["']?database["']?[ \t]*=`)

// Restore fills an empty repository from the backup in dir, verifying all of it
// first. It returns when the backup was made.
func (s *Store) Restore(ctx context.Context, dir string, opts BackupOptions) (copied Tally, made time.Time, err error) {
	l, err := readLabel(dir)
	if errors.Is(err, fs.ErrNotExist) || err == nil && l.Database == "" {
		err = errors.New("it holds no finished backup; name the folder that sheaf backup wrote")
	}
	if err = cmp.Or(err, s.read().checkEmpty(ctx)); err != nil {
		return copied, made, err
	}
	stage := s.NewStage()
	defer func() { err = errors.Join(err, stage.Close()) }()
	opts.Verify = true
	files := &transfer{BackupOptions: opts, from: dir, to: s.dir, stage: stage}
	// A copy is opened, so that the backup is only ever read, also if it needs migrating.
	database, problem, err := files.read(ctx, Blob{SHA256: l.Database})
	if problem.Kind != "" {
		err = fmt.Errorf("its database is %s: %s", problem.Kind, problem.Message)
	}
	scratch, unprepared := stage.Scratch()
	if err = cmp.Or(err, unprepared); err == nil {
		err = os.Rename(database.staged, filepath.Join(scratch, databaseFile))
	}
	if err != nil {
		return copied, made, err
	}
	err = s.withSnapshot(ctx, scratch, func(snapshot *Store) error {
		// What was damaged there is not what will be damaged here.
		if err := snapshot.transact(ctx, func(q session) error { return q.exec(ctx, `DELETE FROM damaged`) }); err != nil {
			return err
		}
		if copied, err = files.all(ctx, snapshot); err != nil {
			return err
		}
		if copied.Problems > 0 && !opts.AllowIncomplete {
			return errors.New("nothing was restored, because files in it are damaged or missing; use another backup, or give --allow-incomplete")
		}
		if _, err := os.Stat(opts.Settings); errors.Is(err, fs.ErrNotExist) && opts.Settings != "" && l.Settings != "" {
			if err := os.WriteFile(opts.Settings, databaseSetting.ReplaceAll([]byte(l.Settings), []byte("#$0")), 0o600); err != nil {
				return err
			}
		}
		return snapshot.copyTo(ctx, s, true)
	})
	return copied, l.Made, err
}
