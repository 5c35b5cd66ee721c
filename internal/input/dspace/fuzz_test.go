package dspace_test

import (
	"io/fs"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/base/xmlio"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/model"
)

// requireSound holds for any input: a work has well-formed records and files with paths of their own.
func requireSound(t *testing.T, namesAndContents ...string) {
	for _, r := range read(t, testenv.Files(t, namesAndContents...)).readings {
		if r.Refused() || r.Submission == nil || r.Submission.Claim.Move == nil {
			continue
		}
		doc, paths := documentOf(t, r), map[string]bool{}
		require.True(t, r.Submission.Claim.Move.Former.Item != "" || doc.Fingerprint+doc.Identifier != "")
		for _, record := range doc.Records {
			_, err := xmlio.ParseString(record.XML)
			require.NoError(t, err)
		}
		for _, f := range doc.Files {
			if f.URL == "" {
				require.True(t, fs.ValidPath(f.Path) && !paths[f.Path], "%q", f.Path)
				require.True(t, f.SHA256 != "" || doc.Absent[f.Path] != nil)
				paths[f.Path] = true
			}
		}
		for _, set := range doc.Sets {
			require.Equal(t, set.Spec, model.SetOf(set.Spec).Spec)
		}
	}
}

func FuzzSimpleArchive(f *testing.F) {
	f.Add(dublinCore(thesisFields(4)...), "a.pdf\tbundle:ORIGINAL\tpermissions:-r 'Staff'\nlicense.txt\n../a", "99999/4")
	f.Add(titled, "-r -s 0 -f a.pdf primary:true\r\n.\n", "")
	f.Fuzz(func(t *testing.T, record, contents, handle string) {
		requireSound(t, "dublin_core.xml", record, "contents", contents, "handle", handle, "collections", handle, "a.pdf", "%PDF", "license.txt", contents)
	})
}

func FuzzAIP(f *testing.F) {
	entries := thesisAIP(4).entries()
	f.Add(entries[1])
	f.Add(container("COLLECTION", "99999/3", "Theses", "99999/2").entries()[1])
	f.Fuzz(func(t *testing.T, manifest string) {
		requireSound(t, append([]string{"mets.xml", manifest}, entries[2:]...)...)
	})
}

func FuzzZIP(f *testing.F) {
	item := zipOf(f, thesisAIP(4).entries()...)
	f.Add(item)
	f.Add(zipOf(f, append(under("1", thesisArchived(5)), "item.zip", item)...))
	f.Fuzz(func(t *testing.T, archive string) { requireSound(t, "export.zip", archive) })
}
