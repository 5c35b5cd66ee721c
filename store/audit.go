package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"strings"
	"time"
)

// Problem is something that is wrong with what the repository holds.
type Problem struct {
	Kind    string `json:"problem"` // "damaged", "missing" or "unreadable" for a file, else "record" or "database"
	UUID    string `json:"uuid,omitempty"`
	ID      string `json:"id,omitempty"` // the work's persistent identifier
	Path    string `json:"path,omitempty"`
	SHA256  string `json:"sha256,omitempty"`
	Message string `json:"message"`
}

// AuditOptions configures [Store.Audit]. The zero value audits everything.
type AuditOptions struct {
	Oldest   int                 // only this many works, those that were audited longest ago
	Servable func(*Record) error // says whether a live work can be served
	Report   func(Problem)
	Progress func(read, expected int64)
}

// Tally sums up a pass over the repository.
type Tally struct {
	Works    int64 `json:"works"`
	Files    int64 `json:"files"`
	Bytes    int64 `json:"bytes"`
	Problems int64 `json:"problems"`
}

const (
	auditBatch = 1000
	// auditMemory is how many files an audit remembers, so that one that many works share is read once.
	auditMemory = 100_000
)

type auditor struct {
	AuditOptions
	*Store
	tally    Tally
	known    map[string]Problem // by SHA-256; of no Kind if intact
	unsaved  map[string]reading // those that are not yet recorded
	verdicts map[int64]string
	saved    time.Time
}

// reading is what became of reading a file back.
type reading struct {
	kind string // of the problem, if there was one
	file fs.FileInfo
}

// Audit checks the database, reads every version of every work back, and hashes
// its files again. It records what it finds as it goes, and needs no lock to read.
// If a full disk keeps it from recording, it checks to the end and then says so.
func (s *Store) Audit(ctx context.Context, opts AuditOptions) (Tally, error) {
	a := &auditor{AuditOptions: opts, Store: s, known: map[string]Problem{}, unsaved: map[string]reading{}, verdicts: map[int64]string{}, saved: time.Now()}
	faults, err := s.checkDatabase(ctx)
	if err != nil {
		faults = append(faults, err.Error())
	}
	for _, fault := range faults {
		a.report(Problem{Kind: "database", Message: fault + "; restore the database from a backup"})
	}
	works, err := column[int64](ctx, s.read(), `SELECT w.id FROM works w LEFT JOIN audits a ON a.work = w.id ORDER BY coalesce(a.at, 0), w.id LIMIT ?`,
		cmp.Or(int64(opts.Oldest), math.MaxInt64))
	var unrecorded error
	for i := 0; i < len(works) && err == nil; i++ {
		if err = a.work(ctx, works[i]); err == nil && (len(a.verdicts) == auditBatch || i == len(works)-1 || time.Since(a.saved) > time.Second) {
			unrecorded = cmp.Or(unrecorded, a.save(ctx))
		}
	}
	if err == nil && unrecorded != nil {
		err = fmt.Errorf("works checked: %d, problems found: %d, but this could not be recorded: %w", a.tally.Works, a.tally.Problems, unrecorded)
	}
	return a.tally, err
}

func (s *Store) checkDatabase(ctx context.Context) (faults []string, err error) {
	if faults, err = s.dialect.checkIntegrity(ctx, s.read()); err != nil {
		return faults, err
	}
	for fault, query := range map[string]string{
		"datestamps that fall from one change to the next": `SELECT count(*) FROM (SELECT stamp - lag(stamp) OVER (ORDER BY change) AS step FROM works) AS steps WHERE step < 0`,
		"changes that lie ahead of the repository's clock": `SELECT count(*) FROM works, repository WHERE change > last_change OR stamp > clock`,
		"members of a set that are no work":                `SELECT count(*) FROM members m WHERE NOT EXISTS (SELECT 1 FROM works w WHERE w.change = m.change)`,
		"versions of works that are gone":                  `SELECT count(*) FROM versions v WHERE NOT EXISTS (SELECT 1 FROM works w WHERE w.id = v.work)`,
	} {
		var count int64
		if err := s.read().row(ctx, query).Scan(&count); err != nil {
			return faults, err
		} else if count > 0 {
			faults = append(faults, fmt.Sprintf("%s: %d", fault, count))
		}
	}
	return faults, nil
}

func (a *auditor) report(p Problem) {
	if a.tally.Problems++; a.Report != nil {
		a.Report(p)
	}
}

func (a *auditor) work(ctx context.Context, id int64) error {
	var (
		about    Problem
		files    []Asset
		problems []string
	)
	found := func(p Problem) {
		p.UUID, p.ID = about.UUID, about.ID
		a.report(p)
		problems = append(problems, strings.TrimPrefix(p.Path+": "+p.Message, ": "))
	}
	err := a.snapshot(ctx, func(q session) (err error) {
		if err := q.row(ctx, `SELECT uuid, identifier FROM works WHERE id = ?`, id).Scan(&about.UUID, &about.ID); err != nil {
			return err
		}
		if files, err = q.assets(ctx, `WHERE work = ?`, id); err != nil {
			return err
		}
		r, fault := q.record(ctx, `SELECT record FROM works WHERE id = ?`, id)
		if fault == nil {
			about.ID, fault = r.Work.Identifier, a.checkRecord(ctx, q, r, files)
		}
		if fault != nil && ctx.Err() == nil {
			found(Problem{Kind: "record", Message: fault.Error()})
		}
		return ctx.Err()
	})
	for _, file := range files {
		p := a.file(ctx, file.Blob)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if p.Path = cmp.Or(file.Path, "the original document"); p.Kind != "" {
			found(p)
		}
	}
	a.tally.Works++
	a.verdicts[id] = strings.Join(problems[:min(len(problems), 10)], "; ")
	return err
}

