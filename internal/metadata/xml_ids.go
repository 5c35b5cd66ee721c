package metadata

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// XML IDs have to be unique in a whole response, so two records that both say
// ID="n1" would make a page invalid. Each work's IDs therefore get a prefix.

var idPrefix = regexp.MustCompile(`^w[0-9a-f]{12}-`)

func idPrefixOf(owner string) string {
	sum := sha256.Sum256([]byte(owner))
	return "w" + hex.EncodeToString(sum[:6]) + "-"
}

// xmlIDs returns a record's tree and its ID attributes. Most records have none, and are not parsed.
func xmlIDs(xml string) (root *etree.Element, ids []*etree.Attr) {
	if !strings.Contains(xml, `ID="`) && !strings.Contains(xml, `xml:id="`) {
		return nil, nil
	}
	doc, err := xmlio.ParseString(xml)
	if err != nil {
		return nil, nil
	}
	for e := range xmlio.Walk(doc.Root) {
		for i := range e.Attr {
			if key := e.Attr[i].FullKey(); key == "ID" || key == "xml:id" {
				ids = append(ids, &e.Attr[i])
			}
		}
	}
	return doc.Root, ids
}

// RepeatsID reports whether a record has an ID that one of some others has, so that they cannot stand in one response.
func RepeatsID(record Record, others []Record) bool {
	_, ids := xmlIDs(record.XML)
	if len(ids) == 0 {
		return false
	}
	// Stored IDs have a prefix, and those that have just come get the same one.
	bare := func(id *etree.Attr) string { return idPrefix.ReplaceAllString(strings.TrimSpace(id.Value), "") }
	own := setOfWords(strings.Join(each(ids, bare), " "))
	return slices.ContainsFunc(others, func(other Record) bool {
		_, theirs := xmlIDs(other.XML)
		return slices.ContainsFunc(theirs, func(id *etree.Attr) bool { return own[bare(id)] })
	})
}

// HasScope reports whether [ScopeIDs] has given a record IDs of that owner.
func HasScope(xml, owner string) bool {
	_, ids := xmlIDs(xml)
	return len(ids) > 0 && strings.HasPrefix(ids[0].Value, idPrefixOf(owner))
}

// ScopeIDs makes the ID attributes in a record unique to an owner, and their references
// with them. It asks for the owner only if there are any. Doing it again changes nothing.
func ScopeIDs(xml string, owner func() string) string {
	root, ids := xmlIDs(xml)
	if len(ids) == 0 {
		return xml
	}
	prefix := idPrefixOf(owner())
	renameIDs(root, ids, func(_ int, id string) string { return prefix + idPrefix.ReplaceAllString(strings.TrimSpace(id), "") })
	return xmlio.Extract(root)
}

// idLists are the attributes by which METS refers to IDs.
var idLists = setOfWords("DMDID ADMID FILEID STRUCTID TRANSFORMBEHAVIOR")

// renameIDs gives some ID attributes below root new values, and their references with them.
func renameIDs(root *etree.Element, ids []*etree.Attr, rename func(place int, id string) string) {
	renamed := map[string]string{}
	for place, id := range ids {
		renamed[id.Value] = rename(place, id.Value)
		id.Value = renamed[id.Value]
	}
	for e := range xmlio.Walk(root) {
		for i, a := range e.Attr {
			id, local := strings.CutPrefix(a.Value, "#")
			if idLists[a.Key] || e.Tag == "smLink" && (a.Key == "from" || a.Key == "to") {
				e.Attr[i].Value = strings.Join(each(strings.Fields(a.Value), func(id string) string { return cmp.Or(renamed[id], id) }), " ")
			} else if to, ok := renamed[id]; ok && (strings.EqualFold(a.Key, "IDref") || local && a.Key == "href") {
				e.Attr[i].Value = strings.TrimSuffix(a.Value, id) + to
			}
		}
	}
}
