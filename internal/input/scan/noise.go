package scan

import (
	"bytes"
	"io"
	"regexp"
	"slices"
	"strings"

	"sheaf/internal/base/xmlio"
	"sheaf/internal/input"
	"sheaf/internal/input/document"
	"sheaf/oaipmh"
)

// noisyResponse is a saved response that does not begin with its XML.
var noisyResponse = input.Format{Name: document.Response.Name, Matches: func(f *input.File) bool { return f.NoisyResponse }, Read: document.Response.Read}

var serverMessage = regexp.MustCompile(`(?i)warning|notice|deprecated|strict standards|error|exception`)

// mayStartWithNoise reports whether a file could be a saved response with a server's messages in
// front. A sheet or a manual that quotes a response is none, nor is XML that is wrapped around one.
func mayStartWithNoise(f *input.File, head []byte) bool {
	extension := f.Extension()
	switch {
	case slices.Contains([]string{".csv", ".tsv", ".md", ".rst"}, extension):
		return false
	case f.MediaType == "XML":
		return f.Root == "" || xmlio.IsHTML(f.Root) || slices.Contains([]string{"meta", "link", "title", "img"}, strings.ToLower(f.Root))
	case extension == ".xml":
		return f.MediaType != "application/zip"
	}
	before, _, _ := bytes.Cut(head, []byte("<?xml"))
	before, _, _ = bytes.Cut(before, []byte("<OAI-PMH"))
	return strings.HasPrefix(f.MediaType, "text/") && (extension != ".txt" && len(before) < 256 || serverMessage.Match(before))
}

// holdsResponse reports whether an OAI-PMH response begins within the noise that a reader passes over.
func holdsResponse(content io.Reader) bool {
	response, _ := oaipmh.ReadResponse(content) // It also returns one that is an error condition.
	return response != nil
}
