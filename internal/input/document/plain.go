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
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// plain makes a work of a metadata record that has nothing around it.
func (r *reader) plain(e *etree.Element) *found {
	w, format, scope := r.newWork(strings.ToLower(e.Tag), r.lineOf(e)), metadata.FormatOf(e), model.DescriptionOnly
	switch {
	case format != nil:
		w.Format = format.Name
		if format.ListsAllFiles {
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
	alone := metadata.ReadAlone(e)
	w.work.Metadata = []didl.Metadata{{Namespace: alone.Given.Namespace, XML: alone.Given.XML}}
	w.work.Identifier = identifier.Choose(metadata.Values(alone.Description.Identifiers))
	w.document = w.NewDocument(&w.work, nil)
	w.document.Description, w.document.Records, w.document.StartPage, w.document.Scope = alone.Patch, alone.Records, alone.StartPage, scope
	w.document.Unplaced = alone.Unplaced
	for _, link := range alone.Files {
		w.document.Files = append(w.document.Files, w.fileOf(link))
	}
	w.warnOfUnreachable(alone.Unreachable)
	if e.Tag == "mods" {
		addFingerprintLinks(&w.work, e)
		w.warnOfMODS(alone.MODS, modsSource{root: e, lineOf: r.lineOf})
	}
	return w
}

func (w *found) warnOfUnreachable(names []string) {
	switch {
	case len(names) == 1:
		w.Findings.Warnf("lost-part", w.Line, "the file %q is left out, because the record gives no web address for it; add it with sheaf edit --add-file", names[0])
	case len(names) > 1:
		w.Findings.Warnf("lost-part", w.Line, "%d files, the first of them %q, are left out, because the record gives no web address for them; add them with sheaf edit --add-file", len(names), names[0])
	}
}

// addFingerprintLinks gives a work the links that input.Fingerprint covers in a MODS record.
// Stored works are known by that hash, so it cannot follow what the reader takes for files.
func addFingerprintLinks(w *didl.Work, mods *etree.Element) {
	for location := range xmlio.Children(mods, "location") {
		for url := range xmlio.Children(location, "url") {
			address := xmlio.CleanURI(xmlio.Text(url))
			switch access := xmlio.Attr(url, "access"); {
			case !strings.HasPrefix(xmlio.Scheme(address), "http"):
			case access == "raw object":
				w.Files = append(w.Files, didl.File{URL: address})
			case access == "object in context":
				w.StartPage = cmp.Or(w.StartPage, address)
			}
		}
	}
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
