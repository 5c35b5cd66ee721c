package eprints

import (
	"cmp"
	"net/url"
	"regexp"
	"strings"
	"time"

	"github.com/beevik/etree"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/oldlink"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/input"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// work is one eprint that is being read.
type work struct {
	input.Reading
	run    *input.Run
	keeper input.Keeper
	tree   *xmlio.Document
	// embedded has the content of each data element that no file has taken yet.
	embedded map[*etree.Element]*embedded

	move     model.Move
	modified time.Time
	files    []model.File
	absent   map[string]error
	paths    map[string]bool
	// languages are those of its documents.
	languages []string
}

var ownNumber = regexp.MustCompile(`(?:/id/eprint/|eprintid>\s*)(\d+)`)

func (x *export) readEPrint(c *cutting, keeper input.Keeper) input.Reading {
	w := &work{Reading: input.Reading{Source: x.file.Name, Format: formatName, Line: c.fragment.Line}, run: x.run, keeper: keeper}
	if err := w.parse(c); err != nil {
		if match := ownNumber.FindSubmatch(c.fragment.Source); match != nil {
			w.Record = string(oldlink.EPrint(string(match[1])))
		}
		w.Refuse(err)
		return w.Reading
	}
	root := w.tree.Root
	w.move = model.Move{Former: formerOf(root), Standing: w.standing()}
	w.Record, w.modified = string(w.move.Former.Item), w.lastChange()
	w.readDocuments()
	sets, parents := setsOf(root)
	doc := w.document()
	if doc.Sets = sets; w.Refused() || x.run.Validating {
		return w.Reading
	}
	if w.move.Standing == model.Published {
		x.parents.add(parents)
	}
	w.Submission, w.Original = &model.Submission{Content: doc, Claim: model.Claim{Move: new(w.move)}}, &input.Original{Bytes: c.fragment.Source}
	return w.Reading
}

// parse gives each data element the content that was cut out of it.
func (w *work) parse(c *cutting) (err error) {
	if w.tree, err = c.fragment.Parse(); err != nil {
		return err
	}
	if w.Findings = w.tree.Repairs; w.run.Validating { // What ingest repairs, a validator must not let pass.
		w.Findings = w.Findings.AsErrors()
	}
	var holders []*etree.Element
	for e := range xmlio.Walk(w.tree.Root) {
		if xmlio.IsBulky(e, dataTag) {
			holders = append(holders, e)
		}
	}
	if len(holders) != len(c.files) {
		return finding.Errorf("bad-inline-file", w.Line, `its embedded files cannot be told apart; write each as <data encoding="base64">`)
	}
	w.embedded = map[*etree.Element]*embedded{}
	for i, e := range holders {
		w.embedded[e] = c.files[i]
	}
	return nil
}

func (w *work) document() *model.Document {
	d, unplaced := metadata.ReadEPrint(w.tree.Root)
	if len(d.Languages) == 0 {
		d.Add(metadata.DCLanguage, w.languages...)
	}
	if d.Title() == "" && w.move.Standing == model.Published {
		w.Findings.Warnf("no-title", w.Line, "the eprint has no title; give it one with sheaf edit --title")
	}
	doc := w.MovedDocument(d, unplaced)
	doc.Modified, doc.Files, doc.Absent = w.modified, w.files, w.absent
	if w.move.Former.Item == "" {
		doc.Fingerprint = fingerprintOf(doc)
	}
	return doc
}

func fingerprintOf(doc *model.Document) string {
	whole := didl.Work{Identifier: doc.Identifier}
	for _, record := range doc.Records {
		whole.Metadata = append(whole.Metadata, didl.Metadata{XML: record.XML})
	}
	for i := range doc.Files {
		whole.Files = append(whole.Files, doc.Files[i].Served())
	}
	return input.Fingerprint(&whole)
}

// formerOf finds the old site in the eprint's own address. An early export has none, but its files have theirs.
func formerOf(root *etree.Element) model.Former {
	own := xmlio.Attr(root, "id")
	former := model.Former{
		Item:        cmp.Or(oldlink.EPrint(numberIn(root, "eprintid")), oldlink.EPrint(numberAtEnd(own))),
		Site:        hostOf(own),
		Accessioned: xmlio.Text(root, "datestamp"),
	}
	for e := range xmlio.Walk(root) {
		if former.Site != "" || former.Item == "" {
			break
		}
		if e.Tag == "url" && e.Parent().Tag == "file" && oldlink.ParseText(xmlio.CleanURI(xmlio.Text(e))).Work == former.Item {
			former.Site = hostOf(xmlio.CleanURI(xmlio.Text(e)))
		}
	}
	return former
}

func hostOf(address string) string {
	parsed, err := url.Parse(address)
	if err != nil {
		return ""
	}
	return strings.ToLower(parsed.Hostname())
}

// numberIn returns the value of a field if it is a whole number, without its leading zeros.
func numberIn(parent *etree.Element, field string) string { return asNumber(xmlio.Text(parent, field)) }

// numberAtEnd returns the number in an address such as /id/document/5.
func numberAtEnd(address string) string {
	address = strings.TrimSuffix(address, "/")
	return asNumber(address[strings.LastIndexByte(address, '/')+1:])
}

func asNumber(text string) string {
	if strings.Trim(text, "0123456789") != "" {
		return ""
	}
	return oldlink.Number(text)
}

// standing serves only what the old site showed. An eprint with no_search has its page there: it is mostly one that a later version succeeds.
func (w *work) standing() model.Standing {
	root := w.tree.Root
	switch status := strings.ToLower(xmlio.Text(root, "eprint_status")); status {
	case "archive":
	case "deletion":
		return model.Withdrawn
	case "inbox", "buffer":
		return model.Unreviewed
	default:
		w.Findings.Warnf("eprint-not-shown", w.Line, "its eprint_status is %q, so it counts as unreviewed; only archive is published", status)
		return model.Unreviewed
	}
	switch visibility := strings.ToLower(xmlio.Text(root, "metadata_visibility")); visibility {
	case "", "show", "no_search":
		return model.Published
	default:
		w.Findings.Warnf("eprint-not-shown", w.Line, "its metadata_visibility is %q, so it is kept as a deleted work; to publish it, use --revive", visibility)
		return model.Withdrawn
	}
}

// lastChange reads lastmod, which EPrints writes in UTC.
func (w *work) lastChange() time.Time {
	text := xmlio.Text(w.tree.Root, "lastmod")
	modified, isDate := dates.Parse(text)
	if text != "" && !isDate {
		w.Findings.Warnf("bad-date", w.tree.Line(xmlio.Child(w.tree.Root, "lastmod")), "the lastmod %q is not understood, and is passed over", text)
	}
	return modified
}
