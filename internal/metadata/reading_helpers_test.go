package metadata

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/base/xmlio"
	"sheaf/internal/dev/testenv"
)

const (
	termOpen       = Semantics + "openAccess"
	termEmbargoed  = Semantics + "embargoedAccess"
	termRestricted = Semantics + "restrictedAccess"
	site           = "https://repo.example.org/"
	ccBy           = "https://creativecommons.org/licenses/by/4.0/"
)

func readKnown(t *testing.T, xml string) Reading {
	t.Helper()
	doc, err := xmlio.ParseString(xml)
	require.NoError(t, err)
	require.NotNil(t, FormatOf(doc.Root))
	return ReadRecord(doc.Root)
}

// allServed returns all the records that a work from this one is served with.
func allServed(xml string) string {
	records := readAloneFrom(xml).Records
	return strings.Join(each(records, func(r Record) string { return r.XML }), "\n")
}

// fileNames returns the files' addresses without the made-up site.
func fileNames(r Reading) []string {
	return each(r.Files, func(f Link) string { return strings.TrimPrefix(f.URL, site) })
}

// readAs reads a record that has to be of the named format.
func readAs(t *testing.T, format, xml string) Reading {
	t.Helper()
	doc, err := xmlio.ParseString(xml)
	require.NoError(t, err)
	require.Equal(t, format, formatNameOf(t, xml))
	return ReadRecord(doc.Root)
}

func formatNameOf(t *testing.T, xml string) string {
	t.Helper()
	doc, err := xmlio.ParseString(xml)
	require.NoError(t, err)
	if format := FormatOf(doc.Root); format != nil {
		return format.Name
	}
	return ""
}

// requireShown compares some fields with how a report would show them.
func requireShown(t *testing.T, d Description, want map[Field]string) {
	t.Helper()
	got := map[Field]string{}
	for field := range want {
		got[field] = field.Show(&d)
	}
	require.Equal(t, want, got)
}

// servedCopy returns a record as it is served beside the derived oai_dc and MODS, which have to be valid.
func servedCopy(t *testing.T, xml string) string {
	t.Helper()
	records := readAloneFrom(xml).Records
	t.Run("what is derived is valid", func(t *testing.T) {
		require.Empty(t, testenv.SchemaErrors(t, records[0].XML))
		require.Empty(t, testenv.SchemaErrors(t, records[1].XML))
	})
	return records[2].XML
}

func readAloneFrom(xml string) Alone {
	doc, err := xmlio.ParseString(xml)
	if err != nil {
		panic(err)
	}
	return ReadAlone(doc.Root)
}
