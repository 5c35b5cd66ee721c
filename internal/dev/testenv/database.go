package testenv

import (
	"context"
	"crypto/sha256"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"
)

// DatabaseVariable names a PostgreSQL database to throw away. If it is set, all tests run on that instead of SQLite.
const DatabaseVariable = "SHEAF_TEST_DATABASE"

// DatabaseFor returns the address of a schema that belongs to a data folder, or "" for SQLite.
func DatabaseFor(ctx context.Context, dir string) (string, error) {
	address, err := url.Parse(os.Getenv(DatabaseVariable))
	if err != nil || address.Scheme == "" {
		return "", err
	}
	conn, err := pgx.Connect(ctx, address.String())
	if err != nil {
		return "", err
	}
	defer func() { _ = conn.Close(ctx) }()
	dir, _ = filepath.Abs(dir)
	schema, query := fmt.Sprintf("test_%.8x", sha256.Sum256([]byte(dir))), address.Query()
	query.Set("search_path", schema)
	address.RawQuery = query.Encode()
	_, err = conn.Exec(ctx, "SELECT pg_advisory_xact_lock(1); CREATE SCHEMA IF NOT EXISTS "+schema)
	return address.String(), err
}

// Database is [DatabaseFor] in a test.
func Database(t testing.TB, dir string) string {
	t.Helper()
	address, err := DatabaseFor(t.Context(), dir)
	require.NoError(t, err)
	return address
}
