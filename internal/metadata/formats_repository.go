package metadata

import (
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// repositoryFormats are those of repository software and research infrastructures.
var repositoryFormats = []Format{
	{Name: "datacite", matches: isDataCite, read: readDataCite},
	{Name: "oai_openaire", matches: isOpenAIRE, read: readOpenAIRE},
	{Name: "xoai", Files: AllFiles, matches: isXOAI, read: readXOAI, trim: trimXOAI},
	{Name: "dim", matches: isDIM, read: readDIM, trim: trimDIM},
	{Name: "mets", Files: AllFiles, matches: isMETS, read: readMETS, trim: trimMETS},
	{Name: "ore", Files: AllFiles, matches: isORE, read: readORE},
	{Name: "rioxx", matches: isRIOXX, read: readRIOXX},
}

// looseNamespace returns an element's namespace without what sources get wrong: the scheme,
// the case and a trailing slash. It is empty for a record that declares no namespace of its own,
// which inside a response leaves it in that of OAI-PMH.
func looseNamespace(e *etree.Element) string {
	namespace := strings.ToLower(xmlio.Namespace(e))
	namespace = strings.TrimRight(strings.TrimPrefix(strings.TrimPrefix(namespace, "http://"), "https://"), "/")
	if namespace == "www.openarchives.org/oai/2.0" {
		return ""
	}
	return namespace
}
