package metadata

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/mediatype"
	"sheaf/internal/base/xmlio"
)

// isJATS matches an article in JATS or in the NLM tag sets before it, which mostly have no namespace.
func isJATS(root *etree.Element) bool {
	return root.Tag == "article" && xmlio.Child(root, "front", "article-meta") != nil
}

// trimJATS leaves the front matter without e-mail addresses. The rest is the work's content, which its access may withhold.
func trimJATS(article *etree.Element) {
	removeChildren(article, "", func(e *etree.Element) bool { return e.Tag != "front" && e.Tag != "processing-meta" })
	removeEvery(article, func(e *etree.Element) bool {
		return e.Tag == "email" || strings.HasPrefix(xmlio.Attr(e, "href"), "mailto:")
	})
}

var jatsTypes = map[string]string{"book-review": "review", "product-review": "review", "preprint": "preprint", "dissertation": "doctoralThesis"}

// readJATS reads only the front matter, because the body and the references have titles and names too.
func readJATS(article *etree.Element) (r Reading) {
	d, meta := &r.Description, xmlio.Child(article, "front", "article-meta")
	kind := xmlio.Attr(article, "article-type")
	d.Add(DCType, Semantics+cmp.Or(jatsTypes[kind], "article"), kind)
	d.Add(DCLanguage, strings.ToLower(xmlio.Attr(article, "lang")))
	d.addJATSJournal(xmlio.Child(article, "front", "journal-meta"), meta)
	d.addJATSContributors(meta)
	for e := range xmlio.Children(meta, "") {
		switch e.Tag {
		case "article-id":
			d.Add(DCIdentifier, spellIdentifier(xmlio.Attr(e, "pub-id-type"), plainLine(e)))
		case "article-version":
			d.Version = cmp.Or(d.Version, versionNamedBy(xmlio.Attr(e, "article-version-type")), versionNamedBy(plainLine(e)))
		case "title-group":
			d.addJATSTitles(e)
		case "abstract", "trans-abstract":
			d.AddIn(inheritedLanguage(e), DCDescription, plainTextWithout(e, func(child *etree.Element) bool {
				return child.Tag == "title" && strings.EqualFold(strings.Trim(plainLine(child), ".:"), "abstract")
			}))
		case "kwd-group":
			for keyword := range xmlio.Walk(e) {
				if keyword.Tag == "kwd" {
					d.AddIn(inheritedLanguage(keyword), DCSubject, plainLine(keyword))
				}
			}
		case "permissions":
			d.addJATSPermissions(e)
		case "funding-group", "support-group":
			d.addJATSFunding(e)
		case "related-article":
			d.addRelated("", jatsLinkTarget(e))
		case "self-uri", "supplementary-material":
			r.addJATSLink(e)
		}
	}
	d.addJATSPermissions(meta) // NLM had them outside <permissions>.
	d.addJATSDates(meta)
	d.moveHostNumbers()
	return r
}

func jatsLinkTarget(e *etree.Element) string {
	return spellIdentifier(xmlio.Attr(e, "ext-link-type"), xmlio.Attr(e, "href"))
}

func (d *Description) addJATSTitles(group *etree.Element) {
	add := func(title, subtitle *etree.Element, kind string) {
		d.addTitle(Text{join(" : ", plainLine(title), plainLine(subtitle)), inheritedLanguage(title), kind})
	}
	for e := range xmlio.Children(group, "") {
		switch e.Tag {
		case "article-title":
			add(e, xmlio.Child(group, "subtitle"), "")
		case "trans-title-group":
			add(xmlio.Child(e, "trans-title"), xmlio.Child(e, "trans-subtitle"), "translated")
		case "trans-title":
			add(e, nil, "translated")
		case "alt-title":
			add(e, nil, kindAlternative)
		}
	}
}

func (d *Description) addJATSJournal(journal, meta *etree.Element) {
	d.Host = Host{
		Title:  cmp.Or(plainLine(journal, "journal-title-group", "journal-title"), plainLine(journal, "journal-title")),
		Volume: plainLine(meta, "volume"), Issue: plainLine(meta, "issue"),
		Pages: cmp.Or(join("-", plainLine(meta, "fpage"), plainLine(meta, "lpage")), plainLine(meta, "page-range"), plainLine(meta, "elocation-id")),
	}
	for _, e := range slices.Concat(slices.Collect(xmlio.Children(journal, "")), meta.ChildElements()) {
		if e.Tag == "issn" || e.Tag == "isbn" {
			d.Host.addIdentifier(spellIdentifier(e.Tag, plainLine(e)))
		} else if xmlio.Attr(e, "pub-id-type") == "doi" && (e.Tag == "issue-id" || e.Tag == "volume-id") {
			d.Host.addIdentifier(spellIdentifier("doi", plainLine(e)))
		}
	}
	d.addInRole(newOrganisation(plainLine(journal, "publisher", "publisher-name")), "pbl")
}

