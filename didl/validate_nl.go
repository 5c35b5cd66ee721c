package didl

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/beevik/etree"

	"sheaf/internal/base/dateutil"
	"sheaf/internal/base/xmlio"
)

var dutchNBN = regexp.MustCompile(`^(?i:urn:nbn:nl(:[a-z]{2})?):\d{2}-.`)

// nlValidator gives the verdict of the Dutch national harvester. That harvester follows no links and compares names and
// values exactly, so the rules here do not share the lenient reading of [Document.Works]. It stops at the first fault,
// whereas they go on to name every one.
type nlValidator struct {
	*validator
	today time.Time
	infos map[infoKey]*repeatedInfo
}

func (v *validator) checkNL() {
	nl := nlValidator{validator: v, today: time.Now(), infos: map[infoKey]*repeatedInfo{}}
	top := v.topItem("", "nl-top-item")
	if v.namespace != Namespace {
		return
	}
	parts := nl.findParts(top)
	nl.checkSchemas(parts.files)
	nl.noteStandard()
	if top != nil {
		nl.checkIdentifier(top)
		nl.checkModified(top)
		nl.checkLocation(top)
		nl.checkMetadata(top, parts)
		for _, file := range parts.files {
			nl.checkFile(file)
		}
		nl.checkStartPage(top, parts.startPage)
		nl.noteDroppedParts(top, parts)
	}
	nl.reportInfos()
}

func (v *nlValidator) checkIdentifier(top *etree.Element) {
	switch id := firstText(statedIn(top, xmlio.DII, "Identifier")); {
	case id.at == nil:
		v.errorf("", "nl-identifier", top, "the top Item has no dii:Identifier; add one with a Dutch URN:NBN such as urn:nbn:nl:ui:13-1234")
	case !dutchNBN.MatchString(id.trimmed()):
		v.errorf("", "nl-identifier", id.at, "the first top identifier, %q, is no Dutch URN:NBN; put one such as urn:nbn:nl:ui:13-1234 first", id.trimmed())
	}
}

func modifiedOf(item *etree.Element) value {
	return firstText(statedIn(item, xmlio.DCTerms, "modified"))
}

func (v *nlValidator) isDate(modified value) bool {
	_, ok := dateutil.Parse(modified.text, v.today)
	return ok
}

func (v *nlValidator) checkModified(top *etree.Element) {
	switch modified := modifiedOf(top); {
	case modified.at == nil:
		v.errorf("", "nl-modified", top, "the top Item has no dcterms:modified; add one such as 2024-06-30T12:00:00Z")
	case !v.isDate(modified):
		v.errorf("", "nl-modified", modified.at, "the top dcterms:modified, %.60q, is no date; write it as 2024-06-30T12:00:00Z", modified.trimmed())
	default:
		if latest := v.latestModified(top); latest.trimmed() != modified.trimmed() {
			v.warnf("", "nl-modified-replaced", latest.at, "the harvester takes %q for the latest date, and replaces the top Item's %q by it; give the top Item that date",
				latest.trimmed(), modified.trimmed())
		}
	}
}

// latestModified compares clocks and ignores their zones, as the harvester does. Of equal times it takes the last.
func (v *nlValidator) latestModified(top *etree.Element) (latest value) {
	var latestTime time.Time
	for _, item := range descendantsIn(top, Namespace, "Item") {
		for _, e := range statedIn(item, xmlio.DCTerms, "modified") {
			if t, ok := dateutil.Parse(leadingText(e), v.today); ok && !t.Before(latestTime) {
				latest, latestTime = value{e, leadingText(e)}, t
			}
		}
	}
	return latest
}

func (v *nlValidator) checkMetadata(top *etree.Element, parts nlParts) {
	if parts.metadata == nil {
		v.errorf("", "nl-no-mods", top, "no Item directly below the top one both is typed exactly %s and holds MODS; correct the type, or add such an Item with an inline mods element",
			semantics+roleMetadata)
		return
	}
	if modified := modifiedOf(parts.metadata); modified.at != nil && !v.isDate(modified) {
		v.warnf("", "nl-modified-removed", modified.at, "the metadata's dcterms:modified, %.60q, is no date and is removed; write it as 2024-06-30T12:00:00Z", modified.trimmed())
	}
	v.checkMODS(firstMODS(parts.metadata))
}

func (v *nlValidator) checkFile(file *etree.Element) {
	v.checkAccess(file)
	linked := withAttr(resourcesOf(file), "ref")
	if len(linked) == 0 {
		v.errorf("", "nl-url", cmp.Or(append(resourcesOf(file), file)...), "the file has no Resource with a ref; give it one with the file's public URL")
	}
	for _, resource := range linked {
		v.checkURL(value{resource, attr(resource, "ref")})
		v.checkMediaType(firstAttr([]*etree.Element{resource}, "mimeType"))
	}
}

func (v *nlValidator) checkAccess(file *etree.Element) {
	const terms = accessRights + "OpenAccess, RestrictedAccess or ClosedAccess"
	access := firstText(statedIn(file, xmlio.DCTerms, "accessRights"))
	isStated := func(level string) bool { return strings.Contains(strings.ToLower(access.text), level) }
	switch {
	case access.at == nil:
		v.errorf("", "nl-access", file, "the file has no dcterms:accessRights; add it, with %s", terms)
	case !slices.ContainsFunc([]string{"openaccess", "restrictedaccess", "closedaccess"}, isStated):
		v.errorf("", "nl-access", access.at, "the harvester does not know the access level %.80q; write %s, the last for a file under embargo", access.trimmed(), terms)
	}
}

func (v *nlValidator) checkStartPage(top, page *etree.Element) {
	if page == nil {
		v.warnf("", "nl-no-start-page", top, "the work has no start page; add an Item typed %s with its URL", semantics+roleStartPage)
		return
	}
	v.checkMediaType(firstAttr(resourcesOf(page), "mimeType"))
	if ref := firstAttr(resourcesOf(page), "ref"); ref.at != nil {
		v.checkURL(ref)
	} else {
		v.errorf("", "nl-url", page, "the start page has no Resource with a ref; give it one with the page's public URL")
	}
}

var knownMediaType = regexp.MustCompile(`^(?i:application|audio|example|image|message|model|multipart|text|video)/.{2}`)

// checkMediaType leaves a missing attribute to the schema, which demands it.
func (v *nlValidator) checkMediaType(mediaType value) {
	if mediaType.at != nil && !knownMediaType.MatchString(mediaType.text) {
		v.warnf("", "nl-unknown-media-type", mediaType.at, "the harvester does not know the media type %.60q; use one such as application/pdf or text/html", mediaType.text)
	}
}