func (a *auditor) checkRecord(ctx context.Context, q session, r *Record, files []Asset) error {
	versions := 0
	err := q.each(ctx, func(rows *sql.Rows) (err error) {
		var document, record, basis []byte
		if err = rows.Scan(&versions, &document, &record, &basis); err == nil && len(document) > 0 {
			_, err = unpack(document)
		}
		if err == nil && len(record) > 0 {
			_, err = decodeRecord(string(record))
		}
		if err == nil && len(basis) > 0 {
			_, err = unseal(string(basis))
		}
		if err != nil {
			return fmt.Errorf("version %d cannot be read: %w", versions, err)
		}
		return nil
	}, `SELECT version, document, record, basis FROM versions WHERE work = ? ORDER BY version`, r.id)
	if err != nil {
		return err
	}
	if versions != r.Version {
		return fmt.Errorf("its history ends at version %d and not at %d", versions, r.Version)
	}
	for _, spec := range r.memberships() {
		if listed, err := q.count(ctx, selectionOf(spec), r.change-1, r.change); err != nil || listed != 1 {
			return cmp.Or(err, fmt.Errorf("the set %s does not list it", spec))
		}
	}
	if r.State != Live {
		return nil
	}
	listed := map[[2]string]bool{}
	for _, file := range files {
		listed[[2]string{file.Path, file.SHA256}] = true
	}
	for _, f := range r.Work.Files {
		if f.Path != "" && !listed[[2]string{f.Path, f.SHA256}] {
			return fmt.Errorf("the file %q cannot be found from its address", f.Path)
		}
	}
	if a.Servable == nil {
		return nil
	}
	return a.Servable(r)
}

func (a *auditor) file(ctx context.Context, b Blob) Problem {
	if p, known := a.known[b.SHA256]; known {
		return p
	}
	if len(a.known) == auditMemory {
		clear(a.known)
	}
	read := io.Discard
	if a.Progress != nil {
		a.Progress(0, b.Size)
		read = progressWriter(a.Progress)
	}
	file := statBlob(a.dir, b.SHA256)
	p := verifyBlob(ctx, a.dir, b, read)
	if p.Kind != "" { // it may have been purged since it was listed
		if used, err := a.read().uses(ctx, b.SHA256); err == nil && !used {
			return Problem{}
		}
	}
	a.tally.Files, a.tally.Bytes = a.tally.Files+1, a.tally.Bytes+b.Size
	a.known[b.SHA256], a.unsaved[b.SHA256] = p, reading{p.Kind, file}
	return p
}

type progressWriter func(read, expected int64)

func (w progressWriter) Write(p []byte) (int, error) {
	w(int64(len(p)), 0)
	return len(p), nil
}

// verifyBlob reads content back, writing it to also. The problem has no Kind if there is none.
func verifyBlob(ctx context.Context, dir string, b Blob, also io.Writer) Problem {
	var read Blob
	content, err := openBlob(dir, b.SHA256)
	if err == nil {
		defer content.Close()
		read, err = measure(interruptible{ctx, content}, also)
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return Problem{Kind: "missing", SHA256: b.SHA256, Message: err.Error()}
	case err != nil:
		return Problem{Kind: "unreadable", SHA256: b.SHA256, Message: err.Error()}
	case read.SHA256 != b.SHA256:
		return Problem{Kind: "damaged", SHA256: b.SHA256, Message: fmt.Sprintf("its content has changed: it has %d bytes with SHA-256 %s", read.Size, read.SHA256)}
	}
	return Problem{}
}

func (a *auditor) save(ctx context.Context) error {
	defer func() { clear(a.unsaved); clear(a.verdicts); a.saved = time.Now() }()
	return a.Update(ctx, func(tx *Tx) error {
		damaged, err := column[string](tx.ctx, tx.q, `SELECT sha256 FROM damaged`)
		for sha256, read := range a.unsaved {
			if read.kind != "" && replaced(read.file, statBlob(a.dir, sha256)) { // an ingest has brought a good copy since
				continue
			}
			if err == nil && slices.Contains(damaged, sha256) {
				err = tx.q.exec(tx.ctx, `DELETE FROM damaged WHERE sha256 = ?`, sha256)
			}
			if err == nil && read.kind != "" {
				err = tx.q.exec(tx.ctx, `INSERT INTO damaged VALUES (?, ?)`, sha256, read.kind)
			}
		}
		for work, problem := range a.verdicts {
			if err == nil {
				err = tx.recordAudit(work, verdict{tx.now, storable(problem)})
			}
		}
		return err
	})
}

func replaced(before, now fs.FileInfo) bool { return now != nil && !os.SameFile(before, now) }

func (tx *Tx) recordAudit(work int64, v verdict) error {
	last, err := tx.q.lastAudit(tx.ctx, work)
	if err == nil && (last.at.IsZero() || last.problem != v.problem) {
		err = tx.addEvent(work, v.event(0))
	}
	if err != nil {
		return err
	}
	return tx.q.exec(tx.ctx, `INSERT INTO audits VALUES (?, ?, ?) ON CONFLICT (work) DO UPDATE SET at = excluded.at, problem = excluded.problem`, work, v.at.Unix(), v.problem)
}
