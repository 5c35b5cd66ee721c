// Package dspace reads what DSpace exports: Simple Archives, and archival packages (AIPs).
//
// A Simple Archive has a folder for each item, and says nothing of who may read its files. An AIP
// is a ZIP or a folder with a mets.xml, for one item, collection or community. Either kind of
// item becomes a [metadata.DSpaceObject], and that becomes a work which moves in. Collections
// and communities become sets, and are read first so that each item knows all that it lies in.
package dspace

import (
	"bytes"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"

	"sheaf/internal/input"
)

// The formats of this package. ZippedItem is apart from Item because a work may name such a ZIP as one of its files.
var (
	SimpleArchive = input.Format{Name: input.FormatSimpleArchive, Matches: isSimpleArchive, Read: readSimpleArchive}
	Item          = input.Format{Name: formatAIP, Matches: func(f *input.File) bool { return kindOfManifest(f) == itemAIP }, Read: readItem}
	ZippedItem    = input.Format{Name: formatAIP, Matches: func(f *input.File) bool { return kindOfZIP(f) == itemAIP }, Read: readItem}
	Container     = input.Format{Name: formatAIP, Matches: isContainer, Read: readContainer}
)

const formatAIP = input.FormatAIP

// The files that DSpace gives the same name in every item.
const (
	recordFile        = "dublin_core.xml"
	contentsFile      = "contents"
	handleFile        = "handle"
	collectionsFile   = "collections"
	relationshipsFile = "relationships"
	manifestFile      = "mets.xml"
)

// ManifestOf returns the file that stands for a folder which holds one exported object and nothing else, or "".
// The other files of such a folder are no documents, and a large export has too many to remember each.
func ManifestOf(t *input.Tree, dir string) string {
	has := func(dir, name string) bool {
		info, err := fs.Stat(t, path.Join(dir, name))
		return err == nil && info.Mode().IsRegular()
	}
	peek := func(name string) []byte { return (&input.File{Tree: t, Path: path.Join(dir, name)}).Peek() }
	var manifest string
	var isForeign func(fs.DirEntry) bool
	switch {
	case has(dir, contentsFile):
		isForeign = func(e fs.DirEntry) bool { return e.IsDir() && has(path.Join(dir, e.Name()), recordFile) }
		if has(dir, recordFile) {
			manifest = recordFile
		} else if namesBundles(peek(contentsFile)) {
			manifest = contentsFile
		}
	case has(dir, manifestFile) && kindOf(peek(manifestFile)) != otherMETS:
		manifest = manifestFile
		isForeign = func(e fs.DirEntry) bool { return !input.IsLitter(e.Name()) && !packagedName.MatchString(e.Name()) }
	}
	if manifest == "" {
		return ""
	}
	entries, err := fs.ReadDir(t, dir)
	if err != nil || slices.ContainsFunc(entries, isForeign) || manifest == manifestFile && len(entries) == 1 {
		return ""
	}
	return path.Join(dir, manifest)
}

func namesBundles(contents []byte) bool { return bytes.Contains(contents, []byte("\tbundle:")) }

// isSimpleArchive also takes an item whose record is damaged or missing. Its files would otherwise be read as documents.
func isSimpleArchive(f *input.File) bool {
	name := path.Base(f.Path)
	if f.Root == "dublin_core" {
		return schemaOf(name) == ""
	}
	return (name == recordFile || name == contentsFile) && ManifestOf(f.Tree, f.Dir()) == f.Path
}

// aipKind is what the start of a mets.xml shows it to be.
type aipKind int

const (
	notMETS aipKind = iota
	otherMETS
	itemAIP
	containerAIP
)

var (
	metsTag       = regexp.MustCompile(`<(?:[\w.-]+:)?mets\s[^>]*`)
	containerType = regexp.MustCompile(`(?i)\sTYPE\s*=\s*["']DSpace (COLLECTION|COMMUNITY|SITE)`)
	// packagedName matches the names that DSpace gives to the files of a package.
	packagedName = regexp.MustCompile(`^(mets\.xml|bitstream_|metadata_\d)`)
)

// kindOf tells an AIP from the METS that DSpace gives to harvesters, which has the same type and another profile.
func kindOf(head []byte) aipKind {
	tag := string(metsTag.Find(bytes.ReplaceAll(head, []byte{0}, nil))) // That is enough to search UTF-16.
	switch {
	case tag == "":
		return notMETS
	case !strings.Contains(tag, "dspace.org/schema/aip") && (strings.Contains(tag, "PROFILE") || !strings.Contains(tag, "DSpace ")):
		return otherMETS
	case containerType.MatchString(tag):
		return containerAIP
	}
	return itemAIP
}

// kindOfManifest takes a damaged mets.xml among a package's files for that of an item.
func kindOfManifest(f *input.File) aipKind {
	isNamedSo := path.Base(f.Path) == manifestFile
	if f.Root != "mets" && !isNamedSo {
		return notMETS
	}
	head := f.Peek()
	switch kind := kindOf(head); {
	case kind == notMETS && isNamedSo && ManifestOf(f.Tree, f.Dir()) == f.Path:
		return itemAIP
	case f.Root != "mets" && f.Root != "", !isNamedSo && !bytes.Contains(bytes.ReplaceAll(head, []byte{0}, nil), []byte("PROFILE")):
		return otherMETS
	default:
		return kind
	}
}

// kindOfZIP looks only into a ZIP whose first entry is named as in a package. Any other is read as a folder, which is slower.
func kindOfZIP(f *input.File) aipKind {
	const firstName = 30 // where the name of a ZIP's first entry starts
	if f.Gzipped || len(f.Head) < firstName || !bytes.HasPrefix(f.Head, []byte("PK\x03\x04")) || !packagedName.Match(f.Head[firstName:]) {
		return notMETS
	}
	return kindOf(f.PeekInZIP(manifestFile))
}

func isContainer(f *input.File) bool {
	return kindOfManifest(f) == containerAIP || kindOfZIP(f) == containerAIP
}
