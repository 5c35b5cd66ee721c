package document

import (
	"cmp"
	"strings"

	"github.com/beevik/etree"

	"sheaf/didl"
	"sheaf/internal/base/identifier"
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
		w.document.Files = append(w.document.Files, w.FileOf(link))
	}
	for i := range alone.OtherBundles {
		w.LeftOut = append(w.LeftOut, input.LeftOutBitstream(&alone.OtherBundles[i], alone.OtherBundles[i].Size))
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
