// Package mpd reads a DASH presentation (ISO/IEC 23009-1) from its manifest.
//
// manifest.go and segments.go work out which resources each representation
// needs, in exact arithmetic. collect.go finds them, keep.go copies them, and playable.go
// writes a manifest for media that were downloaded.
package mpd

import (
	"net/url"
	"strings"

	"sheaf/internal/base/xmlio"
	"sheaf/internal/input/pack"
	"sheaf/internal/metadata/inventory"
)

const mediaType = "application/dash+xml"

// Options says where a manifest is and what may be done for it.
type Options struct {
	AllowIncomplete bool
	URL             *url.URL // where it was fetched from; nil for a file
	Base            *url.URL // where a file is published, which reported addresses start from
	Web             pack.Web // nil if nothing is to be downloaded
}

type reader struct {
	pack.Package
	Options
	src                 pack.Source
	name                string
	doc                 *xmlio.Document
	self                *url.URL // what relative references are resolved against
	representations     []*representation
	entities            []string // the files that XLinks were resolved from
	remote              bool     // the manifest, or a part of it, came from the web
	xlinks, entityBytes int
}

// Files have addresses under this, so that one set of rules resolves them and shows when a path leaves the tree.
const (
	localScheme = "package"
	localRoot   = "/outside/tree/"
)

// Read describes the presentation whose manifest is the file name with the given content.
// What is wrong with it is in its findings; the error is for a failure to read or keep a file.
func Read(src pack.Source, name string, content []byte, opts Options) (*pack.Package, error) {
	doc, err := xmlio.Parse(content)
	if err != nil {
		return nil, err
	}
	m := &reader{Options: opts, src: src, name: name, doc: doc, self: opts.URL, remote: opts.URL != nil}
	if m.self == nil {
		m.self = &url.URL{Scheme: localScheme, Path: localRoot + name}
	}
	m.Findings, m.Facts = doc.Repairs, inventory.Facts{Kind: "mpd", Live: strings.EqualFold(xmlio.Attr(doc.Root, "type"), "dynamic")}
	m.resolveXLinks(doc.Root, m.self, 0)
	m.readRepresentations()
	m.summarize()
	if m.Facts.Live {
		m.Findings.Warnf("mpd-live", doc.Line(doc.Root), "the presentation is live, so it is described and linked, and its media are not captured")
	} else if len(m.representations) == 0 && !m.Findings.Failed() {
		m.Missing(m.AllowIncomplete || xmlio.Attr(xmlio.Child(doc.Root, "Period"), "href") != "", "mpd-empty", doc.Line(doc.Root), "any Representation")
	}
	c := &collection{reader: m, byAddress: map[string]*resource{}}
	if !m.Findings.Failed() && !m.Facts.Live {
		c.gather()
	}
	if !m.Findings.Failed() {
		err = c.keep(content)
	}
	m.describe()
	return &m.Package, err
}
