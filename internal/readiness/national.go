package readiness

import (
	"cmp"
	"slices"
	"strings"

	"sheaf/didl"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/feed"
	"sheaf/internal/guideline"
	"sheaf/store"
)

// Some of the validator's codes stand for a second cause too, which has another remedy.
const (
	inOwnMODS  = "-in-own-mods"
	foreignNBN = "nl-foreign-identifier"
	localBase  = "nl-base-url"
)

// nationalAdvice is by the validator's code. Those that Sheaf's own output cannot get are not here.
var nationalAdvice = map[string]guideline.Advice{
	"nl-identifier": {Cause: "no URN:NBN", Remedy: "set nbn_prefix, and then sheaf edit ID --mint-nbn"},
	foreignNBN: {
		Cause:  "a URN:NBN that is not a Dutch one such as urn:nbn:nl:ui:13-1234",
		Remedy: "sheaf edit ID --persistent-id URN:NBN; if Sheaf made it, correct nbn_prefix too",
	},
	localBase: {Cause: "links under an address that is not public", Remedy: "set base_url, such as https://repository.example.org"},
	"nl-url": {
		Cause:  "a start page or a file whose address the harvester refuses",
		Remedy: "sheaf edit ID --start-page URL, or --remove-file OLD --add-file NEW",
	},
	"nl-title":                   guideline.NoTitle.Advice(),
	"nl-name":                    guideline.NoCreator.Advice(),
	"nl-genre":                   guideline.NoType.Advice(),
	"nl-date-issued":             guideline.NoDate.Advice(),
	"nl-title" + inOwnMODS:       {Cause: "an empty title in its source's MODS", Remedy: `sheaf edit ID --title "TITLE", with the title that it has`},
	"nl-name" + inOwnMODS:        {Cause: "no name with a role code in its source's MODS", Remedy: `sheaf edit ID --creator "Family, Given", with the creators that it has`},
	"nl-genre" + inOwnMODS:       {Cause: "no type that the harvester knows in its source's MODS", Remedy: "sheaf edit ID --type TYPE, with the type that it has"},
	"nl-date-issued" + inOwnMODS: {Cause: "no date that the harvester reads in its source's MODS", Remedy: "sheaf edit ID --date DATE, with the date that it has"},
	"nl-role":                    {Cause: "a role code that is not in the MARC list", Remedy: "sheaf edit ID --creator, --contributor or --publisher, with the names that it has there"},
	"nl-mods-invalid": {
		Cause:  "MODS from its source that is not valid 3.6",
		Remedy: "correct the source's document and ingest it again; sheaf validate --profile nl names the places",
	},
}

// gapOf has the gap in a description that an error may be due to.
var gapOf = map[string]guideline.Gap{"nl-title": guideline.NoTitle, "nl-name": guideline.NoCreator, "nl-genre": guideline.NoType, "nl-date-issued": guideline.NoDate}

// rejections validates a work just as the national harvester would get it.
func rejections(f *feed.Feed, r *store.Record) (reasons []reason) {
	doc, err := xmlio.Parse(f.AppendDIDL(nil, r, didl.ProfileNL))
	if err != nil {
		return []reason{{"damaged", guideline.Advice{Cause: "a record that is not well-formed", Remedy: "sheaf audit"}}}
	}
	for _, found := range didl.Find(doc.Root, doc.Line)[0].Validate(didl.ProfileNL) {
		if found.Severity != finding.Error {
			continue
		}
		code := found.Code
		switch {
		case code == "nl-identifier" && identifier.Parse(cmp.Or(r.Work.NBN, r.Work.Identifier)).Scheme == identifier.NBN:
			code = foreignNBN
		case gapOf[code] != "" && !slices.Contains(r.Standing().Facts.Gaps, gapOf[code]): // A cell with the same value would change nothing.
			code += inOwnMODS
		case code == "nl-url" && strings.Contains(found.Message, f.BaseURL):
			code = localBase
		}
		other := guideline.Advice{Cause: "the error " + code, Remedy: "save sheaf show ID --format nl_didl, and give that to sheaf validate --profile nl"}
		reasons = append(reasons, reason{code, cmp.Or(nationalAdvice[code], other)})
	}
	return reasons
}
