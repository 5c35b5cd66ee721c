package metadata

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/dates"
	"sheaf/internal/base/xmlio"
)

// maxHops bounds the provenance that is kept of a record that has gone from mirror to mirror.
const maxHops = 32

// EarlierOrigins rewrites a record's provenance, so that it is valid whatever its source did to it.
func EarlierOrigins(record *etree.Element) string {
	var hop *etree.Element
	for about := range xmlio.Children(record, "about") {
		hop = cmp.Or(hop, xmlio.Child(about, "provenance", "originDescription"))
	}
	var out []byte
	hops := 0
	for ; hop != nil && hops < maxHops; hop = xmlio.Child(hop, "originDescription") {
		harvested, ok := dates.Parse(xmlio.Attr(hop, "harvestDate"))
		datestamp, stamped := dates.Parse(xmlio.Text(hop, "datestamp"))
		if !ok || !stamped {
			break
		}
		altered := xmlio.Attr(hop, "altered")
		out = fmt.Appendf(out, `<originDescription harvestDate="%s" altered="%t">`, dates.Format(harvested), altered != "false" && altered != "0")
		out = xmlio.AppendElement(out, "baseURL", xmlio.CleanURI(xmlio.Text(hop, "baseURL")))
		out = xmlio.AppendElement(out, "identifier", xmlio.CleanURI(xmlio.Text(hop, "identifier")))
		out = xmlio.AppendElement(out, "datestamp", dates.Format(datestamp))
		out = xmlio.AppendElement(out, "metadataNamespace", xmlio.CleanURI(xmlio.Text(hop, "metadataNamespace")))
		hops++
	}
	return string(out) + strings.Repeat("</originDescription>", hops)
}

// OriginIdentifiers returns the identifiers that a record had in earlier repositories, from what [EarlierOrigins] wrote.
func OriginIdentifiers(origins string) (ids []string) {
	if origins == "" {
		return nil
	}
	doc, err := xmlio.ParseString(origins)
	if err != nil {
		return nil
	}
	for hop := doc.Root; hop != nil; hop = xmlio.Child(hop, "originDescription") {
		ids = append(ids, xmlio.Text(hop, "identifier"))
	}
	return ids
}