// addJATSDates takes the article's own date of publication before that of its issue.
func (d *Description) addJATSDates(meta *etree.Element) {
	var ofIssue string
	for date := range xmlio.Children(meta, "pub-date") {
		switch kind := cmp.Or(xmlio.Attr(date, "date-type"), xmlio.Attr(date, "pub-type")); kind {
		case "", "pub", "epub", "ppub", "epub-ppub", "publication", "published", "original-publication":
			if slices.ContainsFunc(d.Dates, Date.isMain) {
				d.addDate("other", jatsDate(date))
			} else {
				d.addDate(kindIssued, jatsDate(date))
			}
		case "collection":
			ofIssue = jatsDate(date)
		default:
			d.addDate(kind, jatsDate(date))
		}
	}
	if !slices.ContainsFunc(d.Dates, Date.isMain) {
		d.addDate(kindIssued, ofIssue)
	}
	for date := range everyAt(meta, "history", "date") {
		d.addDate(cmp.Or(xmlio.Attr(date, "date-type"), "other"), jatsDate(date))
	}
}

func jatsDate(date *etree.Element) string {
	year, month, day := plainLine(date, "year"), plainLine(date, "month"), plainLine(date, "day")
	words := join(" ", day, month, year)
	switch {
	case year == "":
		return cmp.Or(xmlio.Attr(date, "iso-8601-date"), plainLine(date))
	case month == "":
		return year
	case byteCount(month) > 0 && day != "":
		words = join("-", year, month, day)
	}
	return cmp.Or(newDate("", words).Value, year)
}

func (d *Description) addJATSPermissions(holder *etree.Element) {
	for e := range xmlio.Children(holder, "") {
		switch e.Tag {
		case "copyright-statement":
			d.Add(DCRights, plainLine(e))
		case "free_to_read":
			switch start, end := xmlio.Attr(e, "start_date"), xmlio.Attr(e, "end_date"); {
			case end != "": // Sheaf cannot close a file again on a date, so this is left to the operator.
				d.addAccessStatement("Readable without charge until " + end)
			case start != "":
				d.addEmbargoUntil(start)
			default:
				d.addLevel(LevelOpen)
			}
		case "license":
			address := cmp.Or(xmlio.Attr(e, "href"), plainLine(e, "license_ref"), xmlio.Attr(xmlio.Child(e, "license-p", "ext-link"), "href"))
			d.addRights(Text{Text: address}, true)
			d.addRights(Text{Text: plainTextWithout(e, func(child *etree.Element) bool { return child.Tag == "license_ref" })}, true)
			switch start := xmlio.Attr(xmlio.Child(e, "license_ref"), "start_date"); {
			case xmlio.Child(holder, "free_to_read") != nil:
			case start != "":
				d.EmbargoEnd = laterEmbargoEnd(d.EmbargoEnd, start)
			case xmlio.Attr(e, "license-type") == "open-access":
				d.addLevel(LevelOpen)
			}
		}
	}
}

func (d *Description) addJATSFunding(group *etree.Element) {
	for award := range xmlio.Walk(group) {
		source := xmlio.Child(award, "funding-source")
		if award.Tag != "award-group" || source == nil {
			continue
		}
		grant := Grant{
			Funder: plainLine(source), Title: plainLine(award, "award-name"),
			FunderID: cmp.Or(plainLine(source, "institution-wrap", "institution-id"), xmlio.Attr(source, "href")),
		}
		if xmlio.Child(award, "award-id") == nil {
			d.addFunding(grant)
		}
		for id := range xmlio.Children(award, "award-id") {
			grant.Number = plainLine(id)
			d.addFunding(grant)
		}
	}
}

func (r *Reading) addJATSLink(e *etree.Element) {
	kind := xmlio.Attr(e, "content-type")
	link := Link{
		URL:       cmp.Or(xmlio.Attr(e, "href"), plainLine(e)),
		MediaType: cmp.Or(mediatype.Stated(kind), mediatype.Stated(join("/", xmlio.Attr(e, "mimetype"), xmlio.Attr(e, "mime-subtype")))),
	}
	switch {
	case isAccessory(link.URL, kind):
	case e.Tag == "supplementary-material":
		link.Description = cmp.Or(plainLine(e, "label"), xmlio.Attr(e, "title"))
		if leadsToFile(link) {
			r.addFile(link)
		}
	default:
		r.addFileOrPage(link)
	}
}
