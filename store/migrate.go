package store

import (
	"context"
	"embed"
	"fmt"
	"io/fs"
	"path"
)

// Migration n takes a database from format n-1 to n. A released one is never edited.
//
//go:embed migrations
var migrations embed.FS

func (s *Store) migrate(ctx context.Context) error {
	names, err := fs.Glob(migrations, "migrations/*.sql")
	if err != nil {
		return err
	}
	// Most opens stop here, without waiting for a writer.
	switch format, err := s.read().format(ctx, len(names)); {
	case err == nil && format == len(names):
		return nil
	case err == nil && format == 0 && s.opts.MustExist:
		return ErrNoRepository
	case err != nil && s.opts.Database != "": // SQLite's readers can fail where its writer recovers
		return err
	}
	return s.transact(ctx, func(q session) error {
		format, err := q.format(ctx, len(names))
		if err != nil {
			return err
		}
		for _, name := range names[format:] {
			script, err := s.dialect.migration(path.Base(name))
			if err == nil {
				err = q.exec(ctx, script)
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
		if format > 0 && format < formatWithFacts {
			if err := s.upgradeWorks(ctx, q); err != nil {
				return fmt.Errorf("upgrade from format %d, which stays as it was: %w", format, err)
			}
		}
		return s.dialect.setFormat(ctx, q, len(names))
	})
}

func (q session) format(ctx context.Context, newest int) (format int, err error) {
	if format, err = q.dialect.format(ctx, q); err == nil && (format > newest || format < 0) {
		err = fmt.Errorf("it has format %d, written by a newer Sheaf, and this one reads up to %d; upgrade Sheaf", format, newest)
	}
	return format, err
}
