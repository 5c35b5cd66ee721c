package readiness

import (
	"cmp"
	"strings"

	"sheaf/didl"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/feed"
	"sheaf/internal/guideline"
	"sheaf/store"
)

// Two of the validator's codes each stand for a second cause, which has another remedy.
const (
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
	"nl-title":       guideline.NoTitle.Advice(),
	"nl-name":        {Cause: "no name with a role code", Remedy: guideline.NoCreator.Advice().Remedy},
	"nl-role":        {Cause: "a role code that is not in the MARC list", Remedy: `sheaf edit ID --creator "Family, Given", or --contributor "Family, Given; role=ths"`},
	"nl-genre":       {Cause: "no type that the harvester knows", Remedy: guideline.NoType.Advice().Remedy},
	"nl-date-issued": {Cause: "no date of issue that the harvester reads", Remedy: guideline.NoDate.Advice().Remedy},
	"nl-mods-invalid": {
		Cause:  "MODS from its source that is not valid 3.6",
		Remedy: "correct the source's document and ingest it again; sheaf validate --profile nl names the places",
	},
}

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
		case code == "nl-url" && strings.Contains(found.Message, f.BaseURL):
			code = localBase
		}
		other := guideline.Advice{Cause: "the error " + code, Remedy: "save sheaf show ID --format nl_didl, and give that to sheaf validate --profile nl"}
		reasons = append(reasons, reason{code, cmp.Or(nationalAdvice[code], other)})
	}
	return reasons
}
