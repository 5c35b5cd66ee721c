package metadata

import (
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// ownAccessLabel tells the level that Sheaf adds from one that a source states, which has to be taken even if it says the same.
const ownAccessLabel = "Access in this repository"

// AppendServedMODS appends stored MODS as it is served alone, with what DIDL would say around it. It gets those of the
// identifiers that it lacks. withheld is the level of a file that the record links to and that is not open, or "".
func AppendServedMODS(dst []byte, stored string, identifiers []string, withheld string) []byte {
	missing := where(identifiers, func(id string) bool { return id != "" && !mentions(stored, ">"+id+"<") })
	end := strings.LastIndex(stored, "</")
	if len(missing) == 0 && withheld == "" || end < 0 {
		return append(dst, stored...)
	}
	added := etree.NewElement(strings.TrimSuffix(stored[end+len("</"):], ">"))
	for _, id := range missing {
		putIdentifier(added, id)
	}
	putIfAny(added, "accessCondition", prefixed(Semantics, Access{Level: withheld}.Term()), "type", restrictionOnAccess, "displayLabel", ownAccessLabel)
	dst = append(dst, stored[:end]...)
	for _, e := range added.Child {
		dst = xmlio.Append(dst, e)
	}
	return append(dst, stored[end:]...)
}

// LinksTo reports whether stored MODS has an address.
func LinksTo(stored, address string) bool { return address != "" && mentions(stored, address) }

func mentions(xml, text string) bool {
	return strings.Contains(xml, text) || strings.Contains(text, "&") && strings.Contains(xml, strings.ReplaceAll(text, "&", "&amp;"))
}
