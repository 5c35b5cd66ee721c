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
	"templates base/oldlink base/cells base/charset base/finding base/fold base/fetch base/mediatype base/paging base/robots",
	"base/xmlio base/tree base/dates base/inflate base/dateutil base/relator base/xsdtype",
	"base/identifier base/grammar base/svg",
	"didl oaipmh metadata",
	"guideline",
	"model metadata/inventory check dev/workload",
	"revise input",
	"upgrade moving input/pack",
	"store bagit dev/bench",
	"input/pkl input/mpd input/mss input/sheet input/bag input/dspace input/document input/eprints mirror",
	"input/scan",
	"harvest feed",
	"config export readiness",
	"web schedule",
	"cmd/sheaf",
}

// unknownTo says, for a package or all below a folder, what it knows nothing of although that lies in a lower layer.
var unknownTo = map[string]string{
	"input/":    "store revise mirror",
	"input":     "store revise mirror",
	"revise":    "input base/fetch base/tree base/xmlio oaipmh os io/fs net net/http",
	"model":     "os io/fs net net/http",
	"store":     "input bagit oaipmh",
	"mirror":    "revise input upgrade",
	"harvest":   "input/pkl input/mpd input/mss input/sheet input/bag input/dspace input/pack bagit",
	"feed":      "input input/",
	"web":       "input input/",
	"export":    "input input/",
	"check":     "input input/",
	"cmd/sheaf": "revise input input/",
}

// only names the packages that may import a library.
var only = map[string]string{
	"database/sql": "store", "github.com/mattn/go-sqlite3": "store", "github.com/jackc/pgx/v5": "store",
	"github.com/labstack/echo/v4": "internal/web", "github.com/spf13/cobra": "cmd/sheaf", "os/signal": "cmd/sheaf internal/dev/bench",
}

func TestImportsPointDownwards(t *testing.T) {
	short := strings.NewReplacer("sheaf/internal/", "", "internal/", "", "sheaf/", "").Replace
	layerOf := func(pkg string) int {
		return slices.IndexFunc(layers, func(layer string) bool { return slices.Contains(strings.Fields(layer), short(pkg)) })
	}
	covers := func(pattern, pkg string) bool {
		return pattern == short(pkg) || strings.HasSuffix(pattern, "/") && strings.HasPrefix(short(pkg), pattern)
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
			for who, unknown := range unknownTo {
				isUnknown := slices.ContainsFunc(strings.Fields(unknown), func(pattern string) bool { return covers(pattern, path) })
				require.False(t, covers(who, dir) && isUnknown, "%s imports %s", dir, path)
			}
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
