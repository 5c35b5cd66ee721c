// Package document reads XML: DIDL, plain metadata records, and OAI-PMH responses that hold either.
package document

import (
	"bytes"
	"cmp"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/input"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
	"sheaf/oaipmh"
)

// The formats of this package. They all find the records in a file, whatever is wrapped around them.
var (
	DIDL               = input.Format{Name: formatDIDL, Matches: input.RootIs("DIDL"), Read: readFile}
	DIDLWithReferences = input.Format{Name: formatDIDL, Matches: func(f *input.File) bool { return len(f.Cites) > 0 }, Read: readFile}
	Response           = input.Format{Name: formatResponse, Matches: input.RootIs("OAI-PMH"), Read: readSavedResponse}
	Record             = input.Format{Name: "xml", Matches: input.RootIs("mods", "modsCollection", "dc", "qualifieddc"), Read: readFile}
	OtherXML           = input.Format{Name: "xml", Matches: isXML, Read: readFile}
)

const (
	formatDIDL     = "didl"
	formatResponse = "oai-pmh"
)

// isXML also takes a file that is only named so, which then gets an error that says what is wrong with it.
func isXML(f *input.File) bool {
	return (f.Extension() == ".xml" || f.Extension() == ".mpd") && f.MediaType != "application/zip" ||
		f.Root != "" && !slices.Contains([]string{"html", "svg", "schema", "stylesheet"}, strings.ToLower(f.Root))
}

var citation = regexp.MustCompile(`(?:Reference|include)\s[^>]*\b(?:target|href)\s*=\s*["']\s*([^"'#]+)`)

// Citations finds the files that a DIDL document refers to, which decides only the order of reading.
func Citations(f *input.File, content []byte) (paths []string) {
	text := bytes.ReplaceAll(content, []byte{0}, nil) // That is enough to search UTF-16.
	if !bytes.Contains(text, []byte("Reference")) && !bytes.Contains(text, []byte("/XInclude")) {
		return nil
	}
	for _, match := range citation.FindAllSubmatch(text, -1) {
		name, _ := url.PathUnescape(string(match[1]))
		if found, _, err := f.Tree.Locate(f.Dir(), cmp.Or(name, string(match[1]))); err == nil && found != f.Path {
			paths = append(paths, found)
		}
	}
	return paths
}

// reader turns one parsed document into readings.
type reader struct {
	run      *input.Run
	keeper   input.Keeper
	name     string
	file     *input.File // nil for a remote document, which can name no local file
	lineOf   func(*etree.Element) int
	endpoint Endpoint
	mods     modsSources
}

// found is a work as its document has it, before it is known under which header it stands.
type found struct {
	input.Reading
	work     didl.Work
	document *model.Document // nil if the work was refused, deleted or only validated
}

func readFile(run *input.Run, f *input.File) error {
	return run.Submit(f.Name, f.Weight(), func(keeper input.Keeper) []input.Reading {
		content, err := f.ReadAll(run)
		if err != nil {
			return []input.Reading{f.Refusal(err)}
		}
		doc, err := xmlio.Parse(content)
		if err != nil {
			return []input.Reading{f.Refusal(err)}
		}
		r := reader{run: run, keeper: keeper, name: f.Name, file: f, lineOf: doc.Line, endpoint: Endpoint{saved: true}}
		works := r.search(doc.Root)
		if len(works) == 0 && metadata.IsDC(doc.Root) {
			works = []*found{r.plain(doc.Root)}
		}
		if len(works) == 0 {
			return []input.Reading{f.Refusal(unknownXML(doc))}
		}
		return r.finish(works, content, doc.Repairs)
	})
}

func unknownXML(doc *xmlio.Document) error {
	if doc.Root.Tag == "DIDL-Lite" {
		return finding.Errorf("unknown-format", doc.Line(doc.Root), "this is UPnP's DIDL-Lite, another format than MPEG-21 DIDL; %s", input.WhatIsRead)
	}
	if slices.Contains([]string{"AssetMap", "VolumeIndex", "CompositionPlaylist"}, doc.Root.Tag) {
		return finding.Errorf("unknown-format", doc.Line(doc.Root), "this is one part of a cinema package; give its folder or its packing list")
	}
	return finding.Errorf("unknown-format", doc.Line(doc.Root), "there is no record in <%s>; %s", doc.Root.FullTag(), input.WhatIsRead)
}

