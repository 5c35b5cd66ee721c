package oaipmh

import "sheaf/internal/base/xmlio"

const rootName = "OAI-PMH"

// answerOutlines says what the answer to each verb holds, which tells its entries from noise and from each other.
var answerOutlines = map[string]xmlio.Outline{
	"GetRecord":           outlineOf(map[string]string{}),
	"ListRecords":         outlineOf(map[string]string{}),
	"ListIdentifiers":     outlineOf(map[string]string{"header": "identifier"}),
	"ListSets":            outlineOf(map[string]string{"set": "setSpec"}),
	"ListMetadataFormats": outlineOf(map[string]string{"metadataFormat": "metadataPrefix"}),
	"Identify": outlineOf(map[string]string{
		"repositoryName": "", "baseURL": "", "protocolVersion": "", "adminEmail": "", "earliestDatestamp": "",
		"deletedRecord": "", "granularity": "", "compression": "", "description": "",
	}),
}

// preambleOutline says what the root element holds.
var preambleOutline = func() xmlio.Outline {
	entries := map[string]string{"responseDate": "", "request": "", "error": ""}
	for verb := range answerOutlines {
		entries[verb] = ""
	}
	return xmlio.Outline{Entries: entries}
}()

// outlineOf adds what any answer may hold: some repositories send records where headers were asked for.
func outlineOf(entries map[string]string) xmlio.Outline {
	entries["record"], entries["resumptionToken"], entries["error"] = "header", "", ""
	return xmlio.Outline{Entries: entries, Head: "header", Wrappers: []string{"metadata", "about"}}
}
