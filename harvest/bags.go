package harvest

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"sheaf/didl"
	"sheaf/internal/bagit"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata"
	"sheaf/store"
)

// bagReader takes in one bag.
type bagReader struct {
	*pipeline
	*bagit.Bag
	in    *input
	blobs map[*bagit.Entry]store.Blob
}

// bag takes one of Sheaf's own bags as the work that it was. Any other is verified,
// and then read as a folder if it holds documents, or else is one work of all its files.
func (p *pipeline) bag(in *input) error {
	if in.shelf.isClaimed(in.path) { // it is payload of the bag around it
		return nil
	}
	name := strings.TrimSuffix(in.name, "/"+bagit.Declaration)
	opened, err := bagit.Open(in.shelf.Tree, in.dir())
	b := &bagReader{p, opened, in, map[*bagit.Entry]store.Blob{}}
	if err == nil && b.Entry(bagit.WorkFile) == nil && slices.ContainsFunc(b.Payload, b.isDocument) {
		if err = b.verify(); err == nil {
			in.shelf.bags.Store(in.dir(), claimsTags)
			return nil
		}
	}
	if in.shelf.bags.Store(in.dir(), claimsAll); err != nil {
		return p.deliver(refusal(name, "bag", describePathError(err)))
	}
	return p.submit(name, 64<<10, func() []*arrival {
		a := &arrival{Result: Result{Source: name, Format: "bag"}}
		if err := b.read(a); err != nil {
			a.refuse(describePathError(err))
		}
		return []*arrival{a}
	})
}

func (b *bagReader) isDocument(e *bagit.Entry) bool {
	in := b.detect(b.in.shelf, e.Path)
	return in.format.read != nil && !in.format.guessed
}

func (b *bagReader) verify() error {
	for _, e := range b.Payload {
		b.in.shelf.expect(e.Size)
		if err := b.Verify(e, b.watch); err != nil {
			return err
		}
	}
	return nil
}

func (b *bagReader) read(a *arrival) (err error) {
	for _, e := range b.Payload {
		b.in.shelf.expect(e.Size)
	}
	a.verified = fmt.Sprintf("the bag's %d files have their %s checksums", len(b.Payload), strings.Join(b.Algorithms, " and "))
	if b.Entry(bagit.WorkFile) != nil {
		err = b.ownWork(a)
	} else {
		err = b.filesAsWork(a)
	}
	for _, e := range b.Payload {
		if _, staged := b.blobs[e]; !staged && err == nil {
			err = b.Verify(e, b.watch)
		}
	}
	if err == nil && !a.deleted && !b.validating() {
		a.complete(&b.opts)
	}
	return err
}

// take stages a payload file, and verifies it in the same pass.
func (b *bagReader) take(a *arrival, name string) (blob store.Blob, mediaType string, err error) {
	e := b.Entry(name)
	if e == nil {
		return blob, "", finding.Errorf("bag-incomplete", 0, "the bag lacks %q; export it again", name)
	}
	file, err := b.in.shelf.Open(e.Path)
	if err != nil {
		return blob, "", err
	}
	defer file.Close()
	content := bufio.NewReader(b.watch(file))
	head, _ := content.Peek(content.Size())
	mediaType = mediaTypeOf(head, name)
	sums, check := e.Checker()
	if blob, err = b.stageFile(b.in.shelf, e.Path, content, sums); err == nil {
		err = check()
	}
	b.blobs[e], a.blobs = blob, append(a.blobs, blob)
	return blob, mediaType, err
}