func (r *reader) search(e *etree.Element) (works []*found) {
	switch {
	case e.Tag == "DIDL":
		r.mods = modsSources{didl: e}
		return r.didl(didl.Find(e, r.lineOf)[0])
	case e.Tag == "DIDL-Lite":
		return nil
	case e.Tag == "OAI-PMH" && r.endpoint.saved:
		defer func(outer Endpoint) { r.endpoint = outer }(r.endpoint)
		date, _ := dates.Parse(xmlio.Text(e, "responseDate"))
		r.endpoint = savedEndpoint(xmlio.Text(e, "request"), date)
	case e.Tag == "record" && xmlio.Text(e, "header", "identifier") != "":
		return r.record(oaipmh.Tree{Root: e, LineOf: r.lineOf})
	case e.Tag == "dc" || e.Tag == "qualifieddc" || metadata.FormatOf(e) != nil:
		return []*found{r.plain(e)}
	}
	for child := range xmlio.Children(e, "") {
		works = append(works, r.search(child)...)
	}
	return works
}

func (r *reader) newWork(format string, line int) *found {
	return &found{Reading: input.Reading{Source: r.name, Format: format, Line: line}}
}

func (r *reader) didl(doc *didl.Document) (works []*found) {
	if r.file != nil {
		doc.Within(r.file.ClaimingFS(), r.file.Path)
	}
	if r.run.Validating {
		return []*found{r.validateDIDL(doc)}
	}
	for _, reading := range doc.Works(r.run.Now) {
		w := r.newWork(formatDIDL, reading.Line)
		w.work, w.Findings = reading.Work, reading.Findings
		works = append(works, w)
		if !w.Refused() {
			r.complete(w, reading.Terms)
		}
	}
	if len(works) == 0 {
		w := r.newWork(formatDIDL, doc.Line())
		w.Findings.Errorf("no-work", w.Line, "the DIDL document holds no Item, so there is no work in it")
		return []*found{w}
	}
	return works
}

// complete brings in what lies beside a DIDL document, and makes the statement of one of its works.
func (r *reader) complete(w *found, terms []didl.Terms) {
	if len(w.work.Files) == 0 {
		w.Findings.Warnf("no-files", w.Line, "the work has no object file, although DARE/DRIVER asks for one")
	}
	r.loadMetadata(w)
	hosting := input.Hosting{Run: r.run, Keeper: r.keeper, From: r.file, Reading: &w.Reading}
	hosting.HostAll(w.work.Files)
	isHosted := func(f didl.File) bool { return f.Path != "" && hosting.Absent[f.Path] == nil }
	if w.work.StartPage == "" && !slices.ContainsFunc(w.work.Files, isHosted) { // A work that is hosted here needs no other page.
		w.Findings.Warnf("no-start-page", w.Line, "the work names no start page, so it gets Sheaf's")
	}
	if w.Refused() {
		return
	}
	w.document = w.NewDocument(&w.work, terms)
	description, records, report := metadata.ReadChecked(input.RecordsOf(&w.work))
	r.warnOfMODSPart(w, report)
	w.document.Description, w.document.Records, w.document.Absent = metadata.Whole(description), records, hosting.Absent
}

// loadMetadata brings in the descriptions that lie beside a document.
func (r *reader) loadMetadata(w *found) {
	parts := w.work.Metadata[:0]
	for _, m := range w.work.Metadata {
		if m.XML == "" && xmlio.Scheme(m.URL) == "" {
			doc, err := r.parseBeside(m.URL)
			if err != nil {
				w.Findings.Warnf("lost-part", w.Line, "the metadata in %q was left out: %v", m.URL, err)
				continue
			}
			r.mods.addBeside(m.URL, doc)
			m.URL, m.Namespace, m.XML = "", xmlio.Namespace(doc.Root), xmlio.Extract(doc.Root)
		}
		parts = append(parts, m)
	}
	w.work.Metadata = parts
}

func (r *reader) parseBeside(name string) (*xmlio.Document, error) {
	file, err := r.file.OpenBeside(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return xmlio.Read(file)
}

// finish returns the readings of one document, each with that document to keep.
func (r *reader) finish(works []*found, content []byte, repairs finding.List) (readings []input.Reading) {
	if r.run.Validating { // What ingest repairs, a validator must not let pass.
		repairs = repairs.AsErrors()
	}
	works[0].Findings = append(repairs, works[0].Findings...)
	original := &input.Original{Bytes: content}
	for _, w := range works {
		switch {
		case w.Refused():
		case r.run.Validating && w.Format == formatResponse: // A tombstone has nothing to check.
			continue
		case r.run.Validating:
			w.Submission = nil
		case w.Submission == nil:
			w.document.Fingerprint = input.Fingerprint(&w.work)
			w.Submission = &model.Submission{Content: w.document}
		}
		w.Original = original
		readings = append(readings, w.Reading)
	}
	return readings
}
