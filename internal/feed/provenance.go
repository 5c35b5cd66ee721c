package feed

import (
	"sheaf/internal/base/dates"
	"sheaf/internal/base/xmlio"
	"sheaf/oaipmh"
	"sheaf/store"
)

const provenanceStart = `<provenance xmlns="` + xmlio.OAI + `provenance" xmlns:xsi="` + xmlio.XSI +
	`" xsi:schemaLocation="` + xmlio.OAI + `provenance ` + xmlio.OAI + `provenance.xsd"><originDescription harvestDate="`

// provenance says where a harvested record came from, with the hops before that inside it.
func provenance(o *store.Origin) oaipmh.XML {
	var room [1024]byte
	out := append(dates.Append(append(room[:0], provenanceStart...), o.Harvested), `" altered="true">`...)
	out = xmlio.AppendElement(out, "baseURL", o.BaseURL)
	out = xmlio.AppendElement(out, "identifier", o.Identifier)
	out = append(dates.Append(append(out, "<datestamp>"...), o.Datestamp), "</datestamp>"...)
	out = xmlio.AppendElement(out, "metadataNamespace", o.Namespace)
	return oaipmh.XML(append(append(out, o.Earlier...), "</originDescription></provenance>"...))
}
