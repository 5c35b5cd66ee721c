package metadata

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/mediatype"
	"sheaf/internal/base/xmlio"
)

// isLIDO matches the record of one museum object, alone or as the only one in its wrapper.
func isLIDO(root *etree.Element) bool { return lidoRecordIn(root) != nil }

func lidoRecordIn(root *etree.Element) *etree.Element {
	if root.Tag == "lidoWrap" && len(root.ChildElements()) == 1 {
		root = xmlio.Child(root, "")
	}
	if root.Tag != "lido" || xmlio.Child(root, "descriptiveMetadata") == nil {
		return nil
	}
	return root
}

func readLIDO(root *etree.Element) (r Reading) {
	d, lido := &r.Description, lidoRecordIn(root)
	for id := range xmlio.Children(lido, "objectPublishedID") {
		if text := plainLine(id); identifier.Parse(text).Scheme == identifier.ISBN { // It names an edition, and the record is of one copy.
			d.addRelated("", text)
		} else {
			d.Add(DCIdentifier, text)
		}
	}
	for descriptive := range xmlio.Children(lido, "descriptiveMetadata") {
		d.addLIDOIdentification(xmlio.Child(descriptive, "objectIdentificationWrap"))
		d.addLIDOTerms(descriptive)
	}
	// A further descriptiveMetadata says the same in another language, and would repeat the makers.
	for event := range everyAt(xmlio.Child(lido, "descriptiveMetadata"), "eventWrap", "eventSet", "event") {
		d.addLIDOEvent(event)
	}
	for administrative := range xmlio.Children(lido, "administrativeMetadata") {
		for rights := range everyAt(administrative, "rightsWorkWrap", "rightsWorkSet") {
			kind := xmlio.Child(rights, "rightsType")
			d.Add(DCRights, lidoConceptAddress(kind), lidoTerm(kind), plainLine(rights, "creditLine"))
		}
		for page := range everyAt(administrative, "recordWrap", "recordInfoSet", "recordInfoLink") {
			r.offerStartPage(plainLine(page))
		}
		for set := range everyAt(administrative, "resourceWrap", "resourceSet") {
			r.addLIDOResource(set)
		}
	}
	return r
}

// lidoTerm returns a concept in words. LIDO 1.1 may give it in SKOS.
func lidoTerm(concept *etree.Element) string {
	return cmp.Or(plainLine(concept, "term"), plainLine(concept, "Concept", "prefLabel"))
}

func lidoConceptAddress(concept *etree.Element) string {
	address := cmp.Or(xmlio.Attr(xmlio.Child(concept, "Concept"), "about"), plainLine(concept, "conceptID"))
	if !identifier.IsWebAddress(address) {
		return ""
	}
	return address
}

// lidoPreferredFirst orders names or titles by their pref attribute, in which lido00169 is the term for "preferred".
func lidoPreferredFirst(values []*etree.Element) []*etree.Element {
	isPreferred := func(e *etree.Element) bool {
		pref := xmlio.Attr(e, "pref")
		return strings.HasSuffix(pref, "preferred") || strings.HasSuffix(pref, "lido00169")
	}
	return append(where(values, isPreferred), slices.DeleteFunc(values, isPreferred)...)
}

func (d *Description) addLIDOIdentification(wrap *etree.Element) {
	for _, title := range lidoPreferredFirst(slices.Collect(everyAt(wrap, "titleWrap", "titleSet", "appellationValue"))) {
		d.AddIn(inheritedLanguage(title), DCTitle, plainLine(title))
	}
	for note := range everyAt(wrap, "objectDescriptionWrap", "objectDescriptionSet", "descriptiveNoteValue") {
		d.AddIn(inheritedLanguage(note), DCDescription, plainText(note))
	}
	for size := range everyAt(wrap, "objectMeasurementsWrap", "objectMeasurementsSet", "displayObjectMeasurements") {
		d.Add(DCFormat, plainLine(size))
	}
	for keeper := range everyAt(wrap, "repositoryWrap", "repositorySet") {
		if !strings.Contains(xmlio.Attr(keeper, "type"), "former") {
			d.addInRole(newOrganisation(plainLine(keeper, "repositoryName", "legalBodyName", "appellationValue")), "pbl")
			d.Add(DCIdentifier, spellIdentifier("inventory", plainLine(keeper, "workID")))
		}
	}
}

