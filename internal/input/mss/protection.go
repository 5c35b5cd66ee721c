package mss

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"sheaf/didl"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata/inventory"
)

// locks says what must not be presented, because its bytes are encrypted.
type locks struct {
	audio, text, scene bool
	slides             map[int]bool
}

var (
	byteRange = regexp.MustCompile(`byte\(\s*(\d+)\s*,\s*(\d+)\s*\)`)
	itemID    = regexp.MustCompile(`item_ID\s*=\s*(\d+)`)
)

// readProtection reads the IPMP DIDL (7.3). Where it is unclear what an asset covers, more is locked and not less.
func (r *reader) readProtection(doc *didl.Document) {
	tools, licences := map[string]string{}, []string{}
	for _, statement := range didl.All[didl.Statement](doc) {
		for e := range xmlio.Walk(statement.Element()) {
			switch e.Tag {
			case "ToolDescription":
				tools[xmlio.Attr(e, "localID")] = xmlio.Text(e, "IPMPToolID")
			case "RightsDescriptor":
				licences = append(licences, licenceOf(e))
			}
		}
	}
	// Protected forms of Item and Component are in IPMP's own namespace, so the whole tree is searched.
	for asset := range xmlio.Walk(doc.Element()) {
		if contents := xmlio.Child(asset, "Contents"); asset.Tag != "ProtectedAsset" && contents == nil {
			continue
		}
		tool := xmlio.Child(asset, "Info", "IPMPInfoDescriptor", "Tool")
		protected := inventory.Protected{
			What:    r.lock(asset),
			Tool:    cmp.Or(tools[xmlio.Attr(xmlio.Child(tool, "ToolRef"), "localidref")], xmlio.Text(tool), "an unnamed tool"),
			Licence: cmp.Or(strings.Join(licences, "; "), "none in the file"),
		}
		r.Facts.Protected = append(r.Facts.Protected, protected)
		r.Findings.Warnf("mss-protected", 0, "%s is protected with %s (licence: %s), and is kept only inside the original", protected.What, protected.Tool, protected.Licence)
	}
}

func licenceOf(rights *etree.Element) string {
	var words []string
	for e := range xmlio.Walk(rights) {
		if xmlio.Child(e, "") == nil {
			words = append(words, cmp.Or(xmlio.Text(e), xmlio.Attr(e, "ref"), e.Tag)) // a right, such as play, is an empty element
		}
		words = append(words, xmlio.Attr(e, "licenseId"))
	}
	text := []rune(xmlio.OneLine(strings.Join(words, " ")))
	return string(text[:min(len(text), 200)])
}

// lock marks what an asset covers, and says it in words.
func (r *reader) lock(asset *etree.Element) string {
	kind, ref := strings.ToLower(xmlio.Attr(asset, "mimeType")), xmlio.Attr(xmlio.Child(asset, "Contents"), "ref")
	switch {
	case strings.HasPrefix(kind, "audio"):
		r.locked.audio = true
		return "the audio"
	case strings.Contains(kind, "laser"):
		r.locked.scene = true
		return "the animation"
	case strings.HasPrefix(kind, "text") || strings.Contains(kind, "3gp"):
		r.locked.text = true
		return "the timed text"
	}
	if i := r.slideAt(ref); i >= 0 && strings.HasPrefix(kind, "image") {
		r.locked.slides[i] = true
		return fmt.Sprintf("slide %d", i+1)
	}
	r.lockSlides()
	if strings.HasPrefix(kind, "image") {
		return "the slide track"
	}
	r.locked.audio, r.locked.text = true, true
	return "the whole show"
}

func (r *reader) lockSlides() {
	for i := range r.slides.samples {
		r.locked.slides[i] = true
	}
}

// slideAt returns the slide that a reference names, by item or by a byte range inside it, or -1.
func (r *reader) slideAt(ref string) int {
	from, to := int64(-1), int64(-1)
	if match := itemID.FindStringSubmatch(ref); match != nil {
		id, _ := strconv.ParseUint(match[1], 10, 64)
		if item, known := r.items[id]; known {
			from, to = item.offset, item.offset
		}
	} else if match := byteRange.FindStringSubmatch(ref); match != nil {
		from, _ = strconv.ParseInt(match[1], 10, 64)
		to, _ = strconv.ParseInt(match[2], 10, 64)
	}
	return r.slideHolding(from, to)
}

func (r *reader) slideHolding(from, to int64) int {
	return slices.IndexFunc(r.slides.samples, func(s sample) bool { return from >= s.offset && from < s.offset+s.size && to <= s.offset+s.size })
}
