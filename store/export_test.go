package store

import "context"

// Exec lets a test harm the database.
func (s *Store) Exec(ctx context.Context, statement string) error {
	return s.transact(ctx, func(q session) error { return q.exec(ctx, statement) })
}
