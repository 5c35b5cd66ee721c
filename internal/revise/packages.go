package revise

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// partOf returns the number of a bag that is one of several, or 0.
func partOf(doc *model.Document) int {
	if len(doc.Files) == 0 {
		return 0
	}
	return doc.Files[0].Part
}

// packageContents returns the SHA-256 of each hosted file of one part of a package, by path.
// An archive of the others is left out, because it differs whenever one of them is missing.
func packageContents(files []model.File, assets []model.Asset, part int) map[string]string {
	contents := map[string]string{}
	for _, f := range files {
		if f.Path != "" && !f.Archive && (part == 0 || f.Part == part) {
			contents[f.Path] = f.SHA256
		}
	}
	for _, asset := range assets {
		contents[asset.Path] = asset.SHA256
	}
	return contents
}

// lacks returns the paths in whole whose content part does not have.
func lacks(part, whole map[string]string) (paths []string) {
	has := map[string]bool{}
	for _, sum := range part {
		has[sum] = true
	}
	for path, sum := range whole {
		if !has[sum] {
			paths = append(paths, path)
		}
	}
	slices.Sort(paths)
	return paths
}

// contradicts reports whether two copies of a package have other media under one path.
func contradicts(a, b []model.Asset) bool {
	known := packageContents(nil, a, 0)
	return slices.ContainsFunc(b, func(asset model.Asset) bool { return cmp.Or(known[asset.Path], asset.SHA256) != asset.SHA256 })
}

func hostedBytes(files []model.File, assets []model.Asset) (total int64) {
	for _, f := range files {
		total += f.Size
	}
	for _, asset := range assets {
		total += asset.Size
	}
	return total
}

func isSamePackage(stated *model.Statement, doc *model.Document) bool {
	return doc.Package.Manifest != "" && doc.Package.Manifest == stated.Package.Manifest && !contradicts(stated.Assets, doc.Assets)
}

// isPoorerCopy reports whether a document brings the stored package with less of its content.
func (r *revision) isPoorerCopy(doc *model.Document) bool {
	stated := &r.before.Basis.Statement
	if doc.Package == nil || r.isNew() {
		return false
	}
	stored, brought := packageContents(stated.Files, stated.Assets, partOf(doc)), packageContents(doc.Files, doc.Assets, partOf(doc))
	absent, unknown := lacks(brought, stored), lacks(stored, brought)
	switch {
	case len(absent) == 0:
		return false
	case doc.Package.Manifest == "" && len(unknown) == 0:
		r.findings.Warnf("poorer-copy", 0, "the stored work has all these files and also %s, so it stays as it is; sheaf edit --remove-file takes a file away", listSome(absent))
	case !isSamePackage(stated, doc) || hostedBytes(doc.Files, doc.Assets) >= hostedBytes(stated.Files, stated.Assets):
		return false
	case len(unknown) > 0 && !slices.ContainsFunc(doc.Files, func(f model.File) bool { return f.URL != "" }) && len(doc.Assets)+len(doc.Files) > 1:
		r.findings.Warnf("poorer-copy", 0, "more of this package is stored already, so %s was not taken; ingest a copy that has everything", listSome(unknown))
	default:
		r.findings.Infof("poorer-copy", 0, "more of this package is stored already, and that stays")
	}
	return true
}

// judgeOtherContent refuses a second, different document of one work in the same run, because
// neither is known to be the later. In another run, a package with other content gets a warning.
func (r *revision) judgeOtherContent(doc *model.Document) {
	was, now := &r.before.Basis.Statement, &r.basis.Statement
	if r.isNew() || r.submission.Claim.Header != nil {
		return
	}
	if doc.Package != nil {
		replaced := lacks(packageContents(now.Files, now.Assets, 0), packageContents(was.Files, was.Assets, 0))
		if len(replaced) == 0 || isSamePackage(was, doc) {
			return
		}
		r.findings.Warnf("other-content", 0, "the stored work has this identifier and other content (%s); this package is now its next version", listSome(replaced))
	}
	if !r.Repeated || modifiedOf(doc).After(was.Modified) && !was.Modified.IsZero() {
		return
	}
	if len(metadata.Differing(&was.Description, &now.Description)) > 0 || was.Identifier != now.Identifier || was.StartPage != now.StartPage || !slices.EqualFunc(was.Files, now.Files, sameStatement) {
		r.findings.Errorf("same-identifier", 0, "another document in this run is of the same work (%s) and says something else; give each its own identifier, or ingest the right one on its own", was.Identifier)
	}
}

func sameStatement(a, b model.File) bool { return a.Ref() == b.Ref() && a.Stated == b.Stated }

func listSome(names []string) string {
	const most = 3
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
