package store

import (
	"context"
	"errors"
	"io"
	"os"
)

// transfer copies hosted files between a data folder and a backup, and verifies each as it does.
type transfer struct {
	BackupOptions
	from, to string
	stage    *Stage
	live     *Store // the source, if it is a repository that may change meanwhile
}

// all copies the files that a database names and the target lacks.
func (t *transfer) all(ctx context.Context, named *Store) (copied Tally, err error) {
	if copied.Works, err = named.Count(ctx, ""); err != nil {
		return copied, err
	}
	for after := ""; ; {
		batch, err := collect(ctx, named.read(), func(b *Blob) []any { return []any{&b.SHA256, &b.Size} },
			`SELECT sha256, max(size) FROM files WHERE sha256 > ? GROUP BY sha256 ORDER BY sha256 LIMIT 200`, after)
		if err != nil || len(batch) == 0 {
			return copied, err
		}
		var staged []Blob
		for _, b := range batch {
			after = b.SHA256
			if t.targetHas(ctx, b) {
				if t.live == nil { // a restore counts what an earlier try brought
					copied.Files, copied.Bytes = copied.Files+1, copied.Bytes+b.Size
				}
				continue
			}
			blob, problem, err := t.read(ctx, b)
			if err == nil && problem.Kind != "" {
				copied.Problems++
				err = t.report(ctx, named, problem)
			} else if staged = append(staged, blob); blob.suffix == "" {
				copied.Files, copied.Bytes = copied.Files+1, copied.Bytes+b.Size
			}
			if err != nil {
				return copied, err
			}
		}
		if err := place(t.to, staged...); err != nil {
			return copied, err
		}
	}
}

func (t *transfer) targetHas(ctx context.Context, b Blob) bool {
	info, err := os.Stat(blobPath(t.to, b.SHA256))
	return err == nil && info.Size() == b.Size && (!t.Verify || verifyBlob(ctx, t.to, b, io.Discard).Kind == "")
}

// read stages one blob. One that is a list of pieces stays one.
func (t *transfer) read(ctx context.Context, b Blob) (staged Blob, problem Problem, err error) {
	if _, missing := os.Stat(blobPath(t.from, b.SHA256)); missing != nil && len(b.SHA256) == 64 {
		if pieces, err := readPieces(t.from, b.SHA256); err == nil {
			return t.readPieces(ctx, b, pieces)
		}
	}
	content, sink := io.Pipe()
	verified := make(chan Problem, 1)
	go func() {
		verified <- verifyBlob(ctx, t.from, b, sink)
		_ = sink.Close() // closing a pipe cannot fail
	}()
	var also []io.Writer
	if t.Progress != nil {
		t.Progress(0, b.Size)
		also = append(also, progressWriter(t.Progress))
	}
	staged, err = t.stage.Add(content, also...)
	if err = errors.Join(err, content.Close(), ctx.Err()); err != nil {
		return staged, problem, err
	}
	return staged, <-verified, nil
}

func (t *transfer) readPieces(ctx context.Context, b Blob, pieces []Piece) (staged Blob, problem Problem, err error) {
	if len(pieces) == 1 && pieces[0].Path != "" {
		if t.InPlace != nil {
			t.InPlace(pieces[0].Path)
		}
	} else if known, _ := readPieces(t.to, b.SHA256); len(known) != len(pieces) && !hasOutsidePiece(t.from, pieces) {
		if problem = verifyBlob(ctx, t.from, b, io.Discard); problem.Kind != "" {
			return staged, problem, ctx.Err()
		}
	}
	staged, err = t.stage.Join(b, pieces...)
	return staged, problem, err
}

// hasOutsidePiece reports whether a ZIP is made of files that are served in place, which a backup cannot vouch for.
func hasOutsidePiece(dir string, pieces []Piece) bool {
	for _, piece := range pieces {
		if len(piece.SHA256) == 64 {
			if _, err := os.Stat(blobPath(dir, piece.SHA256) + piecesSuffix); err == nil {
				return true
			}
		}
	}
	return false
}

func (t *transfer) report(ctx context.Context, named *Store, p Problem) error {
	if t.live != nil {
		if used, err := t.live.read().uses(ctx, p.SHA256); err == nil && !used {
			return errors.New("a work was purged meanwhile, and a backup must not keep it; run it again")
		}
	} else if err := named.transact(ctx, func(q session) error { return q.exec(ctx, `INSERT INTO damaged VALUES (?, ?)`, p.SHA256, p.Kind) }); err != nil {
		return err
	}
	err := named.read().row(ctx, `SELECT w.uuid, w.identifier, f.path FROM files f JOIN works w ON w.id = f.work WHERE f.sha256 = ? LIMIT 1`, p.SHA256).Scan(&p.UUID, &p.ID, &p.Path)
	if t.Report != nil {
		t.Report(p)
	}
	return err
}
