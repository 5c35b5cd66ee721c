// Package inventory is the metadata record that lists what a package holds, and how far that was verified.
package inventory

import (
	"encoding/xml"
	"fmt"

	"sheaf/didl"
	"sheaf/internal/base/xmlio"
)

// Facts is what a start page shows of a package. It is kept as a metadata part,
// so that it goes wherever the work does: to a mirror, into a bag.
type Facts struct {
	XMLName xml.Name `xml:"urn:uuid:6f1c8f0e-52a7-4d0b-9b0e-5d3a7c41e9b2 package"`
	Kind    string   `xml:"kind,attr"` // "pkl", "mpd" or "mss"
	// Manifest tells a package's manifest from others, however much of the package came with it.
	Manifest string   `xml:"manifest,attr,omitempty"`
	Missing  []string `xml:"missing"`

	Standard  string   `xml:"standard,omitempty"`
	Signature string   `xml:"signature,omitempty"` // "valid", "invalid" or "none"
	Signer    string   `xml:"signer,omitempty"`
	Assets    []Asset  `xml:"asset"`
	Lacks     []string `xml:"lacks"` // assets of another package that a version file needs

	Live            bool             `xml:"live,omitempty"`
	Linked          bool             `xml:"linked,omitempty"` // some media lie on another host
	Representations []Representation `xml:"representation"`

	Slides    []Slide     `xml:"slide"`
	Audio     string      `xml:"audio,omitempty"` // the paths of object files
	Captions  string      `xml:"captions,omitempty"`
	Scene     string      `xml:"scene,omitempty"`
	Protected []Protected `xml:"protected"`
}

// Asset is an entry of a packing list, and how far it was verified.
type Asset struct {
	ID       string `xml:"id,attr"`
	Path     string `xml:"path,attr,omitempty"`
	Type     string `xml:"type,attr"`
	Size     int64  `xml:"size,attr"`
	Hash     string `xml:"hash,attr,omitempty"`
	Verified string `xml:"verified,attr"` // "size and hash", "size", or "missing"
}

// Representation is one encoding of a part of a presentation.
type Representation struct {
	Period    int    `xml:"period,attr" json:"period"`
	ID        string `xml:"id,attr" json:"id"`
	Segments  int64  `xml:"segments,attr" json:"segments"`
	First     string `xml:"-" json:"first"`
	Last      string `xml:"-" json:"last"`
	MediaType string `xml:"type,attr,omitempty" json:"-"`
	Codecs    string `xml:"codecs,attr,omitempty" json:"-"`
	Language  string `xml:"language,attr,omitempty" json:"-"`
	Picture   string `xml:"picture,attr,omitempty" json:"-"` // as 1920×1080
	Bandwidth int64  `xml:"bandwidth,attr,omitempty" json:"-"`
}

// Slide is a picture and the seconds between which it shows. A protected one has no Path.
type Slide struct {
	Path  string  `xml:"path,attr,omitempty"`
	Title string  `xml:"title,attr,omitempty"`
	Start float64 `xml:"start,attr"`
	End   float64 `xml:"end,attr"`
}

// Protected is an asset that is encrypted.
type Protected struct {
	What    string `xml:"what,attr"`
	Tool    string `xml:"tool,attr,omitempty"`
	Licence string `xml:"licence,attr,omitempty"`
}

// XML returns the facts as a metadata record.
func (f *Facts) XML() string {
	// Neither can fail for these types. The second pass spells it as it will be after any round trip.
	text, _ := xml.Marshal(f)
	doc, _ := xmlio.ParseString(string(text))
	return xmlio.Extract(doc.Root)
}

// Of returns what a work says about the package that it was made from, or nil.
func Of(w *didl.Work) *Facts {
	part, facts := w.Part(xmlio.Sheaf), &Facts{}
	if part == nil || xml.Unmarshal([]byte(part.XML), facts) != nil {
		return nil
	}
	return facts
}

// Verified says what was checked of a package as it came in, or is empty.
func (f *Facts) Verified() (text string) {
	switch {
	case f.Kind == "pkl":
		text = fmt.Sprintf("%d assets held to the packing list; signature: %s", len(f.Assets), f.Signature)
	case f.Kind == "mpd" && !f.Linked && !f.Live:
		text = fmt.Sprintf("the segments of %d representations held to the manifest", len(f.Representations))
	}
	if text != "" && len(f.Missing) > 0 {
		text += "; some are missing"
	}
	return text
}
