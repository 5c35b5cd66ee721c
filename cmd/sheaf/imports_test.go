package main

import (
	"go/build"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/dev/testenv"
)

// layers lists the packages from the bottom up. Each may import only those of the layers below its own.
var layers = []string{
	"templates internal/base/charset internal/base/finding internal/base/fold internal/base/fetch",
	"internal/base/xmlio internal/base/tree internal/base/dates",
	"internal/base/identifier internal/base/grammar internal/base/svg",
	"didl oaipmh internal/metadata",
	"internal/metadata/inventory",
	"internal/input/pack internal/check internal/dev/workload",
	"store internal/input/pkl internal/input/mpd internal/input/mss internal/input/sheet internal/bagit internal/dev/bench",
	"harvest internal/feed",
	"internal/config internal/export",
	"internal/web internal/schedule",
	"cmd/sheaf",
}

// only names the packages that may import a library.
var only = map[string]string{
	"database/sql": "store", "github.com/mattn/go-sqlite3": "store", "github.com/jackc/pgx/v5": "store",
	"github.com/labstack/echo/v4": "internal/web", "github.com/spf13/cobra": "cmd/sheaf", "os/signal": "cmd/sheaf internal/dev/bench",
}

func TestImportsPointDownwards(t *testing.T) {
	layerOf := func(pkg string) int {
		return slices.IndexFunc(layers, func(layer string) bool { return slices.Contains(strings.Fields(layer), pkg) })
	}
	seen := 0
	require.NoError(t, fs.WalkDir(os.DirFS(testenv.Project("")), ".", func(dir string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() || strings.Contains(dir, "test") || strings.HasPrefix(dir, ".") {
			return err
		}
		pkg, none := build.ImportDir(testenv.Project(dir), 0)
		if none != nil {
			return nil
		}
		seen++
		require.GreaterOrEqual(t, layerOf(dir), 0, "%s is in no layer", dir)
		require.NotEmpty(t, pkg.Doc, "%s has no package comment", dir)
		for _, path := range pkg.Imports {
			if own, ok := strings.CutPrefix(path, "sheaf/"); ok {
				require.True(t, layerOf(own) >= 0 && layerOf(own) < layerOf(dir), "%s imports %s", dir, own)
			} else if users, restricted := only[path]; restricted {
				require.Contains(t, strings.Fields(users), dir, "%s imports %s", dir, path)
			}
		}
		return nil
	}))
	require.Len(t, strings.Fields(strings.Join(layers, " ")), seen)
}
