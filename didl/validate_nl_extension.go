package didl

import (
	"slices"
	"strings"
	"sync"

	"github.com/beevik/etree"

	"sheaf/internal/base/grammar"
	"sheaf/internal/base/xmlio"
)

// The namespaces of the MODS extensions for Dutch author identifiers, grants and rights.
const (
	daiNamespace = "info:eu-repo/dai"
	galNamespace = "info:eu-repo/grantAgreement"
	wmpNamespace = "http://www.surfgroepen.nl/werkgroepmetadataplus"
)

// extensionGrammar holds the rules of both dai and gal, which have no name in common.
var extensionGrammar = sync.OnceValue(func() *grammar.Grammar {
	return grammar.New(map[string]grammar.Rule{
		"daiList":    {Children: "identifier+"},
		"identifier": {Text: "uri", Attrs: "IDref!, authority"},

		"grantAgreementList": {Children: "grantAgreement+"},
		"grantAgreement":     {Children: "funder? title? description?", Attrs: "code!"},
		"funder":             {Attrs: "IDref!"},
		"title description":  {Text: "text"},
	})
})

// checkExtensions takes the names that the harvester keeps, because it moves each DAI into its name.
func (v *nlValidator) checkExtensions(mods *etree.Element, names []*etree.Element) {
	for _, extension := range modsChildren(mods, "extension") {
		for e := range xmlio.Children(extension, "") {
			switch known, fault := extensionFault(e); {
			case !known:
				v.warnf("", "nl-extension", e, "the harvester does not know the extension <%s>, and removes it; use only dai:daiList, gal:grantAgreementList and wmp:rights", e.FullTag())
			case fault != "":
				v.dropped(e, "the invalid extension "+tagOf(e), fault)
			case e.Tag == "daiList":
				v.checkDAIs(e, names)
			}
		}
	}
}

// extensionFault reports whether the harvester knows an extension, and the first thing that makes it invalid.
func extensionFault(e *etree.Element) (known bool, fault string) {
	if isNamed(e, wmpNamespace, "rights") {
		if slices.ContainsFunc(e.ChildElements(), func(child *etree.Element) bool { return xmlio.Namespace(child) != xmlio.DC }) {
			return true, "put only Dublin Core elements in it, such as dc:description"
		}
		return true, ""
	}
	if !isNamed(e, daiNamespace, "daiList") && !isNamed(e, galNamespace, "grantAgreementList") {
		return false, ""
	}
	if problems := extensionGrammar().Check(e); len(problems) > 0 {
		return true, problems[0].Message
	}
	for _, referring := range withAttr(slices.Collect(xmlio.Walk(e)), "IDref") {
		if !xmlio.IsName(attr(referring, "IDref")) {
			return true, "make each IDref the ID of a name, which starts with a letter and has no space or colon"
		}
	}
	return true, ""
}

func (v *nlValidator) checkDAIs(list *etree.Element, names []*etree.Element) {
	ids := map[string]bool{}
	for _, name := range names {
		ids[attr(name, "ID")] = true
	}
	for dai := range xmlio.Children(list, "") {
		if authority, stated := xmlio.OwnAttr(dai, "authority"); stated && !strings.Contains(authority, "dai") {
			v.warnf("", "nl-dai", dai, `the authority %.60q is not that of a DAI, so the identifier is removed; write "info:eu-repo/dai/nl", or move it to a nameIdentifier`, authority)
		} else if !ids[attr(dai, "IDref")] {
			v.dropped(dai, "a DAI that belongs to no name that it keeps", "make its IDref the ID of a name with a role code")
		}
	}
}
