package store

import (
	"context"
	"embed"
	"fmt"
	"io/fs"
)

// Migration n takes a database from format n-1 to n. A released one is never edited.
//
//go:embed migrations/*.sql
var migrations embed.FS

func (s *Store) migrate(ctx context.Context) error {
	names, err := fs.Glob(migrations, "migrations/*.sql")
	if err != nil {
		return err
	}
	// Most opens stop here, without waiting for a writer.
	if format, err := formatOf(ctx, s.read(), len(names)); err == nil && format == len(names) {
		return nil
	}
	return s.transact(ctx, func(q session) error {
		format, err := formatOf(ctx, q, len(names))
		if err != nil {
			return err
		}
		for _, name := range names[format:] {
			script, err := migrations.ReadFile(name)
			if err == nil {
				err = q.exec(ctx, string(script))
			}
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
		}
		if now := s.opts.Clock().Unix(); format == 0 {
			if err := q.exec(ctx, `INSERT INTO repository VALUES ('', '', ?, ?, 0)`, now, now); err != nil {
				return err
			}
		}
		return q.exec(ctx, fmt.Sprintf(`PRAGMA user_version = %d`, len(names)))
	})
}

func formatOf(ctx context.Context, q session, newest int) (format int, err error) {
	if err = q.row(ctx, `PRAGMA user_version`).Scan(&format); err == nil && (format > newest || format < 0) {
		err = fmt.Errorf("it has format %d, written by a newer Sheaf, and this one reads up to %d; upgrade Sheaf", format, newest)
	}
	return format, err
}
