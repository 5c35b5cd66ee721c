package metadata

import (
	"cmp"
	"slices"

	"github.com/beevik/etree"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
)

// restateMODS returns a source's MODS with some fields as d has them. Every
// node that says nothing else than d does stays as it is, with all its attributes.
func restateMODS(xml string, d *Description, fields []Field) string {
	doc, err := xmlio.ParseString(xml)
	if err != nil {
		return xml
	}
	mods := doc.Root
	amended := amendMODS(mods, d, fields)
	missing, changed := removeStaleNodes(mods, d, fields)
	added := etree.NewElement("mods")
	added.Space = mods.Space
	missing.putValues(added)
	if slices.Contains(fields, FieldType) && len(Differing(&missing, &Description{})) > 0 && fromMODS(mods).Type == "" {
		d.putOtherGenre(added)
	}
	for i, e := range added.ChildElements() {
		mods.InsertChildAt(i, e)
	}
	changed = addOrigin(mods, &missing, d.Issued()) || changed || len(Differing(&missing, &Description{})) > 0
	if slices.Contains(fields, FieldCreator) {
		changed = orderNames(mods, d.Creators, DCCreator) || changed
	}
	if slices.Contains(fields, FieldContributor) {
		changed = orderNames(mods, d.Contributors, DCContributor) || changed
	}
	if conformed := conformMODS(mods, d, fields); !changed && !amended && !conformed {
		return xml
	}
	keepValid(mods)
	return xmlio.Extract(mods)
}

// removeStaleNodes removes the nodes that contradict d in one of the fields, and returns what then has to be added.
func removeStaleNodes(mods *etree.Element, d *Description, fields []Field) (missing Description, removed bool) {
	wanted := map[Field]map[Entry]int{} // how often each value has yet to be found
	want := func(field Field, entries []Entry) {
		if wanted[field] == nil {
			wanted[field] = map[Entry]int{}
		}
		for _, entry := range entries {
			wanted[field][asInMODS(field, entry)]++
		}
	}
	for _, field := range fields {
		want(field, field.Entries(d))
	}
	reader := newMODSReader(mods)
	var staleNodes []*etree.Element
	for node := range modsNodes(mods) {
		var says Description
		reader.read(&says, node)
		says.repair()
		stale := slices.ContainsFunc(fields, func(field Field) bool {
			return slices.ContainsFunc(field.Entries(&says), func(entry Entry) bool {
				left, known := wanted[field][asInMODS(field, entry)]
				return !known || left == 0 && node.Tag == "name"
			})
		})
		for _, field := range Differing(&says, &Description{}) {
			switch restated := slices.Contains(fields, field); {
			case stale && !restated: // The node said more than the field, and that has to stay.
				field.spec().extend(&missing, &says)
			case restated && !stale:
				for _, entry := range field.Entries(&says) {
					wanted[field][asInMODS(field, entry)] = max(0, wanted[field][asInMODS(field, entry)]-1)
				}
			}
		}
		if stale {
			staleNodes = append(staleNodes, node)
		}
	}
	for _, node := range staleNodes {
		removeNode(mods, node)
	}
	for _, field := range fields {
		field.spec().copy(&missing, d, func(entry Entry) bool {
			wanted[field][asInMODS(field, entry)]--
			return wanted[field][asInMODS(field, entry)] >= 0
		})
	}
	// A genre in words implies its term, which must not be added again.
	if !slices.Contains(fields, FieldType) || wanted[FieldType][Entry{Text: d.Type}] < 0 {
		missing.Type = ""
	}
	return missing, len(staleNodes) > 0
}

// asInMODS leaves out of a value what would not come back from MODS as it was written.
func asInMODS(field Field, entry Entry) Entry {
	switch field {
	case FieldDate, FieldRights, FieldSource, FieldCoverage, FieldFormat:
		return Entry{Text: entry.Text}
	case FieldIdentifier:
		return Entry{Text: identifier.Parse(entry.Text).String(), Details: entry.Details}
	case FieldAbstract:
		return Entry{Text: entry.Text, Details: entry.detail("lang")}
	case FieldResourceType:
		return Entry{Text: cmp.Or(resourceType(entry.Text), entry.Text)}
	}
	return entry
}

// removeNode also removes a group that it leaves empty, which the schema forbids, and the DAI of a name.
func removeNode(mods, node *etree.Element) {
	removeDAI(mods, node)
	parent := node.Parent()
	if parent == nil { // It was left empty by an earlier removal, and went with that.
		return
	}
	parent.RemoveChild(node)
	if parent != mods && xmlio.Child(parent, "") == nil {
		removeNode(mods, parent)
	}
}

// removeDAI removes what the Dutch extension for author identifiers says of a name.
func removeDAI(mods, name *etree.Element) {
	id := xmlio.Attr(name, "ID")
	if id == "" {
		return
	}
	for _, extension := range slices.Collect(xmlio.Children(mods, "extension")) {
		for _, dai := range slices.Collect(xmlio.Children(xmlio.Child(extension, "daiList"), "identifier")) {
			if xmlio.Attr(dai, "IDref") == id {
				removeNode(mods, dai)
			}
		}
	}
}

// addOrigin puts publishers and dates into the originInfo that a record has. It reports whether that needed a date of issue.
func addOrigin(mods *etree.Element, missing *Description, issued string) (dated bool) {
	if len(missing.Publishers)+len(missing.Dates) == 0 {
		return false
	}
	origin := xmlio.Child(mods, "originInfo")
	if origin == nil {
		missing.putOrigin(mods, issued)
		return true
	}
	missing.putPublishers(origin)
	for _, date := range missing.Dates {
		switch {
		case !date.isMain():
			put(origin, "dateOther", date.Text, "type", date.Kind)
		case date.Value == "":
			put(origin, "dateIssued", date.Text)
		default:
			put(origin, "dateIssued", date.Value, "encoding", "w3cdtf")
			if date.isInWords() {
				put(origin, "dateOther", date.Text)
			}
		}
	}
	return true
}

// orderNames puts the names of one list in the order of agents, in the places that they have. It reports whether any moved.
func orderNames(mods *etree.Element, agents []Agent, element Element) (moved bool) {
	rank := map[string]int{}
	for i, agent := range slices.Backward(agents) {
		rank[comparableText(agent.Name)] = i
	}
	reader, ranks := newMODSReader(mods), map[*etree.Element]int{}
	var (
		names  []*etree.Element
		places []int
	)
	for name := range xmlio.Children(mods, "name") {
		if agent, belongs := reader.agentOf(name, DCCreator); belongs == element && agent.Name != "" {
			place, known := rank[comparableText(agent.Name)]
			if !known {
				place = rank[comparableText(withoutHTML(agent.Name))]
			}
			names, places, ranks[name] = append(names, name), append(places, name.Index()), place
		}
	}
	byRank := func(a, b *etree.Element) int { return ranks[a] - ranks[b] }
	if slices.IsSortedFunc(names, byRank) {
		return false
	}
	for _, name := range slices.Backward(names) {
		mods.RemoveChild(name)
	}
	slices.SortStableFunc(names, byRank)
	for i, name := range names {
		mods.InsertChildAt(places[i], name)
	}
	return true
}
