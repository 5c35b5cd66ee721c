package didl

import (
	"cmp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/beevik/etree"

	"sheaf/internal/base/dates"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/xmlio"
)

// Reading is a work as it was read from a document, with what was noticed on the way.
type Reading struct {
	Work     Work
	Terms    []Terms // what the document says of each of Work.Files
	Line     int
	Findings []Finding
}

// Works reads the document as works: one for a top Item, or one for each Item
// of a Container. It understands DARE 1.x to 2.3.1, DIDL:NL, DSpace, aDORe, the
// KB's newspapers and plain MPEG-21, valid or not. References are resolved,
// annotations applied, and every alternative of a Choice is kept as a file that
// its selection describes. The time now tells a running embargo from a closed file.
func (d *Document) Works(now time.Time) []Reading {
	plain, findings := d.flatten()
	if findings.Failed() {
		return []Reading{{Line: d.Line(), Findings: findings}}
	}
	tops := plain.topItems(plain.e, &facts{})
	readings := make([]Reading, len(tops))
	selections := sync.OnceValue(plain.index)
	for i, top := range tops {
		r := workReader{Document: plain, now: now, findings: findings, selections: selections}
		r.read(top, len(tops) == 1)
		readings[i], findings = Reading{Work: r.work, Terms: r.terms, Line: plain.lineOf(top.e), Findings: r.findings}, nil
	}
	return readings
}

// flatten resolves references and applies annotations. A link that leads nowhere costs only what it named.
func (d *Document) flatten() (*Document, finding.List) {
	findings := slices.Clone(d.repairs)
	if !d.has("Reference", "include", "Annotation") {
		return d, findings
	}
	resolved, problems := d.resolve(instantiated)
	if resolved == nil {
		return nil, problems
	}
	for _, problem := range problems {
		problem.Severity = finding.Warning
		findings = append(findings, problem)
	}
	if _, err := resolved.annotate(); err != nil {
		findings = append(findings, finding.From(err))
	}
	return resolved, findings
}

// topItem is the element of one work, with what the Containers around it add.
type topItem struct {
	e         *etree.Element
	around    *facts
	described []*etree.Element // such as a Container's cover, which goes with its first work, and its description
}

func (d *Document) topItems(e *etree.Element, around *facts) (tops []topItem) {
	for child := range xmlio.Children(e, "") {
		switch {
		case child.Tag == "Item", child.Tag == "Container" && d.holdsParts(child):
			tops = append(tops, topItem{e: child, around: around})
		case child.Tag == "Container":
			probe := workReader{Document: d}
			f := probe.factsOf(child)
			if accessOf(statedAccess(f.access)) == Open { // a collection's being open says nothing of one work in it
				f.access = nil
			}
			f.inherit(around)
			inner := d.topItems(child, f)
			if len(inner) > 0 {
				inner[0].described = append(inner[0].described, probe.described...)
			}
			tops = append(tops, inner...)
		}
	}
	return tops
}

func isDescription(e *etree.Element) bool {
	resource := cmp.Or(xmlio.Child(e, "Resource"), e)
	return isXMLType(xmlio.Attr(resource, "mimeType")) || xmlio.Child(resource, "") != nil
}

// holdsParts reports whether the children of e say what they are for, as in every DARE dialect.
func (d *Document) holdsParts(e *etree.Element) bool {
	probe := workReader{Document: d}
	for child := range xmlio.Children(e, "") {
		if child.Tag != "Descriptor" && probe.factsOf(child).role != "" {
			return true
		}
	}
	return false
}

type workReader struct {
	*Document
	now      time.Time
	work     Work
	terms    []Terms
	topFacts *facts // what the top Item and the Containers around it say of access
	findings finding.List

	described    []*etree.Element // Components and Statements that descriptors hold
	topURL       string
	targetFiles  []int            // the places of the files that are untyped Components of a profile's top Item
	markedTarget string           // the target that Sheaf's own descriptor names
	lateRecords  []*etree.Element // descriptions that go after those in Resources
	spareRecords []*etree.Element // descriptions of a part, which describe the work only if nothing else does
	selections   func() map[string]*etree.Element
}

