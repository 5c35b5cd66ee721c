package guideline

import (
	"cmp"
	"path"
	"slices"
	"strings"
	"time"

	"sheaf/didl"
	"sheaf/internal/metadata"
)

// Open is the level of a work that anyone may read.
const Open = metadata.LevelOpen

// levels has the most accessible first.
var levels = []string{Open, metadata.LevelEmbargoed, metadata.LevelRestricted, metadata.LevelClosed}

// Access returns the one level that OpenAIRE wants for a work: that of its most accessible
// full text. The level is empty for a work that has no file and does not clearly state one.
func (w Work) Access() metadata.Access {
	if main := w.mainFile(); main != nil {
		return w.accessOf(main)
	}
	switch rights := w.Facts.Rights; {
	case rights.Doubt != "":
		return metadata.Access{}
	case !w.statesAccess() && w.Facts.Funded: // Funders count such works too, and this is OpenAIRE's word for "metadata only".
		return metadata.Access{Level: metadata.LevelClosed}
	case !rights.Until.After(w.At):
		return metadata.Access{Level: string(rights.Level)}
	case rights.Level == didl.Open || rights.Level == "":
		return metadata.Access{Level: metadata.LevelEmbargoed, Until: rights.Until}
	default:
		return metadata.Access{Level: string(rights.Level), Until: rights.Until}
	}
}

// statesAccess is false for a date that has passed and has no level, such as the start of a licence.
func (w Work) statesAccess() bool {
	rights := w.Facts.Rights
	return rights.Level != "" || rights.Doubt != "" || rights.Until.After(w.At)
}

func (w Work) accessOf(f *didl.File) metadata.Access {
	if f.Access == didl.Open && f.Available.After(w.At) {
		return metadata.Access{Level: metadata.LevelEmbargoed, Until: f.Available}
	}
	if level := f.AccessAt(w.At); level != "" {
		return metadata.Access{Level: string(level)}
	}
	return metadata.Access{Level: metadata.LevelClosed}
}

// mainFile returns the most accessible full text, or if there is none the most accessible file.
// An open data table or cover does not make a closed article open.
func (w Work) mainFile() (main *didl.File) {
	files := w.Served.Files
	onlyTexts := len(files) > 1 && !w.Facts.NotText && slices.ContainsFunc(files, isFullText)
	for i := range files {
		if f := &files[i]; (!onlyTexts || isFullText(*f)) && (main == nil || isMoreAccessible(w.accessOf(f), w.accessOf(main))) {
			main = f
		}
	}
	return main
}

func isMoreAccessible(a, b metadata.Access) bool {
	if a.Level == b.Level {
		return a.Until.Before(b.Until)
	}
	return slices.Index(levels, a.Level) < slices.Index(levels, b.Level)
}

// NextChange returns when the work next changes with no one acting, because an embargo ends. It is zero for never.
func (w Work) NextChange() (next time.Time) {
	note := func(end time.Time) {
		if end.After(w.At) && (next.IsZero() || end.Before(next)) {
			next = end
		}
	}
	if rights := w.Facts.Rights; rights.Doubt == "" {
		note(rights.Until)
	}
	for i := range w.Served.Files {
		note(w.Served.Files[i].Available)
	}
	return next
}

// textTypes are parts of the media types that people read. A link whose type is unknown mostly leads to a PDF.
var textTypes = strings.Fields(`pdf text/plain html markdown msword wordprocessingml opendocument.text wordperfect rtf
	epub postscript djvu x-tex latex powerpoint presentationml opendocument.presentation tei+xml jats+xml octet-stream`)

func isFullText(f didl.File) bool {
	mediaType := strings.ToLower(f.MediaType)
	return (mediaType == "" || slices.ContainsFunc(textTypes, func(part string) bool { return strings.Contains(mediaType, part) })) && !isSideFile(f)
}

// mayHoldText also holds for scanned pages.
func mayHoldText(f didl.File) bool {
	return isFullText(f) || strings.HasPrefix(f.MediaType, "image/") && !isSideFile(f)
}

// sideNames are those of files that go with a text and are not it.
var sideNames = strings.Fields("readme leesmij license licence licentie copying copyright cover omslag thumbnail abstract summary samenvatting toc")

func isSideFile(f didl.File) bool {
	name, _, _ := strings.Cut(path.Base(cmp.Or(f.Name, f.Path, f.URL)), ".")
	return slices.ContainsFunc(sideNames, func(side string) bool { return strings.EqualFold(side, name) })
}
