package metadata

import (
	"cmp"
	"net/url"
	"slices"
	"strings"
	"time"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
)

// Surroundings is what DIDL says around a work's metadata, and a harvester of another format would otherwise miss.
type Surroundings struct {
	OwnPage    string // Sheaf's
	StartPage  string // the source's, if it names one
	Identifier string
	NBN        string // that it has besides
	// Access replaces the stored access terms and embargo date, unless its level is empty.
	Access     Access
	HasFiles   bool
	MediaTypes []string
	// Leading is from [Description.Leading].
	Leading DC
}

// Access is who may read a work.
type Access struct {
	Level string    // such as LevelOpen
	Until time.Time // the end of an embargo that is in force
}

// Term returns the level as OpenAIRE 3 spells it, such as openAccess, or "".
func (a Access) Term() string {
	if a.Level == "" {
		return ""
	}
	return a.Level + "Access"
}

// Day returns the day on which the embargo ends, or "".
func (a Access) Day() string {
	if a.Until.IsZero() {
		return ""
	}
	return a.Until.Format(time.DateOnly)
}

// Publication is a description with all around it, as the formats of OpenAIRE 4 and DataCite have it.
type Publication struct {
	*Description
	Surroundings
	Files []PublishedFile
	Main  PublishedFile // the file that Access is about, if there is any
}

// PublishedFile is an object file at its public address.
type PublishedFile struct{ URL, MediaType, Level, Version, Licence string }

// IsLegible reports whether anything is left of a text in XML, which forbids most control characters.
func IsLegible(text string) bool {
	return strings.ContainsFunc(text, func(r rune) bool { return r > ' ' && r != 0xFFFE && r != 0xFFFF })
}

// ownIdentifiers returns each of the work's identifiers once, the persistent one first and the addresses of its pages last.
func (p *Publication) ownIdentifiers() (ids []identifier.ID) {
	texts := slices.Concat([]string{p.Identifier, p.NBN}, Values(p.Identifiers), []string{p.StartPage, p.OwnPage})
	keys := make(map[string]bool, len(texts))
	for _, text := range texts {
		id := identifier.Parse(text)
		if key := cmp.Or(id.Key(), text); IsLegible(id.Value) && !keys[key] {
			ids, keys[key] = append(ids, id), true
		}
	}
	return ids
}

// page returns the address at which readers find the work.
func (p *Publication) page() identifier.ID {
	if identifier.IsWebAddress(p.StartPage) {
		return identifier.Parse(p.StartPage)
	}
	return identifier.ID{Scheme: identifier.URI, Value: p.OwnPage}
}

// resolverLink returns a DOI or a handle as an address, and "" for any other identifier.
func resolverLink(id identifier.ID) string {
	resolver := map[identifier.Scheme]string{identifier.DOI: "https://doi.org/", identifier.Handle: handleResolver}[id.Scheme]
	if resolver == "" {
		return ""
	}
	return resolver + strings.ReplaceAll(url.PathEscape(id.Value), "%2F", "/")
}

// licence returns that of the work, or else that of its main file.
func (p *Publication) licence() Licence {
	switch {
	case p.Licence != Licence{}:
		return Licence{xmlio.CleanURI(p.Licence.URI), cmp.Or(p.Licence.Text, p.Licence.URI)}
	case isURI(p.Main.Licence):
		return Licence{xmlio.CleanURI(p.Main.Licence), p.Main.Licence}
	}
	return Licence{Text: p.Main.Licence}
}

// formats returns the media types that the description and the files have, and the extents in words.
func (p *Publication) formats() (types, sizes []string) {
	for _, text := range Texts(p.Formats) {
		if mediaType.MatchString(text) {
			addNew(&types, text)
		} else {
			addNew(&sizes, text)
		}
	}
	for _, text := range p.MediaTypes {
		addNew(&types, text)
	}
	return types, sizes
}

// IsWrittenAs reports whether a record is the publication as Sheaf writes it for OpenAIRE or DataCite.
func (p *Publication) IsWrittenAs(record Record) bool {
	resource := func(xml string) string {
		doc, err := xmlio.ParseString(xml)
		if err != nil || dataCiteResource(doc.Root) == nil {
			return ""
		}
		return xmlio.Essence(xmlio.Extract(dataCiteResource(doc.Root)))
	}
	given := resource(record.XML)
	return given != "" && (given == resource(string(p.AppendOpenAIRE(nil))) || given == resource(string(p.AppendDataCite(nil, ""))))
}

// IsWrittenLike reports whether two publications give the same records.
func (p *Publication) IsWrittenLike(other *Publication) bool {
	return slices.Equal(p.AppendDataCite(p.AppendOpenAIRE(nil), ""), other.AppendDataCite(other.AppendOpenAIRE(nil), ""))
}
