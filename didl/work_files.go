package didl

import (
	"cmp"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

func (r *workReader) file(at *etree.Element, resources []*etree.Element, f *facts) {
	for _, level := range r.alternative(at) {
		f.texts = append(f.texts, phrase{text: level})
	}
	file := File{
		Identifier: f.identifier, Modified: f.modified, Name: f.name, Version: f.version, Licence: f.licence,
		Description: joinPhrases(f.texts), Size: f.size, SHA256: f.sha256, MD5: f.md5, URL: linkOf(at),
		Remarks: r.fileRemarks(f),
	}
	unusable := ""
	for _, resource := range resources { // they are all the same file
		ref := xmlio.Attr(resource, "ref")
		file.MediaType = cmp.Or(file.MediaType, mediaTypeOf(resource))
		file.Name = cmp.Or(file.Name, xmlio.Attr(resource, "filename"), attr(resource, "localPath"))
		file.MD5 = cmp.Or(file.MD5, strings.ToLower(xmlio.Attr(resource, "md5_checksum")))
		if other := relativePath(ref); file.Path == "" || other != "" && !r.isBeside(file.Path) && r.isBeside(other) {
			file.Path = other
		}
		unusable = cmp.Or(unusable, ref)
		if isLink(ref) {
			file.URL = cmp.Or(file.URL, xmlio.CleanURI(ref))
		}
		if file.Data != nil || file.URL != "" && isBareURL(xmlio.Text(resource)) {
			continue
		}
		var err error
		if file.Data, err = inlineData(resource); err != nil {
			r.findings.Errorf("bad-inline-file", r.lineOf(resource), "the inline file cannot be decoded: %v; export the document again", err)
			return
		}
	}
	if file.URL == "" && file.Path == "" && file.Data == nil {
		r.findings.Warnf("file-missing", r.lineOf(at), "the reference %q is neither a URL nor a file beside the document, so no link is served", unusable)
		return
	}
	terms := r.termsOf(f)
	file.Access, file.Available = terms.levelAt(r.now), terms.Until
	r.work.Files, r.terms = append(r.work.Files, file), append(r.terms, terms)
}

func (r *workReader) isBeside(name string) bool {
	if r.files == nil {
		return false
	}
	_, err := fs.Stat(r.files, path.Join(path.Dir(r.path), name))
	return err == nil
}

// alternative says in words under which selections an element is part of its Item, outermost first.
func (r *workReader) alternative(e *etree.Element) (levels []string) {
	for ; e != nil && e != r.e; e = e.Parent() {
		var options []string
		for condition := range xmlio.Children(e, "Condition") {
			var terms []string
			for _, test := range [][2]string{{"require", ""}, {"except", "not "}} {
				for _, id := range words(condition, test[0]) {
					if selection := r.selections()[id]; selection != nil {
						id = label(selection)
					}
					terms = append(terms, test[1]+id)
				}
			}
			options = append(options, strings.Join(terms, " and "))
		}
		if text := strings.Join(options, " or "); text != "" {
			levels = slices.Insert(levels, 0, text)
		}
	}
	return levels
}

// descriptorContent keeps what a descriptor holds besides facts, such as a thumbnail.
func (r *workReader) descriptorContent(e *etree.Element) {
	f := r.factsOf(e)
	for outer := e.Parent(); outer != r.e && outer != nil && f.access == nil && f.available == nil; outer = outer.Parent() {
		probe := workReader{Document: r.Document}
		around := probe.factsOf(outer)
		f.access, f.available = around.access, around.available
	}
	switch ref := xmlio.Attr(e, "ref"); {
	case e.Tag == "Component":
		r.component(e, f)
	case isLink(ref) && isXMLType(xmlio.Attr(e, "mimeType")):
		r.work.Metadata = append(r.work.Metadata, Metadata{URL: xmlio.CleanURI(ref)})
	default:
		r.file(e, []*etree.Element{e}, f)
	}
}
