package didl

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/beevik/etree"

	"sheaf/internal/base/dates"
	"sheaf/internal/base/xmlio"
)

// Landing is what a document says of where readers arrive, besides the address of the start page.
type Landing struct {
	// Target is where the persistent identifier resolves, if that is not the start page.
	Target     string `json:"target,omitempty"`
	TargetType string `json:"target_type,omitempty"` // a media type

	PageIdentifier string    `json:"page_identifier,omitempty"`
	PageModified   time.Time `json:"page_modified,omitzero"`
	PageRemarks    Remarks   `json:"page_remarks,omitempty"`
}

// readTarget takes the address in a Component of a profile's top Item.
func (r *workReader) readTarget(component *etree.Element) {
	if landing := &r.work.Landing; landing.Target == "" {
		landing.Target, landing.TargetType = linkOf(component), mediaTypeOf(xmlio.Child(component, "Resource"))
	}
}

// dropTargetFiles leaves out a file that only says where the identifier resolves. As a twin of an object file, it would stay open when that is closed.
func (r *workReader) dropTargetFiles() {
	if len(r.targetFiles) == 0 {
		return
	}
	files, places := r.work.Files, map[string]int{}
	for i := range files {
		if _, isTarget := slices.BinarySearch(r.targetFiles, i); !isTarget {
			places[files[i].URL], places[files[i].Path] = i, i
		}
	}
	delete(places, "")
	var dropped []int
	for _, i := range r.targetFiles {
		twin, hasTwin := places[files[i].Path]
		if !hasTwin {
			twin, hasTwin = places[files[i].URL]
		}
		if hasTwin {
			r.mergeInto(twin, i)
		}
		if hasTwin || r.markedTarget != "" && files[i].URL == r.markedTarget {
			dropped = append(dropped, i)
		}
	}
	for _, i := range slices.Backward(dropped) {
		r.work.Files, r.terms = slices.Delete(r.work.Files, i, i+1), slices.Delete(r.terms, i, i+1)
	}
}

// mergeInto gives one file what only its twin says, and the stricter of their terms.
func (r *workReader) mergeInto(kept, twin int) {
	f, other := &r.work.Files[kept], &r.work.Files[twin]
	f.Description, f.Name, f.Licence = cmp.Or(f.Description, other.Description), cmp.Or(f.Name, other.Name), cmp.Or(f.Licence, other.Licence)
	terms := r.terms[kept].with(r.terms[twin])
	r.terms[kept], f.Access, f.Available = terms, terms.levelAt(r.now), terms.Until
}

// readPageFacts takes what the start page's Item says.
func (r *workReader) readPageFacts(f *facts) {
	landing := &r.work.Landing
	landing.PageIdentifier, landing.PageModified = cmp.Or(f.identifier, xmlio.Attr(f.own, "identifier")), f.modified
	landing.PageRemarks = r.allRemarks(f)
	r.readUnplaced(f.own)
}

// readUnplaced takes what Sheaf's own descriptor says of the whole work. That stands with the start page, because
// the profiles prescribe the descriptors of the top Item. Only a work with no start page has it there.
func (r *workReader) readUnplaced(own *etree.Element) {
	w := &r.work
	if target := xmlio.Attr(own, "target"); isLink(target) {
		w.Landing.Target, w.Landing.TargetType = xmlio.CleanURI(target), xmlio.Attr(own, "targetType")
		r.markedTarget = w.Landing.Target
	}
	w.NBN = cmp.Or(xmlio.Attr(own, "nbn"), w.NBN)
	if identifier := xmlio.Attr(own, "work"); identifier != "" {
		w.Identifier, w.NBN = identifier, w.Identifier
	}
}

// settleLanding leaves out a target that says no more than the start page.
func (w *Work) settleLanding() {
	if w.Landing.Target == "" || w.Landing.Target == w.StartPage {
		w.Landing.Target, w.Landing.TargetType = "", ""
	}
}

// driverPage writes the start page, which in this profile has neither an identifier nor a date.
func (o *workWriter) driverPage(w *Work, page string) {
	o.driverPart(roleStartPage, "", time.Time{})
	o.remarks(w.Landing.PageRemarks)
	o.driverUnplaced(w)
	o.link(page, htmlType, w.Landing.PageRemarks)
	o.raw("</didl:Item>\n")
}

func (o *workWriter) driverUnplaced(w *Work) {
	landing := &w.Landing
	o.ownDescriptor("identifier", landing.PageIdentifier, "changed", formatIfAny(landing.PageModified),
		"target", landing.Target, "targetType", landing.TargetType, "nbn", w.NBN)
}

func (o *workWriter) nlPage(w *Work, page string) {
	o.nlPart(roleStartPage, w.Landing.PageIdentifier)
	o.modified(w.Landing.PageModified)
	o.remarks(w.Landing.PageRemarks)
	o.nlUnplaced(w)
	o.link(page, htmlType, w.Landing.PageRemarks)
	o.raw("</didl:Item>\n")
}

// nlUnplaced keeps the identifier whose place a further URN:NBN has taken, and names a target that a reader could take for another file.
func (o *workWriter) nlUnplaced(w *Work) {
	var identifier, target, targetType string
	if w.NBN != "" {
		identifier = w.Identifier
	}
	if !mayBePage(w.Landing.TargetType) {
		target, targetType = w.Landing.Target, w.Landing.TargetType
	}
	o.ownDescriptor("work", identifier, "target", target, "targetType", targetType)
}

// mayBePage includes XML, which is how feeds label their landing page.
func mayBePage(mediaType string) bool {
	return mediaType == "" || strings.Contains(mediaType, "html") || isXMLType(mediaType)
}

const htmlType = "text/html"

func formatIfAny(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return dates.Format(t)
}
