package dspace

import (
	"github.com/beevik/etree"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/oldlink"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/input"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// item makes the reading of one exported item.
type item struct {
	input.Reading
	*folder
	keeper input.Keeper
}

// parseManifest reads the item's main file, which is kept as its original.
func (it *item) parseManifest(rootName string) (*etree.Element, error) {
	content, err := it.manifest.ReadAll(it.run)
	if err != nil {
		return nil, err
	}
	doc, err := xmlio.Parse(content)
	if err != nil {
		return nil, err
	}
	it.Original, it.Findings = &input.Original{Bytes: content}, append(it.Findings, it.repairsOf(doc)...)
	return doc.Root, checkRoot(doc, rootName)
}

func checkRoot(doc *xmlio.Document, name string) error {
	if doc.Root.Tag == name {
		return nil
	}
	return finding.Errorf("dspace-export", doc.Line(doc.Root), "it holds <%s> where DSpace writes <%s>; export the item again", doc.Root.FullTag(), name)
}

// repairsOf returns what reading a document took. What ingest repairs, a validator must not let pass.
func (it *item) repairsOf(doc *xmlio.Document) finding.List {
	if it.run.Validating {
		return doc.Repairs.AsErrors()
	}
	return doc.Repairs
}

// finish returns the reading of the object, or the refusal for an error in reading it.
func (it *item) finish(o metadata.DSpaceObject, err error) []input.Reading {
	if err == nil {
		err = it.submit(&o)
	}
	if err != nil {
		it.Refuse(err)
	}
	if it.Refused() || it.run.Validating {
		it.Submission, it.Original = nil, nil
	}
	return []input.Reading{it.Reading}
}

func (it *item) submit(o *metadata.DSpaceObject) error {
	content := it.setAsideAllButContent(o)
	doc := it.MovedDocument(o.Description, o.Unplaced)
	doc.Modified, _ = dates.Parse(o.Modified)
	doc.Sets = it.manifest.Tree.Sets.Lineage(specsOf(collectionPrefix, o.Parents))
	it.Summary.Files = len(content)
	for _, b := range content {
		it.Summary.Bytes += it.sizeOf(&b)
	}
	if len(content) == 0 && o.IsOtherEntity() {
		return finding.Errorf("no-work", 0, "the item stands for a %s, which is no work; leave it out of the export", o.Entity)
	}
	move := &model.Move{Standing: it.standingOf(o), Former: model.Former{Item: oldlink.Handle(o.Handle), Site: o.Site, Accessioned: o.Accessioned}}
	if o.UUID != "" {
		move.Former.Aliases = []oldlink.Key{oldlink.Item(o.UUID)}
	}
	if move.Standing != model.Unreviewed {
		if err := it.addFiles(doc, content); err != nil {
			return err
		}
	}
	if o.Handle == "" {
		doc.Fingerprint = fingerprint(doc, &o.Description)
	}
	for _, name := range it.unnamed() {
		it.Findings.Warnf("lost-part", 0, "%s is left out, because the item does not list it; add it with sheaf edit --add-file", name)
	}
	it.Submission = &model.Submission{Claim: model.Claim{Move: move}, Content: doc}
	return nil
}

// standingOf takes an item whose page the old site kept from the public for a withdrawn one, because every page here is public.
func (it *item) standingOf(o *metadata.DSpaceObject) model.Standing {
	start, _ := dates.Parse(o.EmbargoEnd)
	switch {
	case o.Unreviewed:
		return model.Unreviewed
	case o.Withdrawn:
		return model.Withdrawn
	case o.Access != "" && o.Access != metadata.LevelOpen || start.After(it.run.Now):
		it.Findings.Warnf("dspace-private", 0, "DSpace did not show the item's page to the public, so it is kept as a deleted work; sheaf edit --revive publishes it")
		return model.Withdrawn
	}
	return model.Published
}

func fingerprint(doc *model.Document, d *metadata.Description) string {
	w := didl.Work{Identifier: doc.Identifier, Metadata: []didl.Metadata{{XML: d.DC().XML()}}}
	for i := range doc.Files {
		w.Files = append(w.Files, doc.Files[i].Served())
	}
	return input.Fingerprint(&w)
}
