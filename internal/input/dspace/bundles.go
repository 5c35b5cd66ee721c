package dspace

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"

	"sheaf/internal/base/charset"
	"sheaf/internal/base/mediatype"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/input"
	"sheaf/internal/metadata"
)

// maxLicence is the size of the largest licence that is read as text.
const maxLicence = 256 << 10

// setAsideAllButContent returns an item's content, the primary file first. The description gets what its licences say.
func (it *item) setAsideAllButContent(o *metadata.DSpaceObject) (content []metadata.Bitstream) {
	for _, b := range o.Bitstreams {
		switch {
		case b.IsContent() && b.Primary:
			content = slices.Insert(content, 0, b)
		case b.IsContent():
			content = append(content, b)
		default:
			it.setAside(&b, &o.Description)
		}
	}
	return content
}

func (it *item) setAside(b *metadata.Bitstream, d *metadata.Description) {
	left := input.LeftOutBitstream(b, it.sizeOf(b))
	it.LeftOut = append(it.LeftOut, left)
	it.WarnIfContent(left)
	switch left.Kind {
	case metadata.BundleKind(metadata.DepositLicenceBundle):
		text, err := it.readLicence(b)
		if err != nil {
			it.Findings.Warnf("lost-part", 0, "the deposit licence %q is not kept as a note: %v", b.Name, err)
		} else if text != "" {
			d.Notes = append(d.Notes, metadata.Text{Text: "Deposit licence: " + text})
		}
	case metadata.BundleKind(metadata.ReuseLicenceBundle):
		if d.Licence.URI == "" {
			text, _ := it.readLicence(b) // It is only a copy of what is on the web.
			d.Licence.URI = licenceIn(b.Name, text)
		}
	}
}

// sizeOf returns the size that a file has in the export, or else the one that is stated.
func (it *item) sizeOf(b *metadata.Bitstream) int64 {
	_, size, _ := it.find(b.Path)
	return cmp.Or(size, b.Size)
}

func (it *item) readLicence(b *metadata.Bitstream) (string, error) {
	if _, size, _ := it.find(b.Path); size > maxLicence {
		return "", errNoText
	}
	content, err := it.read(b.Path)
	if err != nil || len(content) == 0 {
		return "", err
	}
	if !mediatype.IsText(content) {
		return "", errNoText
	}
	text, _ := charset.Decode(content)
	return strings.Map(withoutControls, strings.TrimSpace(strings.ReplaceAll(text, "\r\n", "\n"))), nil
}

var errNoText = errors.New("it is no short text; keep it elsewhere")

func withoutControls(r rune) rune {
	if r < ' ' && r != '\n' && r != '\t' {
		return '\n'
	}
	return r
}

var creativeCommons = regexp.MustCompile(`https?://creativecommons\.org/(licenses|publicdomain)/[^\s"'<>]+`)

// licenceIn returns the licence that one of DSpace's two short files names. Its license_text is a web page that links to many.
func licenceIn(name, text string) string {
	if name != "license_rdf" && name != "license_url" {
		return ""
	}
	return xmlio.CleanURI(creativeCommons.FindString(text))
}
