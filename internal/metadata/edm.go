package metadata

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/mediatype"
	"sheaf/internal/base/xmlio"
)

// isEDM matches RDF in the Europeana Data Model that describes one object.
func isEDM(root *etree.Element) bool {
	return root.Tag == "RDF" && len(elementsNamed(root, "ProvidedCHO")) == 1
}

// edmGraph has the nodes of a record by their rdf:about.
type edmGraph map[string]*etree.Element

func readEDM(root *etree.Element) (r Reading) {
	graph := edmGraph{}
	for e := range xmlio.Walk(root) {
		if about := xmlio.Attr(e, "about"); about != "" {
			graph[about] = cmp.Or(graph[about], e)
		}
	}
	// In what Europeana itself gives out, the provider's description is in a proxy.
	proxies := where(elementsNamed(root, "Proxy"), func(e *etree.Element) bool { return xmlio.Text(e, "europeanaProxy") != "true" })
	objects := append(elementsNamed(root, "ProvidedCHO"), proxies...)
	for _, object := range objects {
		for kind := range xmlio.Children(object, "type") {
			r.Description.Add(DCType, edmType(graph.label(kind)))
		}
		for property := range xmlio.Children(object, "") {
			graph.addProperty(&r.Description, property)
		}
	}
	r.Description.moveHostNumbers()
	for _, aggregation := range elementsNamed(root, "Aggregation") {
		r.addEDMAggregation(aggregation, graph)
	}
	return r
}

var edmTypes = map[string]string{"TEXT": "Text", "IMAGE": "Image", "SOUND": "Sound", "VIDEO": "MovingImage"}

func edmType(words string) string { return cmp.Or(edmTypes[words], words) }

// edmAddress returns the address that a property refers to, or else its text.
func edmAddress(property *etree.Element) string {
	return cmp.Or(xmlio.Attr(property, "resource"), xmlio.Attr(xmlio.Child(property, ""), "about"), plainLine(property))
}

// node returns what a property holds or refers to, or nil.
func (g edmGraph) node(property *etree.Element) *etree.Element {
	return cmp.Or(xmlio.Child(property, ""), g[xmlio.Attr(property, "resource")])
}

// label returns a property's value in words, or as an address if the record has no words for it.
func (g edmGraph) label(property *etree.Element) string {
	if holdsText(property) {
		return plainText(property)
	}
	node := g.node(property)
	return cmp.Or(plainLine(node, "prefLabel"), plainLine(node, "name"), plainLine(node, "altLabel"), edmAddress(property))
}

func (g edmGraph) agent(property *etree.Element) Agent {
	agent := newAgent(Text{Text: xmlio.OneLine(g.label(property)), Lang: languageTag(xmlio.Attr(property, "lang"))})
	node := g.node(property)
	if node != nil && node.Tag == "Organization" {
		agent = newOrganisation(agent.Name)
	}
	agent.addIdentifier("", cmp.Or(xmlio.Attr(property, "resource"), xmlio.Attr(node, "about")))
	for same := range xmlio.Children(node, "sameAs") {
		agent.addIdentifier("", edmAddress(same))
	}
	return agent
}

func (g edmGraph) addProperty(d *Description, property *etree.Element) {
	v, isDublinCore := termOfElement(property)
	switch {
	case !isDublinCore || v.Element == DCType:
	case v.Element == DCCreator:
		d.addInRole(g.agent(property), "aut")
	case v.Element == DCContributor:
		d.addInRole(g.agent(property), "")
	case v.Element == DCPublisher:
		d.addInRole(g.agent(property), "pbl")
	case v.Element == DCIdentifier:
		d.Add(DCIdentifier, edmAddress(property))
	default:
		v.Text, v.Lang = g.label(property), xmlio.Attr(property, "lang")
		d.AddValue(v)
	}
}

// addEDMAggregation never takes edm:object or edm:preview, which are there to make thumbnails of.
func (r *Reading) addEDMAggregation(aggregation *etree.Element, graph edmGraph) {
	r.offerStartPage(edmAddress(xmlio.Child(aggregation, "isShownAt")))
	for rights := range xmlio.Children(aggregation, "rights") {
		r.Description.Add(DCRights, edmAddress(rights))
	}
	if provider := xmlio.Child(aggregation, "dataProvider"); provider != nil && len(r.Description.Publishers) == 0 {
		r.Description.addInRole(newOrganisation(xmlio.OneLine(graph.label(provider))), "pbl")
	}
	for _, view := range slices.AppendSeq(slices.Collect(xmlio.Children(aggregation, "isShownBy")), xmlio.Children(aggregation, "hasView")) {
		resource := graph.node(view)
		link := Link{
			URL: edmAddress(view), Description: plainLine(resource, "description"), Size: byteCount(plainLine(resource, "fileByteSize")),
			MediaType: cmp.Or(mediatype.Stated(plainLine(resource, "hasMimeType")), mediatype.Stated(plainLine(resource, "format"))),
		}
		for rights := range xmlio.Children(resource, "rights") {
			if address := edmAddress(rights); strings.HasPrefix(address, "http") {
				link.Licence = cmp.Or(link.Licence, address)
			}
		}
		if link.MediaType != "text/html" && !isAccessory(link.URL) {
			r.addFile(link)
		}
	}
}
