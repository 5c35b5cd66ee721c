package mss

import (
	"fmt"
	"slices"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata"
)

// slideTitles matches each Content of the collection to its slide by item, or else by order (6.5.1).
func (r *reader) slideTitles() map[int]string {
	titles := map[int]string{}
	for i, content := range slices.Collect(xmlio.Children(r.collection(), "Content")) {
		if located := r.slideAt(xmlio.Text(content, "Image", "MediaInformation", "MediaProfile", "MediaInstance", "MediaLocator")); located >= 0 {
			i = located
		}
		titles[i] = xmlio.OneLine(xmlio.Text(content, "Image", "CreationInformation", "Creation", "Title"))
	}
	return titles
}

func (r *reader) collection() *etree.Element {
	if r.slides.mpeg7 == nil {
		return nil
	}
	return xmlio.Child(r.slides.mpeg7.Root, "DescriptionUnit")
}

func (r *reader) describe() {
	collection, d := r.collection(), &r.Description
	d.Add(metadata.DCTitle, xmlio.Attr(collection, "name"))
	sources := []*etree.Element{xmlio.Child(collection, "CreationInformation")} // not the single slides'
	if r.audio.mpeg7 != nil {
		sources = append(sources, r.audio.mpeg7.Root)
	}
	for _, source := range sources {
		if source == nil {
			continue
		}
		d.Extend(new(metadata.FromMPEG7(source)))
	}
	for annotation := range xmlio.Children(collection, "TextAnnotation") {
		d.Add(metadata.DCDescription, xmlio.Text(annotation, "FreeTextAnnotation"))
		for keyword := range xmlio.Children(xmlio.Child(annotation, "KeywordAnnotation"), "Keyword") {
			d.Add(metadata.DCSubject, xmlio.Text(keyword))
		}
	}
	d.Add(metadata.DCType, metadata.Semantics+"other", "MovingImage", "Musical slide show")
	if slides := r.Facts.Slides; len(slides) > 0 {
		d.Add(metadata.DCFormat, "video/mp4", fmt.Sprintf("%d slides, %.0f seconds", len(slides), slides[len(slides)-1].End))
		d.Technical.Seconds = slides[len(slides)-1].End
	}
	for _, protected := range r.Facts.Protected {
		d.Add(metadata.DCRights, fmt.Sprintf("Protected with %s: %s", protected.Tool, protected.What))
		d.Technical.Encryption = protected.Tool
	}
	for _, t := range []*track{r.slides, r.audio} {
		if t.mpeg7 != nil {
			r.Records = append(r.Records, xmlio.Extract(t.mpeg7.Root))
		}
	}
}
