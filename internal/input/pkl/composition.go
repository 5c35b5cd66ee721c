package pkl

import (
	"cmp"
	"slices"
	"strings"

	"sheaf/internal/base/xmlio"
)

// readCompositions takes the title from the playlists, and finds what they
// need from another package: only they show that this one is a version file.
func (r *reader) readCompositions() {
	listed := map[string]bool{}
	for _, a := range r.assets {
		listed[a.id] = true
	}
	for _, a := range r.assets {
		if a.path == "" || !strings.Contains(a.mediaType, "xml") {
			continue
		}
		doc, err := r.parse(a.path)
		if err != nil || doc.Root.Tag != "CompositionPlaylist" {
			continue
		}
		r.title = cmp.Or(r.title, xmlio.OneLine(cmp.Or(xmlio.Text(doc.Root, "ContentTitleText"), xmlio.Text(doc.Root, "ContentTitle"))))
		r.kind = cmp.Or(r.kind, xmlio.Text(doc.Root, "ContentKind"))
		for e := range xmlio.Walk(doc.Root) {
			id := ""
			switch {
			case e.Tag == "Language":
				r.languages = append(r.languages, xmlio.Text(e))
			case e.Tag == "TrackFileId": // IMF
				id = xmlio.Text(e)
			case e.Parent().Tag == "AssetList" && e.Tag != "MainMarkers" && e.Tag != "CompositionMetadataAsset": // those two have no file
				id = xmlio.Text(e, "Id")
			}
			if id = strings.ToLower(id); id != "" && !listed[id] {
				listed[id], r.Facts.Lacks = true, append(r.Facts.Lacks, id)
			}
		}
	}
	if len(r.Facts.Lacks) > 0 {
		slices.Sort(r.Facts.Lacks)
		r.Findings.Warnf("pkl-version-file", 0, "this is a version file; to play, it needs assets of another package: %s", strings.Join(r.Facts.Lacks, ", "))
	}
}
