package export

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/bagit"
	"sheaf/internal/base/dates"
	"sheaf/internal/base/xmlio"
	"sheaf/store"
)

// eventTypes are the Library of Congress's terms for Sheaf's events.
var eventTypes = map[string]string{
	"ingest": "ingestion", "update": "modification", "revival": "recovery", "deletion": "deaccession", "purge": "deletion",
	"verification": "validation", "audit": "fixity check", "repair": "recovery",
}

// premis describes a work, its files and its events in PREMIS 3.
func premis(r *store.Record, assets []store.Asset, events []store.Event, agent string) []byte {
	const namespace = "http://www.loc.gov/premis/v3"
	doc := etree.NewDocument()
	doc.CreateProcInst("xml", `version="1.0" encoding="UTF-8"`)
	root := doc.CreateElement("premis")
	root.CreateAttr("xmlns", namespace)
	root.CreateAttr("xmlns:xsi", xmlio.XSI)
	root.CreateAttr("xsi:schemaLocation", namespace+" https://www.loc.gov/standards/premis/v3/premis.xsd")
	root.CreateAttr("version", "3.0")

	work := object(root, "intellectualEntity", "UUID", r.UUID)
	if r.Work.Identifier != "" {
		identify(work, "objectIdentifier", "URI", r.Work.Identifier)
	}
	for _, asset := range assets {
		file := object(root, "file", "local", bagit.FilesDir+asset.Path)
		traits := file.CreateElement("objectCharacteristics")
		fixity := traits.CreateElement("fixity")
		text(fixity, "messageDigestAlgorithm", "SHA-256")
		text(fixity, "messageDigest", asset.SHA256)
		text(traits, "size", strconv.FormatInt(asset.Size, 10))
		text(traits.CreateElement("format").CreateElement("formatDesignation"), "formatName", cmp.Or(asset.MediaType, "application/octet-stream"))
		text(file, "originalName", asset.Path)
	}
	for i, e := range events {
		event := root.CreateElement("event")
		identify(event, "eventIdentifier", "local", fmt.Sprintf("%s/%s/%d", r.UUID, dates.Format(e.At), i+1))
		text(event, "eventType", cmp.Or(eventTypes[e.Event], e.Event))
		text(event, "eventDateTime", dates.Format(e.At))
		text(event.CreateElement("eventDetailInformation"), "eventDetail", detail(e))
		outcome := "success"
		if e.Failed {
			outcome = "failure"
		}
		text(event.CreateElement("eventOutcomeInformation"), "eventOutcome", outcome)
		identify(event, "linkingAgentIdentifier", "local", "Sheaf")
		identify(event, "linkingObjectIdentifier", "UUID", r.UUID)
	}
	program := root.CreateElement("agent")
	identify(program, "agentIdentifier", "local", "Sheaf")
	text(program, "agentName", cmp.Or(agent, "Sheaf"))
	text(program, "agentType", "software")

	doc.Indent(2)
	content, _ := doc.WriteToBytes() // writing to memory cannot fail
	return content
}

func detail(e store.Event) string {
	parts := []string{fmt.Sprintf("version %d", e.Version)}
	if e.Source != "" {
		parts = append(parts, "from "+e.Source)
	}
	if e.By != "" {
		parts = append(parts, "by "+e.By)
	}
	if e.Detail != "" {
		parts = append(parts, e.Detail)
	}
	return strings.Join(parts, "; ")
}

func object(root *etree.Element, category, scheme, id string) *etree.Element {
	e := root.CreateElement("object")
	e.CreateAttr("xsi:type", category)
	identify(e, "objectIdentifier", scheme, id)
	return e
}

func identify(parent *etree.Element, name, scheme, id string) {
	e := parent.CreateElement(name)
	text(e, name+"Type", scheme)
	text(e, name+"Value", id)
}

func text(parent *etree.Element, name, value string) { parent.CreateElement(name).SetText(value) }
