// Package bag reads a BagIt bag as a work: one of Sheaf's own as the work that it was, and any other as one work of all its files.
package bag

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sheaf/didl"
	"sheaf/internal/bagit"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/identifier"
	"sheaf/internal/base/mediatype"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/input"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// Format is a folder with a bag's declaration.
var Format = input.Format{Name: "bag", Matches: func(f *input.File) bool { return path.Base(f.Path) == bagit.Declaration }, Read: read}

// reader takes in one bag.
type reader struct {
	*bagit.Bag
	input.Reading
	run      *input.Run
	keeper   input.Keeper
	tree     *input.Tree
	verified map[*bagit.Entry]bool
}

// read only verifies another tool's bag that holds documents, which are then read as those of any folder.
func read(run *input.Run, f *input.File) error {
	if f.Tree.IsClaimed(f.Path) { // It is payload of the bag around it.
		return nil
	}
	name := strings.TrimSuffix(f.Name, "/"+bagit.Declaration)
	opened, err := bagit.Open(f.Tree.Tree, f.Dir())
	r := &reader{Bag: opened, Reading: input.Reading{Source: name, Format: f.Format}, run: run, tree: f.Tree, verified: map[*bagit.Entry]bool{}}
	if err == nil {
		for _, e := range r.Payload {
			run.Expect(e.Size)
		}
	}
	if err == nil && r.Entry(bagit.WorkFile) == nil && slices.ContainsFunc(r.Payload, func(e *bagit.Entry) bool { return f.Tree.IsDocument(e.Path) }) {
		if err = r.verifyRest(); err == nil {
			f.Tree.ClaimBag(f.Dir(), input.TagFiles)
			return nil
		}
	}
	f.Tree.ClaimBag(f.Dir(), input.WholeBag)
	if err != nil {
		return run.Deliver(input.Refusal(name, f.Format, err))
	}
	return run.Submit(name, 64<<10, func(keeper input.Keeper) []input.Reading {
		r.keeper = keeper
		r.Verified = fmt.Sprintf("the bag's %d files have their %s checksums", len(r.Payload), strings.Join(r.Algorithms, " and "))
		readWork := r.filesAsWork
		if r.Entry(bagit.WorkFile) != nil {
			readWork = r.ownWork
		}
		err := readWork()
		if err == nil {
			err = r.verifyRest()
		}
		if err != nil {
			r.Refuse(err)
		}
		return []input.Reading{r.Reading}
	})
}

func (r *reader) verifyRest() error {
	for _, e := range r.Payload {
		if r.verified[e] {
			continue
		}
		if err := r.Verify(e, r.run.Watch); err != nil {
			return err
		}
	}
	return nil
}

// use has a function read a payload file, and verifies the file in the same pass.
func (r *reader) use(name string, read func(e *bagit.Entry, content *bufio.Reader) error) error {
	e := r.Entry(name)
	if e == nil {
		return finding.Errorf("bag-incomplete", 0, "the bag lacks %q; export it again", name)
	}
	file, err := r.tree.Open(e.Path)
	if err != nil {
		return err
	}
	defer file.Close()
	sums, check := e.Checker()
	if err := read(e, bufio.NewReader(io.TeeReader(r.run.Watch(file), sums))); err != nil {
		return err
	}
	r.verified[e] = true
	return check()
}

func (r *reader) take(name string) (kept input.Content, mediaType string, err error) {
	err = r.use(name, func(e *bagit.Entry, content *bufio.Reader) error {
		head, _ := content.Peek(content.Size())
		mediaType = mediatype.Of(head, name)
		kept, err = r.tree.Keep(r.run, r.keeper, e.Path, content)
		return err
	})
	return kept, mediaType, err
}

func (r *reader) content(name string) (all []byte, err error) {
	err = r.use(name, func(_ *bagit.Entry, content *bufio.Reader) error {
		all, err = xmlio.ReadAll(content)
		return err
	})
	return all, err
}

// bagCount matches Bag-Count as RFC 8493 2.2.2 has it, where the total may be unknown.
var bagCount = regexp.MustCompile(`(?i)^(\d{1,6})\s*(?:of|/)\s*(\d+|\?)$`)

func (r *reader) filesAsWork() error {
	var d metadata.Description
	abstract := r.Info("External-Description")
	d.Add(metadata.DCTitle, cmp.Or(r.Info("Title"), abstract, path.Base(r.Source)))
	d.Add(metadata.DCPublisher, r.Info("Source-Organization"))
	d.Add(metadata.DCIdentifier, r.Info("External-Identifier"))
	if r.Info("Title") != "" {
		d.Add(metadata.DCDescription, abstract)
	}
	w := didl.Work{Identifier: identifier.Choose(metadata.Values(d.Identifiers))}
	for _, e := range r.Payload {
		kept, mediaType, err := r.take(e.Name)
		if err != nil {
			return err
		}
		file := kept.File(strings.TrimPrefix(e.Name, "data/"), mediaType, "")
		file.Name = path.Base(e.Name)
		w.Files = append(w.Files, file)
	}
	doc := r.NewDocument(&w, nil)
	doc.Description.Values, doc.Records, doc.Package = d, metadata.Restate(nil, &d, nil), &model.Package{}
	doc.Description.Mention()
	// A folder's name is a title only for a work that has none, and the identifier only says which work it is.
	doc.Description.Fields = slices.DeleteFunc(doc.Description.Fields, func(field metadata.Field) bool {
		return field == metadata.FieldIdentifier || field == metadata.FieldTitle && r.Info("Title")+abstract == ""
	})
	doc.Fingerprint = input.Fingerprint(&didl.Work{Files: w.Files, Metadata: []didl.Metadata{{XML: asFirstRead(&d)}}})
	if count := bagCount.FindStringSubmatch(r.Info("Bag-Count")); count != nil && count[2] != "1" {
		part, _ := strconv.Atoi(count[1]) // The pattern lets only a small number through.
		for i := range doc.Files {
			doc.Files[i].Part = part
		}
		if group := cmp.Or(r.Info("Bag-Group-Identifier"), r.Info("External-Identifier")); group != "" {
			doc.Package.Key = model.Hash("bags", r.Info("Source-Organization"), group)
		}
	}
	r.Submission = &model.Submission{Content: doc}
	return nil
}

// asFirstRead returns a bag's Dublin Core in the order that the fingerprints of stored works were made from.
func asFirstRead(d *metadata.Description) string {
	dc, order := d.DC(), []metadata.Element{metadata.DCTitle, metadata.DCPublisher, metadata.DCIdentifier, metadata.DCDescription}
	slices.SortStableFunc(dc, func(a, b metadata.Value) int { return slices.Index(order, a.Element) - slices.Index(order, b.Element) })
	return dc.XML()
}