func (r *workReader) read(top topItem, alone bool) {
	f := r.factsOf(top.e)
	r.work.Identifier, r.work.Modified = f.identifier, f.modified
	described := slices.Concat(r.described, slices.DeleteFunc(slices.Clone(top.described), isDescription))
	if alone {
		r.fromWrappers(top.e)
	}
	r.readUnplaced(f.own)
	r.described = described // without the Container's again
	for _, record := range f.records {
		r.addMetadata(Metadata{}, record)
	}
	r.topFacts = &facts{access: cmp.Or(f.access, top.around.access), available: cmp.Or(f.available, top.around.available)}
	r.children(top.e, r.topFacts, r.holdsParts(top.e))
	for i := 0; i < len(r.described); i++ { // reading one may add more
		r.descriptorContent(r.described[i])
	}
	r.dropTargetFiles()
	r.takeLateRecords()
	if r.looseMetadata(f); alone && len(r.work.Metadata) == 0 { // then what describes the Container describes the work
		for _, e := range top.described {
			if isDescription(e) {
				r.descriptorContent(e)
			}
		}
	}
	r.otherTopStatements(f)
	r.work.StartPage = cmp.Or(r.work.StartPage, r.topURL)
	r.work.settleLanding()
}

// fromWrappers takes the identifier and date from around the top element, where DARE 1.x to 2.1 put them.
func (r *workReader) fromWrappers(top *etree.Element) {
	for e := top; e != r.e && (r.work.Identifier == "" || r.work.Modified.IsZero()); {
		e = e.Parent()
		f := r.factsOf(e)
		r.work.Identifier = cmp.Or(r.work.Identifier, f.identifier, xmlio.Attr(e, "DIDLDocumentId"))
		if r.work.Modified.IsZero() {
			r.work.Modified = dates.Later(f.modified, r.date(e, xmlio.Attr(e, "DIDLDocumentModified")))
		}
	}
}

// children reads the Items and Components of e. In a profile's top Item, an
// untyped Component only says where the work lives.
func (r *workReader) children(e *etree.Element, outer *facts, profileTop bool) {
	components := 0
	for range xmlio.Children(e, "Component") {
		components++
	}
	for child := range xmlio.Children(e, "") {
		switch child.Tag {
		case "Item", "Container":
			f := r.factsOf(child)
			f.inherit(outer)
			r.sortRecords(child, f)
			r.children(child, f, false)
		case "Component":
			f := r.factsOf(child)
			f.inherit(outer)
			f.describeBy(outer, components == 1)
			isTarget := profileTop && f.role == ""
			if isTarget {
				r.readTarget(child)
			}
			if files := len(r.work.Files); !isTarget || !r.takeTopURL(child) {
				r.component(child, f)
				if isTarget && len(r.work.Files) > files {
					r.targetFiles = append(r.targetFiles, files)
				}
			}
		case "Choice":
			r.noteDescribed(child)
			for selection := range xmlio.Children(child, "Selection") {
				r.noteDescribed(selection)
			}
		case "Descriptor", "Condition", "Reference", "include": // a link that is left has had its warning
		case "Annotation":
			r.findings.Warnf("lost-part", r.lineOf(child), "the Annotation does not fit its target and is kept only in the source document")
		default:
			r.findings.Warnf("lost-part", r.lineOf(child), "<%s> has no meaning in <%s> and is kept only in the source document", child.FullTag(), e.Tag)
		}
	}
}

// inherit takes what holds for everything inside an Item.
func (f *facts) inherit(outer *facts) {
	f.role = cmp.Or(f.role, outer.role)
	f.unknownType = cmp.Or(f.unknownType, outer.unknownType)
	f.access, f.available, f.own = cmp.Or(f.access, outer.access), cmp.Or(f.available, outer.available), cmp.Or(f.own, outer.own)
	f.version, f.licence = cmp.Or(f.version, outer.version), cmp.Or(f.licence, outer.licence)
}

