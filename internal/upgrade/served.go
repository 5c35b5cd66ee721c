package upgrade

import (
	"cmp"
	"slices"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/guideline"
	"sheaf/internal/metadata"
)

// IsServedDifferently reports whether harvesters get other oai_dc or mods than the release of format 5 gave for a work that is stored just as it was.
func IsServedDifferently(w guideline.Work) bool {
	const page = "https://example.org/works/" // Any address shows where it goes.
	mods := w.Served.Part(xmlio.MODS)
	return string(w.AppendDC(nil, page)) != releasedDC(w, page).XML() || mods != nil && string(w.AppendMODS(nil)) != mods.XML
}

// releasedDC returns the stored values, and after them the page, the identifier and the access of the most accessible file.
func releasedDC(w guideline.Work, page string) metadata.DC {
	served := w.Served
	dc := metadata.ParseDC(cmp.Or(served.Part(xmlio.OAIDC), &didl.Metadata{}).XML)
	add := func(element metadata.Element, text string) {
		if v := (metadata.Value{Element: element, Text: text}); !slices.Contains(dc, v) {
			dc = append(dc, v)
		}
	}
	hasAddress := slices.ContainsFunc(dc, func(v metadata.Value) bool {
		return v.Element == metadata.DCIdentifier && v.Lang == "" && identifier.IsWebAddress(v.Text)
	})
	if served.StartPage != "" || len(served.Files) > 0 || !hasAddress {
		add(metadata.DCIdentifier, cmp.Or(served.StartPage, page))
	}
	if served.Identifier != "" && served.Identifier != "urn:uuid:"+w.UUID {
		add(metadata.DCIdentifier, served.Identifier)
	}
	if len(served.Files) == 0 {
		return dc
	}
	dc = slices.DeleteFunc(dc, metadata.Value.StatesAccess)
	w.Facts = &guideline.Facts{NotText: true} // Then every file counts alike.
	access := w.Access()
	add(metadata.DCRights, metadata.Semantics+access.Term())
	if !access.Until.IsZero() {
		add(metadata.DCDate, "info:eu-repo/date/embargoEnd/"+access.Until.Format(time.DateOnly))
	}
	return dc
}