func (b *bagReader) content(name string) ([]byte, error) {
	e := b.Entry(name)
	if e == nil {
		return nil, finding.Errorf("bag-incomplete", 0, "the bag lacks %q; export it again", name)
	}
	file, err := b.in.shelf.Open(e.Path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	sums, check := e.Checker()
	content, err := xmlio.ReadAll(io.TeeReader(file, sums))
	return content, cmp.Or(err, check())
}

func (b *bagReader) filesAsWork(a *arrival) (err error) {
	var dc metadata.DC
	description := b.Info("External-Description")
	dc.Add(metadata.Title, cmp.Or(b.Info("Title"), description, path.Base(a.Source)))
	dc.Add(metadata.Publisher, b.Info("Source-Organization"))
	dc.Add(metadata.Identifier, b.Info("External-Identifier"))
	if b.Info("Title") != "" {
		dc.Add(metadata.Description, description)
	}
	a.work = didl.Work{Identifier: identifier.Choose(dc.All(metadata.Identifier)), Metadata: []didl.Metadata{{XML: dc.XML()}}}
	for _, e := range b.Payload {
		blob, mediaType, err := b.take(a, e.Name)
		if err != nil {
			return err
		}
		a.work.Files = append(a.work.Files, didl.File{Path: strings.TrimPrefix(e.Name, "data/"), Name: path.Base(e.Name), MediaType: mediaType, SHA256: blob.SHA256, Size: blob.Size})
	}
	return nil
}

func (b *bagReader) ownWork(a *arrival) error {
	var about bagit.Work
	content, err := b.content(bagit.WorkFile)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(content, &about); err != nil || about.Key == "" {
		return finding.Errorf("bag-work", 0, "%s is not as Sheaf writes it (%v); export the bag again", bagit.WorkFile, cmp.Or(err, io.ErrUnexpectedEOF))
	}
	a.recall(about)
	if a.deleted {
		return nil
	}
	if a.work, err = b.didlWork(len(about.Files)); err != nil {
		return err
	}
	for i, known := range about.Files {
		f := &a.work.Files[i]
		f.URL = cmp.Or(f.URL, xmlio.CleanURI(known.URL))
		if level, ok := didl.ParseAccess(string(known.Access)); ok {
			f.Access = level
		}
		if f.Path = strings.TrimPrefix(f.Path, "files/"); f.Path == "" {
			continue
		}
		if blob, _, err := b.take(a, bagit.FilesDir+f.Path); err != nil || blob.SHA256 != f.SHA256 {
			return cmp.Or(err, error(finding.Errorf("checksum-mismatch", 0, "%q does not have the checksum that the DIDL states; get a good copy", f.Path)))
		}
	}
	for _, asset := range about.Assets {
		blob, _, err := b.take(a, bagit.FilesDir+asset.Path)
		if a.assets = append(a.assets, store.Asset{Path: asset.Path, MediaType: asset.MediaType, Blob: blob}); err != nil {
			return err
		}
	}
	return b.original(a, about.Original)
}

func (b *bagReader) didlWork(files int) (didl.Work, error) {
	content, err := b.content(bagit.DIDLFile)
	if err != nil {
		return didl.Work{}, err
	}
	doc, err := xmlio.Parse(content)
	if err != nil {
		return didl.Work{}, fmt.Errorf("%s: %w", bagit.DIDLFile, err)
	}
	for _, found := range didl.Find(doc.Root, doc.Line) {
		if works := found.Works(b.now); len(works) == 1 && len(works[0].Work.Files) == files && !finding.List(works[0].Findings).Failed() {
			return works[0].Work, nil
		}
	}
	return didl.Work{}, finding.Errorf("bag-work", 0, "%s is not the work that %s describes; export the bag again", bagit.DIDLFile, bagit.WorkFile)
}

func (b *bagReader) original(a *arrival, name string) error {
	if name == "" {
		return nil
	}
	if e := b.Entry(bagit.OriginalDir + name); e == nil || e.Size > maxInlineDocument {
		blob, _, err := b.take(a, bagit.OriginalDir+name)
		a.document = store.FileDocument(blob)
		return err
	}
	content, err := b.content(bagit.OriginalDir + name)
	a.document = store.NewDocument(content)
	return err
}

// recall takes over what the exporting repository knew. It is input like any other, so what is served is made safe again.
func (a *arrival) recall(about bagit.Work) {
	a.source, a.key, a.deleted, a.storedFormat = about.Source, about.Key, about.Deleted, about.Format
	a.exported = store.Moment{Saved: about.Saved.UTC().Truncate(time.Second), Version: about.Version}
	if id, err := uuid.Parse(about.UUID); err == nil {
		a.uuid = id.String()
	}
	for _, set := range about.Sets {
		a.sets = append(a.sets, store.Set{Spec: SetOf(set.Spec).Spec, Name: set.Name})
	}
	a.decided, a.origin, a.saved = store.Decisions(about.Decided), store.Origin(about.Origin), true
	a.decided.Access, _ = didl.ParseAccess(string(a.decided.Access))
	o := &a.origin
	o.BaseURL, o.Identifier, o.Namespace, o.Earlier = xmlio.CleanURI(o.BaseURL), xmlio.CleanURI(o.Identifier), xmlio.CleanURI(o.Namespace), ""
	if record, err := xmlio.ParseString("<record><about><provenance>" + about.Origin.Earlier + "</provenance></about></record>"); err == nil {
		o.Earlier = earlierOrigins(record.Root)
	}
}
