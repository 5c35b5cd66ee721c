package metadata

// DC returns the description as simple Dublin Core.
func (d *Description) DC() DC {
	var dc DC
	for _, element := range Elements {
		dc = append(dc, d.valuesOf(element)...)
	}
	return dc
}

func (d *Description) valuesOf(element Element) (values DC) {
	add := func(texts ...Text) {
		for _, t := range texts {
			if t.Text != "" {
				addNew((*[]Value)(&values), Value{Element: element, Text: t.Text, Lang: languageTag(t.Lang)})
			}
		}
	}
	addPlain := func(texts ...string) { add(each(texts, func(text string) Text { return Text{Text: text} })...) }
	named := func(agents []Agent) DC { // Two authors can share a name, so none is left out.
		return each(agents, func(a Agent) Value { return Value{Element: element, Text: a.Name, Lang: languageTag(a.Lang)} })
	}
	switch element {
	case DCTitle:
		add(d.Titles...)
	case DCCreator:
		return named(d.Creators)
	case DCContributor:
		return named(d.Contributors)
	case DCPublisher:
		return named(d.Publishers)
	case DCSubject:
		add(d.Subjects...)
	case DCDescription:
		add(d.Abstracts...)
	case DCDate: // Only the main dates go here, because dates in Dublin Core cannot be told apart.
		addPlain(each(d.mainDates(), func(date Date) string { return date.Text })...)
		addPlain(prefixed(embargoEndPrefix, d.EmbargoEnd))
	case DCType:
		addPlain(d.Type)
		add(d.Genres...)
		addPlain(prefixed(Semantics, d.Version))
	case DCFormat:
		add(d.Formats...)
	case DCIdentifier:
		addPlain(Values(d.Identifiers)...)
	case DCSource:
		addPlain(d.Host.asSources()...)
		add(d.Sources...)
	case DCLanguage:
		add(d.Languages...)
	case DCRelation:
		addPlain(Values(d.Related)...)
		addPlain(each(d.Funding, func(g Grant) string { return g.Code })...)
	case DCCoverage:
		add(d.Coverage...)
	case DCRights:
		add(d.Rights...)
		addPlain(d.Licence.Text, d.Licence.URI)
	}
	return values
}

// asSources returns the host as DRIVER puts it in dc:source.
func (h Host) asSources() []string {
	return append([]string{h.Citation(), prefixed("urn:issn:", h.ISSN), prefixed("urn:isbn:", h.ISBN)}, h.Identifiers...)
}

func prefixed(prefix, text string) string {
	if text == "" {
		return ""
	}
	return prefix + text
}
