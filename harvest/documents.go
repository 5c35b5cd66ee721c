package harvest

import (
	"bytes"
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata"
	"sheaf/oaipmh"
	"sheaf/store"
)

// maxInlineDocument is the largest source document that is kept in the database and not as a file.
const maxInlineDocument = 1 << 20

// reader turns one parsed document into arrivals.
type reader struct {
	*pipeline
	name   string
	in     *input // nil for a remote document, which can name no local file
	lineOf func(*etree.Element) int
	origin endpoint
	web    *downloader // of the source that is being harvested, if any
}

// document reads an XML file whole, and takes the records in it whatever is wrapped around them.
func (p *pipeline) document(in *input) error {
	return p.submit(in.name, in.weight(), func() []*arrival {
		content, err := p.readAll(in)
		if err != nil {
			return []*arrival{in.refusal(err)}
		}
		doc, err := xmlio.Parse(content)
		if err != nil {
			return []*arrival{in.refusal(err)}
		}
		r := reader{pipeline: p, name: in.name, in: in, lineOf: doc.Line, origin: endpoint{saved: true}}
		arrivals := r.search(doc.Root)
		if len(arrivals) == 0 && metadata.IsDC(doc.Root) {
			arrivals = []*arrival{r.plain(doc.Root)}
		}
		if len(arrivals) == 0 {
			return []*arrival{in.refusal(unknownXML(doc))}
		}
		return r.finish(arrivals, content, doc.Repairs)
	})
}

func unknownXML(doc *xmlio.Document) error {
	if doc.Root.Tag == "DIDL-Lite" {
		return finding.Errorf("unknown-format", doc.Line(doc.Root), "this is UPnP's DIDL-Lite, another format than MPEG-21 DIDL; %s", whatIsRead)
	}
	if slices.Contains([]string{"AssetMap", "VolumeIndex", "CompositionPlaylist"}, doc.Root.Tag) {
		return finding.Errorf("unknown-format", doc.Line(doc.Root), "this is one part of a cinema package; give its folder or its packing list")
	}
	return finding.Errorf("unknown-format", doc.Line(doc.Root), "there is no record in <%s>; %s", doc.Root.FullTag(), whatIsRead)
}

func (r *reader) search(e *etree.Element) (arrivals []*arrival) {
	switch {
	case e.Tag == "DIDL":
		return r.didl(didl.Find(e, r.lineOf)[0])
	case e.Tag == "DIDL-Lite":
		return nil
	case e.Tag == "OAI-PMH" && r.origin.saved:
		defer func(outer endpoint) { r.origin = outer }(r.origin)
		date, _ := dates.Parse(xmlio.Text(e, "responseDate"))
		r.origin = savedEndpoint(xmlio.Text(e, "request"), date)
	case e.Tag == "record" && xmlio.Text(e, "header", "identifier") != "":
		return r.record(oaipmh.Tree{Root: e, LineOf: r.lineOf})
	case e.Tag == "mods" || e.Tag == "dc" || e.Tag == "qualifieddc":
		return []*arrival{r.plain(e)}
	}
	for child := range xmlio.Children(e, "") {
		arrivals = append(arrivals, r.search(child)...)
	}
	return arrivals
}

func (r *reader) arrival(format string, line int) *arrival {
	return &arrival{Result: Result{Source: r.name, Format: format}, line: line, from: r.in}
}

