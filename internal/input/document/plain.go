package document

import (
	"cmp"
	"strings"

	"github.com/beevik/etree"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/base/identifier"
	"sheaf/internal/base/mediatype"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/input"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// plain makes a work of a metadata record that has nothing around it.
func (r *reader) plain(e *etree.Element) *found {
	w, format, scope := r.newWork(strings.ToLower(e.Tag), r.lineOf(e)), metadata.FormatOf(e), model.DescriptionOnly
	switch {
	case format != nil:
		w.Format = format.Name
		if format.Files == metadata.AllFiles {
			scope = model.DescriptionAndLinks
		}
	case e.Tag == "dc" || metadata.IsDC(e):
		w.Format = "oai_dc"
	case e.Tag != "qualifieddc" && !r.run.Validating:
		w.Findings.Warnf("guessed-format", w.Line, "Sheaf has no reader for <%s>, so the description is a guess; the record is kept whole, and another format may say more", e.FullTag())
	}
	if r.run.Validating {
		r.validatePlain(w, e)
		return w
	}
	w.work.Metadata = []didl.Metadata{{Namespace: xmlio.Namespace(e), XML: xmlio.Extract(e)}}
	description, records := metadata.ReadAlone(input.RecordsOf(&w.work)[0])
	var reading metadata.Reading
	if format != nil {
		reading = metadata.ReadRecord(e)
		if format.Name != "mods" {
			description = metadata.Whole(description.Values)
		}
	}
	var files []model.File
	for _, link := range reading.Files {
		files = append(files, w.fileOf(link))
		w.work.Files = append(w.work.Files, didl.File{URL: link.URL})
	}
	w.work.Identifier, w.work.StartPage = identifier.Choose(metadata.Values(description.Values.Identifiers)), reading.StartPage
	w.document = w.NewDocument(&w.work, nil)
	w.document.Description, w.document.Records, w.document.Files, w.document.Scope = description, records, files, scope
	return w
}

func (w *found) fileOf(link metadata.Link) model.File {
	f := model.File{
		URL: link.URL, Name: xmlio.OneLine(link.Name), Description: link.Description, Version: link.Version, Licence: link.Licence, Size: link.Size,
		MediaType: mediatype.OfLink(link.MediaType, link.Name, link.URL), Stated: w.termsOf(link),
	}
	switch algorithm, hash := link.Checksum.Split(); algorithm {
	case "sha256":
		f.SHA256 = hash
	case "md5":
		f.MD5 = hash
	default:
		f.OtherChecksum = link.Checksum
	}
	return f
}

// termsOf returns what a record says of who may read one of its files.
func (w *found) termsOf(link metadata.Link) (terms didl.Terms) {
	level, isLevel := didl.ParseAccess(link.Access)
	until, unreadable := dates.ParseDay(link.EmbargoEnd)
	terms = didl.Terms{Level: level, Until: until}
	if metadata.IsEmbargoTerm(link.Access) {
		terms.Level, isLevel = didl.Open, true
	}
	name := cmp.Or(link.Name, link.URL)
	switch {
	case link.Access != "" && !isLevel:
		w.Findings.Warnf("unknown-access", w.Line, "the access value %q of %s is not understood, so the file is closed; give --access", link.Access, name)
		terms.Doubt = didl.UnknownLevel
	case link.EmbargoEnd != "" && unreadable != nil:
		w.Findings.Warnf("unknown-access", w.Line, "the embargo's end %q of %s is not understood, so the file is closed; give --embargo", link.EmbargoEnd, name)
		terms.Doubt = didl.UnknownEnd
	case metadata.IsEmbargoTerm(link.Access) && until.IsZero():
		w.Findings.Warnf("embargo-without-date", w.Line, "the embargo of %s has no end, so the file is closed; give --embargo", name)
		terms.Doubt = didl.UnknownEnd
	case level == didl.Closed && !until.IsZero():
		terms.Doubt = didl.ClosedOrEmbargoed
	}
	return terms
}
