package metadata

import (
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// Reading is all that one record says of a work.
type Reading struct {
	Description Description
	StartPage   string
	// Files are the work's content, in reading order. Thumbnails, previews,
	// extracted text and the deposit licence are not among them.
	Files []Link
	// Unreachable names the content files that have no address on the web, and so are not among Files.
	Unreachable []string
	// OtherBundles has the files of a DSpace item that are not its content.
	OtherBundles []Bitstream
	// Unplaced has the values of DSpace's fields that the description has no place for.
	Unplaced []Unplaced
}

// Format is a kind of record that Sheaf can read.
type Format struct {
	Name string // as reports give it
	// ListsAllFiles is set if a record that names no files says that there are none.
	ListsAllFiles bool

	// brief is set if the records give only a few fields in plain text, and say nothing of the others.
	brief   bool
	matches func(root *etree.Element) bool
	read    func(root *etree.Element) Reading
	// trim, if set, removes from a record that stands alone what is not to be served:
	// what is private, and what its source writes anew in every response.
	trim func(root *etree.Element)
}

var formats = []Format{
	{Name: "mods", matches: isMODS, read: readMODS, trim: trimMODS},
	{Name: "mpeg7", matches: inNamespace("urn:mpeg:mpeg7"), read: func(root *etree.Element) Reading { return Reading{Description: FromMPEG7(root)} }},
	{Name: "datacite", matches: isDataCite, read: readDataCite},
	{Name: "oai_openaire", matches: isOpenAIRE, read: readOpenAIRE},
	{Name: "xoai", ListsAllFiles: true, matches: isXOAI, read: readXOAI, trim: trimXOAI},
	{Name: "dim", matches: isDIM, read: readDIM, trim: trimDIM},
	{Name: "mets", ListsAllFiles: true, matches: isMETS, read: readMETS, trim: trimMETS},
	{Name: "ore", ListsAllFiles: true, matches: isORE, read: readORE, trim: trimORE, brief: true},
	{Name: "rioxx", matches: isRIOXX, read: readRIOXX},
	{Name: "marc", matches: isMARC, read: readMARC, trim: trimMARC},
	{Name: "xmetadissplus", matches: isXMetaDiss, read: readXMetaDiss, trim: trimXMetaDiss},
	{Name: "jats", matches: isJATS, read: readJATS, trim: trimJATS},
	{Name: "arxiv", matches: isArXiv, read: readArXiv},
	{Name: "ead", matches: isEAD, read: readEAD, trim: trimEAD},
	{Name: "lido", matches: isLIDO, read: readLIDO},
	{Name: "edm", matches: isEDM, read: readEDM},
}

// FormatOf returns the format of a record, or nil if it is Dublin Core or unknown.
func FormatOf(root *etree.Element) *Format {
	if i := slices.IndexFunc(formats, func(f Format) bool { return f.matches(root) }); i >= 0 {
		return &formats[i]
	}
	return nil
}

// ReadRecord returns what a record of any format says.
func ReadRecord(root *etree.Element) Reading {
	read := guess
	if format := FormatOf(root); format != nil {
		read = format.read
	}
	reading := read(root)
	reading.Description.repair()
	return reading
}

// inNamespace matches the elements whose namespace starts with prefix, and so all versions of a format.
func inNamespace(prefix string) func(*etree.Element) bool {
	return func(root *etree.Element) bool { return strings.HasPrefix(xmlio.Namespace(root), prefix) }
}

// looseNamespace returns an element's namespace without what sources get wrong: the scheme,
// the case and a trailing slash. It is empty for a record that declares no namespace of its own,
// which inside a response leaves it in that of OAI-PMH.
func looseNamespace(e *etree.Element) string {
	namespace := strings.ToLower(xmlio.Namespace(e))
	namespace = strings.TrimRight(strings.TrimPrefix(strings.TrimPrefix(namespace, "http://"), "https://"), "/")
	if namespace == "www.openarchives.org/oai/2.0" {
		return ""
	}
	return namespace
}