func (r *reader) didl(doc *didl.Document) (arrivals []*arrival) {
	if r.in != nil {
		doc.Within(claimingFS{r.in}, r.in.path)
	}
	if r.validating() {
		return []*arrival{r.validateDIDL(doc)}
	}
	for _, reading := range doc.Works(r.now) {
		a := r.arrival(formatDIDL, reading.Line)
		a.work, a.findings = reading.Work, reading.Findings
		if arrivals = append(arrivals, a); a.refused() {
			continue
		}
		if len(a.work.Files) == 0 {
			a.findings.Warnf("no-files", a.line, "the work has no object file, although DARE/DRIVER asks for one")
		}
		r.loadMetadata(a)
		if r.hostFiles(a); a.work.StartPage == "" && len(a.blobs) == 0 { // a work that is hosted here needs no other
			a.findings.Warnf("no-start-page", a.line, "the work names no start page, so it gets Sheaf's")
		}
	}
	if len(arrivals) == 0 {
		a := r.arrival(formatDIDL, doc.Line())
		a.findings.Errorf("no-work", a.line, "the DIDL document holds no Item, so there is no work in it")
		return []*arrival{a}
	}
	return arrivals
}

// loadMetadata brings in the descriptions that lie beside a document.
func (r *reader) loadMetadata(a *arrival) {
	parts := a.work.Metadata[:0]
	for _, m := range a.work.Metadata {
		if m.XML == "" && xmlio.Scheme(m.URL) == "" {
			doc, err := r.parseBeside(m.URL)
			if err != nil {
				a.findings.Warnf("lost-part", a.line, "the metadata in %q was left out: %v", m.URL, err)
				continue
			}
			m.URL, m.Namespace, m.XML = "", xmlio.Namespace(doc.Root), xmlio.Extract(doc.Root)
		}
		parts = append(parts, m)
	}
	a.work.Metadata = parts
}

func (r *reader) parseBeside(name string) (*xmlio.Document, error) {
	file, err := r.in.openBeside(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return xmlio.Read(file)
}

// plain makes a work of a metadata record that has nothing around it.
func (r *reader) plain(e *etree.Element) *arrival {
	a := r.arrival(strings.ToLower(e.Tag), r.lineOf(e))
	a.onlyMetadata = cmp.Or(xmlio.Namespace(e), xmlio.OAI)
	switch {
	case e.Tag == "mods":
		a.onlyMetadata = xmlio.MODS
		var links []string
		a.work.StartPage, links = metadata.MODSLinks(e)
		for _, link := range links {
			a.work.Files = append(a.work.Files, didl.File{URL: link, MediaType: mediaTypeByName(path.Base(link))})
		}
	case e.Tag == "dc" || metadata.IsDC(e):
		a.Format, a.onlyMetadata = "oai_dc", xmlio.OAIDC
	}
	if r.validating() {
		r.validatePlain(a, e)
	}
	a.work.Identifier = identifier.Choose(metadata.Describe(e).All(metadata.Identifier))
	a.work.Metadata = []didl.Metadata{{Namespace: xmlio.Namespace(e), XML: xmlio.Extract(e)}}
	return a
}

// finish completes the arrivals of one document, and gives them that document to keep.
func (r *reader) finish(arrivals []*arrival, content []byte, repairs []Finding) []*arrival {
	if r.validating() {
		return verdicts(arrivals, repairs)
	}
	document, blob, err := r.keepDocument(content, len(arrivals) > 1)
	arrivals[0].findings = append(finding.List(repairs), arrivals[0].findings...)
	for _, a := range arrivals {
		if a.document, a.blobs = document, append(a.blobs, blob); err != nil {
			a.refuse(err)
		}
		if !a.deleted {
			a.complete(&r.opts)
		}
		if r.downloading() {
			web := r.web
			if web == nil { // a record under a header was written by a stranger, wherever it is saved
				web = r.in.shelf.web(r.pipeline, a.source != "")
			}
			web.hostLinks(a)
		}
	}
	return arrivals
}

// keepDocument stages a source document. If it is large, or shared by several works, it also returns its blob.
func (p *pipeline) keepDocument(content []byte, shared bool) (store.Document, store.Blob, error) {
	switch {
	case p.stage == nil:
		return store.Document{}, store.Blob{}, nil
	case !shared && len(content) <= maxInlineDocument:
		return store.NewDocument(content), store.Blob{}, nil
	}
	blob, err := p.stage.Add(bytes.NewReader(content))
	return store.FileDocument(blob), blob, err
}