func (d *Description) addLIDOTerms(descriptive *etree.Element) {
	for kind := range everyAt(descriptive, "objectClassificationWrap", "objectWorkTypeWrap", "objectWorkType") {
		// A museum's "poster" or "paper" is not the kind of publication that goes by that word.
		if term := lidoTerm(kind); term != "" {
			addNew(&d.Genres, Text{Text: term, Lang: inheritedLanguage(kind)})
		}
	}
	for class := range everyAt(descriptive, "objectClassificationWrap", "classificationWrap", "classification") {
		d.AddIn(inheritedLanguage(class), DCSubject, lidoTerm(class))
	}
	for e := range everyAt(descriptive, "objectRelationWrap", "subjectWrap", "subjectSet", "subject", "") {
		switch e.Tag {
		case "subjectConcept":
			d.AddIn(inheritedLanguage(e), DCSubject, lidoTerm(e))
		case "subjectActor":
			d.Add(DCSubject, cmp.Or(lidoActor(xmlio.Child(e, "actor")).Name, plainLine(e, "displayActor")))
		case "subjectPlace":
			d.AddValue(Value{Element: DCCoverage, Qualifier: "spatial", Text: cmp.Or(plainLine(e, "displayPlace"), plainLine(e, "place", "namePlaceSet", "appellationValue"))})
		}
	}
	for work := range everyAt(descriptive, "objectRelationWrap", "relatedWorksWrap", "relatedWorkSet", "relatedWork") {
		d.addRelated("", cmp.Or(plainLine(work, "displayObject"), plainLine(work, "object", "objectWebResource"), plainLine(work, "object", "objectID")))
	}
}

// lidoMaking matches the events in which an object came to be, by their words or by LIDO's terms for production and creation.
var lidoMaking = regexp.MustCompile(`(?i)produc|creat|création|design|herstell|entsteh|schöpf|entwurf|vervaardig|valmistus|lido000(07|12)\b`)

// addLIDOEvent passes over the other events, whose people are finders, owners and restorers.
func (d *Description) addLIDOEvent(event *etree.Element) {
	if kind := xmlio.Child(event, "eventType"); !lidoMaking.MatchString(lidoTerm(kind) + " " + lidoConceptAddress(kind)) {
		return
	}
	for participant := range xmlio.Children(event, "eventActor") {
		inRole := xmlio.Child(participant, "actorInRole")
		agent := lidoActor(xmlio.Child(inRole, "actor"))
		agent.Name = cmp.Or(agent.Name, plainLine(participant, "displayActorInRole"))
		d.addInRole(agent, cmp.Or(relatorCode(lidoTerm(xmlio.Child(inRole, "roleActor"))), "cre"))
	}
	when := xmlio.Child(event, "eventDate")
	span := join("/", slices.Compact([]string{plainLine(when, "date", "earliestDate"), plainLine(when, "date", "latestDate")})...)
	if date := newDate("created", cmp.Or(plainLine(when, "displayDate"), span)); date.Text != "" {
		date.Value = cmp.Or(date.Value, newDate("", span).Value)
		addNew(&d.Dates, date)
	}
	for material := range everyAt(event, "eventMaterialsTech", "displayMaterialsTech") {
		d.Add(DCFormat, plainLine(material))
	}
}

func lidoActor(actor *etree.Element) Agent {
	name := plainLine(cmp.Or(lidoPreferredFirst(slices.Collect(everyAt(actor, "nameActorSet", "appellationValue")))...))
	agent := newAgent(Text{Text: name})
	if kind := strings.ToLower(xmlio.Attr(actor, "type")); strings.Contains(kind, "corporat") || strings.Contains(kind, "organi") {
		agent = newOrganisation(name)
	}
	for id := range xmlio.Children(actor, "actorID") {
		agent.addIdentifier(xmlio.Attr(id, "source"), plainLine(id))
	}
	return agent
}

var (
	// In LIDO's terminology, lido00451 is a preview and lido00464 the image that is provided.
	lidoPreview = regexp.MustCompile(`(?i)thumb|preview|small|icon|iiif|lido00451`)
	lidoRanks   = []*regexp.Regexp{regexp.MustCompile(`(?i)master|original`), regexp.MustCompile(`(?i)provided|lido00464`), regexp.MustCompile(`(?i)large|high|full`)}
)

// addLIDOResource takes the best of a resource's representations, which are one picture or recording in several sizes.
func (r *Reading) addLIDOResource(set *etree.Element) {
	var best Link
	bestRank := len(lidoRanks) + 1
	for _, representation := range append(slices.Collect(xmlio.Children(set, "resourceRepresentation")), set) { // LIDO 0.9 has the link in the set.
		kind, target := xmlio.Attr(representation, "type"), xmlio.Child(representation, "linkResource")
		link := Link{URL: plainLine(target), MediaType: mediatype.Stated(xmlio.Attr(target, "formatResource"))}
		if !identifier.IsWebAddress(link.URL) || link.MediaType == "text/html" || lidoPreview.MatchString(kind) || isAccessory(link.URL, kind) {
			continue
		}
		rank := slices.IndexFunc(lidoRanks, func(words *regexp.Regexp) bool { return words.MatchString(kind) })
		if rank < 0 {
			rank = len(lidoRanks)
		}
		if rank < bestRank {
			best, bestRank = link, rank
		}
	}
	best.Description, best.Licence = plainLine(set, "resourceDescription"), lidoConceptAddress(xmlio.Child(set, "rightsResource", "rightsType"))
	r.addFile(best)
}
