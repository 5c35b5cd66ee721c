// Package pkl reads a cinema package from its packing list: SMPTE 429-8,
// Interop or IMF. It finds the assets through the asset map, checks each one's
// size and hash in the pass that keeps it, and verifies the signature.
//
// Clause numbers in comments are those of SMPTE 429-8.
package pkl

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"fmt"
	"path"
	"strings"
	"time"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/input/pack"
	"sheaf/internal/metadata"
	"sheaf/internal/metadata/inventory"
	"sheaf/internal/model"
)

// Options says how strict to be.
type Options struct {
	AllowIncomplete bool
	Now             time.Time // to tell whether a certificate has expired
}

type reader struct {
	pack.Package
	Options
	src    pack.Source
	doc    *xmlio.Document
	assets []*asset
	root   string // the package's folder, which its files' paths start from

	title, kind string // of its first composition
	languages   []string
}

// Read describes the package whose list is the file name with the given content.
// What is wrong with the package is in its findings; the error is for a failure to read or keep a file.
func Read(src pack.Source, name string, content []byte, opts Options) (*pack.Package, error) {
	doc, err := xmlio.Parse(content)
	if err != nil {
		return nil, err
	}
	r := &reader{Options: opts, src: src, doc: doc, root: path.Dir(name)}
	r.Findings, r.Identifier = doc.Repairs, strings.ToLower(xmlio.Text(doc.Root, "Id"))
	r.Facts = inventory.Facts{Kind: "pkl", Standard: standards[xmlio.Namespace(doc.Root)]}
	if r.Facts.Standard == "" {
		r.Findings.Warnf("pkl-namespace", doc.Line(doc.Root), "the namespace %q is not that of Interop, SMPTE 429-8 or IMF", xmlio.Namespace(doc.Root))
	}
	r.checkElements(doc.Root, listElements)
	r.readAssets()
	sound := !r.Findings.Failed()
	r.checkSignature()
	mapped, assetMap := r.readAssetMap()
	if original := r.originalOf(name, content, mapped); original != "" {
		return nil, finding.Errorf("unknown-format", 0, "it is a spare copy of the packing list %s; give that one", original)
	}
	companions := r.locateAssets(path.Dir(name), mapped, assetMap)
	if len(r.assets) > model.MaxFiles {
		r.Findings.Errorf("limit-files", 0, "it lists %d assets, more than the limit of 100,000 files in a work", len(r.assets))
	}
	for _, a := range r.assets {
		// Hashing goes on after a bad asset, so that one run names them all.
		if err := r.verify(a, sound && len(r.assets) <= model.MaxFiles); err != nil {
			return nil, err
		}
	}
	kept, err := src.Add(bytes.NewReader(content))
	if err != nil {
		return nil, err
	}
	r.addFile(kept, name, "text/xml", r.Identifier, "Packing list")
	for _, c := range companions {
		if kept, err = src.Take(c.path); err != nil {
			return nil, err
		}
		r.addFile(kept, c.path, "text/xml", c.id, c.annotation)
	}
	r.readCompositions()
	r.describe()
	return &r.Package, nil
}

func (r *reader) relative(name string) string { return strings.TrimPrefix(name, r.root+"/") }

func (r *reader) addFile(content pack.Content, name, mediaType, id, description string) {
	file := content.File(r.relative(name), mediaType, description)
	file.Identifier = id
	r.Files = append(r.Files, file)
}

func (r *reader) verify(a *asset, worthReading bool) error {
	r.Facts.Assets = append(r.Facts.Assets, inventory.Asset{ID: a.id, Path: r.relative(a.path), Type: a.mediaType, Size: a.size, Hash: a.hash, Verified: "missing"})
	if a.path == "" || !worthReading {
		return nil
	}
	fact := &r.Facts.Assets[len(r.Facts.Assets)-1]
	_, size, err := r.src.Locate(".", a.path)
	sum, content := a.algorithm.New(), pack.Content{Size: size}
	if err == nil && size == a.size {
		content, err = r.src.Take(a.path, sum)
	}
	switch found := base64.StdEncoding.EncodeToString(sum.Sum(nil)); {
	case err != nil:
		return fmt.Errorf("asset %s: %w", a, err)
	case content.Size != a.size:
		r.Findings.Errorf("pkl-size", a.line, "the asset %s has %d bytes and the list says %d; copy it again", a, content.Size, a.size)
	case a.hash == "":
		fact.Verified = "size"
	case found != a.hash:
		r.Findings.Errorf("pkl-hash", a.line, "the asset %s has the hash %s and the list says %s; copy it again", a, found, a.hash)
	default:
		fact.Verified = "size and hash"
	}
	r.addFile(content, a.path, a.mediaType, a.id, a.annotation)
	return nil
}

func (r *reader) describe() {
	list, d := r.doc.Root, &r.Description
	annotation := xmlio.Child(list, "AnnotationText")
	d.AddIn(xmlio.Attr(annotation, "language"), metadata.DCTitle, xmlio.OneLine(xmlio.Text(annotation)))
	if d.MainTitle().Text != r.title {
		d.Add(metadata.DCTitle, r.title)
	}
	d.Add(metadata.DCCreator, xmlio.Text(list, "Issuer"))
	r.Modified = xmlio.Text(list, "IssueDate")
	day, _, _ := strings.Cut(r.Modified, "T")
	d.Add(metadata.DCDate, day)
	d.Add(metadata.DCType, metadata.Semantics+"other", "MovingImage", r.kind)
	kind := "Digital cinema package (" + cmp.Or(r.Facts.Standard, "unknown standard") + ")"
	if r.Facts.Standard == imf {
		kind = "Interoperable master package (IMF)"
	}
	if tool := xmlio.Text(list, "Creator"); tool != "" { // 5.6: mostly the software, and no author
		d.Add(metadata.DCDescription, kind+", made with "+tool+".")
	}
	d.Add(metadata.DCFormat, kind)
	d.Add(metadata.DCLanguage, r.languages...)
	d.Add(metadata.DCRelation, strings.ToLower(xmlio.Text(list, "IconId")))
	if len(r.Facts.Missing) > 0 {
		d.Add(metadata.DCDescription, "Incomplete. Missing: "+strings.Join(r.Facts.Missing, "; ")+".")
	}
	if len(r.Facts.Lacks) > 0 {
		d.Add(metadata.DCDescription, "A version file, which needs assets of another package: "+strings.Join(r.Facts.Lacks, ", ")+".")
	}
	if group := strings.ToLower(xmlio.Text(list, "GroupId")); group != "" {
		r.SetSpec, r.SetName = "group:"+strings.TrimPrefix(group, "urn:uuid:"), "Cinema package group "+group
	}
}