// describeBy gives a Component the facts of its Item. Those that fit only one file go to an only child.
func (f *facts) describeBy(item *facts, only bool) {
	f.modified = dates.Later(f.modified, item.modified)
	for _, e := range slices.Concat(item.loose, f.loose) {
		if e.Tag == "title" {
			f.texts = append(f.texts, phraseOf(e, xmlio.Text(e)))
		}
	}
	f.texts, f.remarks = slices.Concat(item.texts, f.texts), item.remarks+f.remarks
	f.aliases = slices.Concat(item.aliases, f.aliases)
	if only {
		if item.identifier != "" && f.identifier != "" && f.identifier != item.identifier {
			f.aliases = append(f.aliases, f.identifier)
		}
		f.foreign = slices.Concat(item.foreign, item.records, f.foreign)
		f.identifier, f.name = cmp.Or(item.identifier, f.identifier), cmp.Or(f.name, item.name)
		f.size, f.sha256, f.md5 = cmp.Or(f.size, item.size), cmp.Or(f.sha256, item.sha256), cmp.Or(f.md5, item.md5)
		f.copy = item.copy
	}
}

func (r *workReader) takeTopURL(component *etree.Element) bool {
	resource := xmlio.Child(component, "Resource")
	link, mediaType := linkOf(component), xmlio.Attr(resource, "mimeType")
	html := mediaType == "" || strings.Contains(mediaType, "html")
	if link == "" || !mayBePage(mediaType) {
		return false
	}
	// Feeds label their landing page as XML, but some do point at the DIDL itself.
	if html || !strings.Contains(link, "verb=") && !strings.HasSuffix(link, ".xml") {
		r.topURL = cmp.Or(r.topURL, link)
	}
	return true
}

// linkOf returns the first absolute address among a Component's Resources.
func linkOf(component *etree.Element) string {
	for resource := range xmlio.Children(component, "Resource") {
		if ref := xmlio.Attr(resource, "ref"); isLink(ref) {
			return xmlio.CleanURI(ref)
		}
		if xmlio.Child(resource, "") == nil && isBareURL(xmlio.Text(resource)) {
			return xmlio.CleanURI(xmlio.Text(resource))
		}
	}
	return ""
}

func (r *workReader) component(c *etree.Element, f *facts) {
	for anchor := range xmlio.Children(c, "Anchor") {
		r.noteDescribed(anchor)
	}
	if f.role == "" && f.unknownType != nil {
		r.findings.Warnf("unknown-part-type", r.lineOf(f.unknownType), "the part type %q is not known; use %s plus descriptiveMetadata, objectFile or humanStartPage",
			cmp.Or(xmlio.Attr(f.unknownType, "resource"), xmlio.Text(f.unknownType)), semantics)
		if strings.Contains(xmlio.Attr(xmlio.Child(c, "Resource"), "mimeType"), "html") && r.takeTopURL(c) {
			return
		}
	}
	if f.role == roleStartPage {
		r.startPage(c, f)
		return
	}
	if f.role != roleFile && !r.isWithheld(c, f) && r.metadata(c, f) {
		return
	}
	r.file(c, slices.Collect(xmlio.Children(c, "Resource")), f)
}

func (r *workReader) startPage(c *etree.Element, f *facts) {
	switch link := linkOf(c); {
	case link == "":
		r.findings.Warnf("lost-part", r.lineOf(c), "the start page has no absolute URL and was left out")
	case r.work.StartPage != "" && r.work.StartPage != link:
		r.findings.Warnf("lost-part", r.lineOf(c), "a work has one start page, so %s is kept only in the source document", link)
	case r.work.StartPage == "":
		r.work.StartPage = link
		r.readPageFacts(f)
	}
}
