package guideline

import (
	"slices"
	"strings"

	"sheaf/didl"
	"sheaf/internal/base/mediatype"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata"
)

// FilesPath goes between the address of a work's page and the path of a hosted file.
const FilesPath = "/files/"

// AppendDC appends the work as oai_dc by OpenAIRE 3. page is the address of Sheaf's own page for it.
func (w Work) AppendDC(dst []byte, page string) []byte {
	return metadata.AppendServed(dst, storedDC(w.Served), w.surroundings(page))
}

// AppendMODS appends the work as mods. A record that links to a file says if that is not open, or its mirrors would take it for open.
func (w Work) AppendMODS(dst []byte) []byte {
	part := w.Served.Part(xmlio.MODS)
	if part == nil {
		return append(dst, new(metadata.Description).MODS()...)
	}
	var withheld didl.Access
	for i := range w.Served.Files {
		f := &w.Served.Files[i]
		if level := f.AccessAt(w.At); level != didl.Open && withheld != didl.Closed && metadata.LinksTo(part.XML, f.URL) {
			withheld = level
		}
	}
	var identifiers []string
	if w.Facts.DerivedMODS {
		identifiers = []string{w.identifier(), w.Served.NBN}
	}
	return metadata.AppendServedMODS(dst, part.XML, identifiers, string(withheld))
}

// identifier returns the persistent one, unless that is only the work's UUID.
func (w Work) identifier() string {
	if id, isUUID := strings.CutPrefix(w.Served.Identifier, "urn:uuid:"); isUUID && id == w.UUID {
		return ""
	}
	return w.Served.Identifier
}

// Publication returns all that the formats of OpenAIRE 4 and DataCite say of a work with the description d.
func (w Work) Publication(d *metadata.Description, page string) *metadata.Publication {
	p := &metadata.Publication{Description: d, Surroundings: w.surroundings(page), Files: make([]metadata.PublishedFile, len(w.Served.Files))}
	main := w.mainFile()
	for i := range w.Served.Files {
		f := &w.Served.Files[i]
		access := w.accessOf(f)
		// The record has one date for all embargoes, which must not open a file whose own is later.
		if !p.Access.Until.IsZero() && access.Until.After(p.Access.Until) {
			access.Level = metadata.LevelClosed
		}
		p.Files[i] = metadata.PublishedFile{URL: f.Location(page + FilesPath), MediaType: f.MediaType, Level: access.Level, Version: f.Version, Licence: f.Licence}
		if f == main {
			p.Main = p.Files[i]
		}
	}
	return p
}

func (w Work) surroundings(page string) metadata.Surroundings {
	return metadata.Surroundings{
		OwnPage: page, StartPage: w.Served.StartPage, HasFiles: len(w.Served.Files) > 0, Identifier: w.identifier(), NBN: w.Served.NBN,
		Access: w.Access(), Leading: w.Facts.Leading, MediaTypes: w.MediaTypes(),
	}
}

// maxMediaTypes keeps a work with thousands of files linear.
const maxMediaTypes = 20

// MediaTypes returns those of the work's files, each once.
func (w Work) MediaTypes() (types []string) {
	for i := range w.Served.Files {
		if t := w.Served.Files[i].MediaType; t != "" && t != mediatype.Unknown && len(types) < maxMediaTypes && !slices.Contains(types, t) {
			types = append(types, t)
		}
	}
	return types
}
