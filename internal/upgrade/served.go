package upgrade

import (
	"strings"

	"sheaf/didl"
	"sheaf/internal/base/xmlio"
)

// IsServedDifferently reports whether harvesters may get other bytes for a work that is stored just as it was.
// The release of format 5 overlooked an identifier that has a language, and added it to oai_dc a second time.
func IsServedDifferently(w *didl.Work) bool {
	dc := w.Part(xmlio.OAIDC)
	return dc != nil && strings.Contains(dc.XML, "<dc:identifier xml:lang=")
}
