package metadata

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

func isXOAI(root *etree.Element) bool {
	if root.Tag != "metadata" {
		return false
	}
	namespace := looseNamespace(root)
	return namespace == "www.lyncode.com/xoai" || namespace == "" && xoaiElement(root, "dc") != nil
}

// xoaiElement follows the name attributes of nested elements, and returns nil if there is none.
func xoaiElement(e *etree.Element, path ...string) *etree.Element {
	for _, name := range path {
		e = xoaiChild(e, "element", name)
	}
	return e
}

// xoaiText returns the text of a named field.
func xoaiText(e *etree.Element, name string) string { return xmlio.Text(xoaiChild(e, "field", name)) }

func xoaiChild(e *etree.Element, tag, name string) *etree.Element {
	for child := range xmlio.Children(e, tag) {
		if xmlio.Attr(child, "name") == name {
			return child
		}
	}
	return nil
}

// readXOAI reads the whole of a DSpace item, from which DSpace makes its other formats.
func readXOAI(root *etree.Element) Reading {
	var fields []dspaceField
	for schema := range xmlio.Children(root, "element") {
		if !slices.Contains([]string{"bundles", "others", "repository", "license"}, xmlio.Attr(schema, "name")) {
			fields = appendXOAIFields(fields, schema, nil)
		}
	}
	r := readDSpaceFields(fields)
	d, others := &r.Description, xoaiElement(root, "others")
	d.addRegisteredHandle(xoaiText(others, "handle"))
	status := xoaiElement(others, "access-status")
	d.addAccessStatement(xoaiText(status, "value"))
	d.EmbargoEnd = laterEmbargoEnd(d.EmbargoEnd, xoaiText(status, "embargo"))
	licence := xoaiElement(others, "cc")
	d.addTermsOfUse(xoaiText(licence, "uri"), Text{Text: xoaiText(licence, "name")})
	r.addXOAIFiles(xoaiElement(root, "bundles"))
	r.offerIdentifiersAsStartPage()
	return r
}

// appendXOAIFields collects the values below e. The names on the way to a value are
// its schema, its element, perhaps its qualifier, and last its language.
func appendXOAIFields(fields []dspaceField, e *etree.Element, above []string) []dspaceField {
	const deepest = 3
	name := xmlio.Attr(e, "name")
	if len(above) >= 2 {
		field := newDSpaceField(above[0], above[1], strings.Join(above[2:], ""))
		if name != "none" {
			field.lang = name
		}
		first := len(fields)
		for part := range xmlio.Children(e, "field") {
			switch kind := xmlio.Attr(part, "name"); {
			case kind == "value":
				field.text = plainText(part)
				fields = append(fields, field)
			case kind == "authority" && len(fields) > first: // It follows the value that it belongs to.
				fields[len(fields)-1].authority = xmlio.Text(part)
			}
		}
	}
	for child := range xmlio.Children(e, "element") {
		if len(above) < deepest {
			fields = appendXOAIFields(fields, child, append(slices.Clip(above), name))
		}
	}
	return fields
}

func (r *Reading) addXOAIFiles(bundles *etree.Element) {
	var primary, others []*etree.Element
	for bundle := range xmlio.Children(bundles, "element") {
		name := xoaiText(bundle, "name")
		for bitstream := range xmlio.Children(xoaiElement(bundle, "bitstreams"), "element") {
			switch {
			case !isContentBundle(name):
				r.OtherBundles = append(r.OtherBundles, Bitstream{Link: xoaiFile(bitstream), Bundle: name})
			case xoaiText(bitstream, "primary") == "true":
				primary = append(primary, bitstream)
			default:
				others = append(others, bitstream)
			}
		}
	}
	for _, bitstream := range slices.Concat(primary, others) {
		r.addFile(xoaiFile(bitstream))
	}
}

func xoaiFile(bitstream *etree.Element) Link {
	field := func(name string) string { return xoaiText(bitstream, name) }
	file := Link{
		URL: field("url"), Name: cmp.Or(field("name"), field("originalName")), MediaType: field("format"), Description: field("description"),
		Size: byteCount(field("size")), Checksum: newChecksum(field("checksumAlgorithm"), field("checksum")),
	}
	file.Number = sequenceBeside(file.URL, field("sid"))
	if policies := xoaiElement(bitstream, "resourcePolicies"); policies != nil {
		file.Access, file.EmbargoEnd = accessDuring(anonymousReads(policies))
	} else if end := field("embargo"); end != "" { // Sites added this field before DSpace gave the policies.
		file.Access, file.EmbargoEnd = LevelEmbargoed, end
	}
	return file
}

func anonymousReads(policies *etree.Element) (periods []publicPeriod) {
	for policy := range xmlio.Children(policies, "element") {
		if strings.EqualFold(xoaiText(policy, "group"), "Anonymous") && strings.EqualFold(xoaiText(policy, "action"), "READ") {
			periods = append(periods, publicPeriod{xoaiText(policy, "start-date"), xoaiText(policy, "end-date")})
		}
	}
	return periods
}

// trimXOAI removes private fields, the deposit licence, and the e-mail addresses by which policies name users.
func trimXOAI(root *etree.Element) {
	removeEvery(root, func(e *etree.Element) bool {
		name := xmlio.Attr(e, "name")
		return dspaceField{schema: strings.ToLower(name)}.isPrivate() ||
			e.Tag == "field" && name == "value" && isMailAddress(xmlio.Text(e)) ||
			name == "license" && e.Parent() == root ||
			name == "user" && xmlio.Attr(e.Parent(), "name") == "resourcePolicy"
	})
}
