package metadata

import (
	"crypto/sha256"
	"encoding/hex"
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/grammar"
	"sheaf/internal/base/xmlio"
)

// adoptMODS puts a record whose namespace is missing or an older one into that of MODS 3.
func adoptMODS(mods *etree.Element) {
	wrong := xmlio.Namespace(mods)
	if wrong == xmlio.MODS {
		return
	}
	xmlio.CarryNamespaces(mods, mods.Parent())
	for e := range xmlio.Walk(mods) {
		for i, a := range e.Attr {
			if _, declares := xmlio.Declares(a); declares && a.Value == wrong {
				e.Attr[i].Value = xmlio.MODS
			}
		}
	}
}

// writeMODS returns a record with the schema location that ListMetadataFormats gives.
func writeMODS(mods *etree.Element) string {
	// The Dutch national harvester takes nothing later, and most records use nothing that came later.
	if version := mods.SelectAttr("version"); version != nil && version.Value > "3.6" {
		stated := version.Value
		if version.Value = "3.6"; len(grammar.MODS36().Check(mods)) > 0 {
			version.Value = stated
		}
	}
	locations := []string{xmlio.MODS, MODSSchema}
	for pair := range slices.Chunk(strings.Fields(xmlio.Attr(mods, "schemaLocation")), 2) {
		if len(pair) == 2 && !strings.HasPrefix(pair[0], "http://www.loc.gov/mods") {
			locations = append(locations, pair...)
		}
	}
	mods.Attr = slices.DeleteFunc(mods.Attr, func(a etree.Attr) bool { return a.Key == "schemaLocation" })
	mods.CreateAttr("xmlns:xsi", xmlio.XSI)
	mods.CreateAttr("xsi:schemaLocation", strings.Join(locations, " "))
	return xmlio.Extract(mods)
}

var idScope = regexp.MustCompile(`^w[0-9a-f]{12}-`)

func scopeOf(owner string) string {
	sum := sha256.Sum256([]byte(owner))
	return "w" + hex.EncodeToString(sum[:6]) + "-"
}

// HasScope reports whether [ScopeIDs] has given a record IDs of that owner.
func HasScope(xml, owner string) bool { return strings.Contains(xml, `="`+scopeOf(owner)) }

// ScopeIDs makes the ID attributes in a record unique to owner, and their
// references with them: they are xs:IDs, so two records that both say ID="n1"
// would make a whole page invalid. Doing it again changes nothing.
func ScopeIDs(xml, owner string) string {
	if !strings.Contains(xml, `ID="`) && !strings.Contains(xml, `xml:id="`) {
		return xml
	}
	doc, err := xmlio.ParseString(xml)
	if err != nil {
		return xml
	}
	scope := scopeOf(owner)
	renamed := map[string]string{}
	for e := range xmlio.Walk(doc.Root) {
		for i, a := range e.Attr {
			if key := a.FullKey(); key == "ID" || key == "xml:id" {
				renamed[a.Value] = scope + idScope.ReplaceAllString(a.Value, "")
				e.Attr[i].Value = renamed[a.Value]
			}
		}
	}
	if len(renamed) == 0 {
		return xml
	}
	for e := range xmlio.Walk(doc.Root) {
		for i, a := range e.Attr {
			id, local := strings.CutPrefix(a.Value, "#")
			if to, ok := renamed[id]; ok && (strings.EqualFold(a.Key, "IDref") || local && a.Key == "href") {
				e.Attr[i].Value = strings.TrimSuffix(a.Value, id) + to
			}
		}
	}
	return xmlio.Extract(doc.Root)
}

// MODSLinks returns the start page and the object files that a MODS record names.
func MODSLinks(mods *etree.Element) (startPage string, files []string) {
	for location := range xmlio.Children(mods, "location") {
		for url := range xmlio.Children(location, "url") {
			address := xmlio.CleanURI(xmlio.Text(url))
			switch access := xmlio.Attr(url, "access"); {
			case !strings.HasPrefix(xmlio.Scheme(address), "http"):
			case access == "raw object":
				files = append(files, address)
			case access == "object in context" && startPage == "":
				startPage = address
			}
		}
	}
	return startPage, files
}
