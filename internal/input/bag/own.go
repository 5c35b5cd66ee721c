package bag

import (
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
	"sheaf/internal/base/tree"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/input"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
	"sheaf/internal/upgrade"
)

// maxOriginalInMemory is the size above which a bag's original document goes straight to the keeper.
const maxOriginalInMemory = 1 << 20

// ownWork reads a bag that a Sheaf wrote. It is input like any other, so all that will be served is made safe again.
func (r *reader) ownWork() error {
	var about bagit.Work
	content, err := r.content(bagit.WorkFile)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(content, &about); err != nil || about.Key == "" {
		return notAsWritten(cmp.Or(err, io.ErrUnexpectedEOF))
	}
	export := &model.Export{
		Source: about.Source, Key: about.Key, Origin: safeOrigin(about.Origin),
		Moment: model.Moment{Saved: wholeSeconds(about.Saved), Version: about.Version},
	}
	for _, set := range about.Sets {
		export.Sets = append(export.Sets, model.Set{Spec: model.SetOf(set.Spec).Spec, Name: set.Name})
	}
	r.Submission = &model.Submission{Content: export}
	if id, err := uuid.Parse(about.UUID); err == nil {
		r.Submission.Claim.UUID = id.String()
	}
	export.Format = about.Format
	if about.Deleted {
		export.State, export.Former = model.DeletedAtSource, safeFormer(about.Former)
		if about.DeletedHere {
			export.State = model.Deleted
		}
		return nil
	}
	contents, err := r.takeServed(&about, export)
	if err != nil {
		return err
	}
	if err := r.takeOriginal(about.Original); err != nil {
		return err
	}
	if about.Basis == nil {
		export.Basis = r.basisOfReleasedBag(&about, export, contents)
		return nil
	}
	export.Basis, err = r.safeBasis(about.Basis, contents)
	return err
}

func notAsWritten(cause error) error {
	return finding.Errorf("bag-work", 0, "%s is not as Sheaf writes it (%v); export the bag again", bagit.WorkFile, cause)
}

func wholeSeconds(t time.Time) time.Time { return t.UTC().Truncate(time.Second) }

func safeOrigin(o model.Origin) model.Origin {
	record, err := xmlio.ParseString("<record><about><provenance>" + o.Earlier + "</provenance></about></record>")
	o.BaseURL, o.Identifier, o.Namespace, o.Earlier = xmlio.CleanURI(o.BaseURL), xmlio.CleanURI(o.Identifier), xmlio.CleanURI(o.Namespace), ""
	o.Datestamp, o.Harvested, o.Latest = wholeSeconds(o.Datestamp), wholeSeconds(o.Harvested), wholeSeconds(o.Latest)
	if err == nil {
		o.Earlier = metadata.EarlierOrigins(record.Root)
	}
	return o
}

// takeServed reads the work as it was served, and keeps its files. It returns the assets among them.
func (r *reader) takeServed(about *bagit.Work, export *model.Export) (contents keptContents, err error) {
	if export.Served, err = r.didlWork(len(about.Files)); err != nil {
		return contents, err
	}
	contents.sizes = map[string]int64{}
	for i, known := range about.Files {
		f := &export.Served.Files[i]
		f.URL, f.Path = cmp.Or(f.URL, xmlio.CleanURI(known.URL)), strings.TrimPrefix(f.Path, "files/")
		if level, ok := didl.ParseAccess(string(known.Access)); ok {
			f.Access = level
		}
		if f.Path == "" {
			continue
		}
		kept, _, err := r.take(bagit.FilesDir + f.Path)
		if err != nil {
			return contents, err
		}
		if kept.SHA256 != f.SHA256 {
			return contents, finding.Errorf("checksum-mismatch", 0, "%q does not have the checksum that the DIDL states; get a good copy", f.Path)
		}
		contents.sizes[kept.SHA256] = kept.Size
	}
	for _, asset := range about.Assets {
		kept, _, err := r.take(bagit.FilesDir + asset.Path)
		if err != nil {
			return contents, err
		}
		contents.sizes[kept.SHA256] = kept.Size
		contents.assets = append(contents.assets, model.Asset{Path: asset.Path, MediaType: asset.MediaType, SHA256: kept.SHA256, Size: kept.Size})
	}
	return contents, nil
}

// keptContents is the content that a bag has brought.
type keptContents struct {
	sizes  map[string]int64 // by SHA-256
	assets []model.Asset
}

func (r *reader) didlWork(files int) (didl.Work, error) {
	content, err := r.content(bagit.DIDLFile)
	if err != nil {
		return didl.Work{}, err
	}
	doc, err := xmlio.Parse(content)
	if err != nil {
		return didl.Work{}, fmt.Errorf("%s: %w", bagit.DIDLFile, err)
	}
	for _, found := range didl.Find(doc.Root, doc.Line) {
		if works := found.Works(r.run.Now); len(works) == 1 && len(works[0].Work.Files) == files && !finding.List(works[0].Findings).Failed() {
			return works[0].Work, nil
		}
	}
	return didl.Work{}, finding.Errorf("bag-work", 0, "%s is not the work that %s describes; export the bag again", bagit.DIDLFile, bagit.WorkFile)
}

// basisOfReleasedBag works out the statement and the edits of a bag that has only the work as it was served.
func (r *reader) basisOfReleasedBag(about *bagit.Work, export *model.Export, contents keptContents) *model.Basis {
	version := upgrade.Version{Number: about.Version, Saved: export.Moment.Saved, Format: about.Format, Work: export.Served, Decided: about.Decided}
	version.Work.Metadata, version.FirstDocument = nil, r.originalXML(about.Original)
	_, records := metadata.Read(input.RecordsOf(&export.Served))
	for _, record := range records {
		version.Work.Metadata = append(version.Work.Metadata, didl.Metadata{Identifier: record.Identifier, Modified: record.Modified, Namespace: record.Namespace, XML: record.XML, URL: record.URL})
	}
	for _, set := range export.Sets {
		version.Sets = append(version.Sets, set.Spec)
	}
	version.Decided.Access, _ = didl.ParseAccess(string(about.Decided.Access))
	version.Decided.Embargo = wholeSeconds(about.Decided.Embargo)
	history := upgrade.History{UUID: about.UUID, Source: about.Source, Key: about.Key, Versions: []upgrade.Version{version}, Assets: contents.assets}
	basis := history.Basis()
	if len(basis.Access.Dropped) > 0 {
		r.Findings.Warnf("access-kept", 0, "the bag's document has XML that is not open, which the bag has as metadata; Sheaf leaves out what it recognises, and ingesting that document again makes it a file")
	}
	return basis
}

// safeBasis checks what a bag says of its statement and edits, and keeps the content that they need and do not serve.
func (r *reader) safeBasis(b *model.Basis, contents keptContents) (*model.Basis, error) {
	for _, needed := range b.Contents() {
		if !tree.Inside(needed.Path) || needed.Path != path.Clean(needed.Path) {
			return nil, notAsWritten(fmt.Errorf("the path %q leads outside the work", needed.Path))
		}
		if _, served := contents.sizes[needed.SHA256]; !served {
			kept, _, err := r.take(bagit.HeldDir + needed.SHA256)
			if err != nil {
				return nil, err
			}
			contents.sizes[kept.SHA256] = kept.Size
		}
		if size, known := contents.sizes[needed.SHA256]; !known || size != needed.Size {
			return nil, finding.Errorf("checksum-mismatch", 0, "%q is not the file that %s states; get a good copy", needed.Path, bagit.WorkFile)
		}
	}
	s := &b.Statement
	b.Former = safeFormer(b.Former)
	s.Records, s.Made.Saved = safeRecords(s.Records, &s.Description), wholeSeconds(s.Made.Saved)
	if edit := b.Edits.Metadata; edit != nil {
		edit.Records = safeRecords(edit.Records, &edit.Description)
	}
	s.StartPage, s.Modified, s.Responded = xmlio.CleanURI(s.StartPage), wholeSeconds(s.Modified), wholeSeconds(s.Responded)
	s.Landing.Target, s.Landing.PageModified = xmlio.CleanURI(s.Landing.Target), wholeSeconds(s.Landing.PageModified)
	s.Landing.PageRemarks = s.Landing.PageRemarks.Checked()
	for i, spec := range s.Sets {
		s.Sets[i] = model.SetOf(spec).Spec
	}
	for i, edit := range b.Edits.Sets {
		b.Edits.Sets[i].Spec = model.SetOf(edit.Spec).Spec
	}
	if edit := b.Edits.StartPage; edit != nil {
		edit.Value = xmlio.CleanURI(edit.Value)
	}
	for _, edit := range b.Edits.Fields {
		if field, known := metadata.FieldNamed(string(edit.Field)); !known || field != edit.Field {
			return nil, notAsWritten(fmt.Errorf("there is no field %q", edit.Field))
		}
	}
	terms := []*didl.Terms{&b.Edits.Access.Terms, &b.Access.Strictest}
	for _, f := range b.AllFiles() {
		f.URL, f.Modified, f.Remarks = xmlio.CleanURI(f.URL), wholeSeconds(f.Modified), f.Remarks.Checked()
		terms = append(terms, &f.Stated, &f.Terms, &f.Former.Said)
	}
	for i := range b.Edits.Files {
		terms = append(terms, &b.Edits.Files[i].Terms, &b.Edits.Files[i].Inherited)
	}
	for _, t := range terms {
		t.Until = wholeSeconds(t.Until)
		if !slices.Contains([]didl.Access{"", didl.Open, didl.Restricted, didl.Closed}, t.Level) {
			return nil, notAsWritten(fmt.Errorf("there is no access level %q", t.Level))
		}
	}
	return b, nil
}

// safeRecords reads a bag's records as those of any source, and derives the rest again.
func safeRecords(given []metadata.Record, d *metadata.Description) []metadata.Record {
	if len(given) == 0 {
		return nil
	}
	_, records := metadata.Read(metadata.Own(given))
	records = metadata.Restate(metadata.Own(records), d, nil)
	for i := range records {
		records[i].URL, records[i].Modified = xmlio.CleanURI(records[i].URL), wholeSeconds(records[i].Modified)
		records[i].Remarks = string(didl.Remarks(records[i].Remarks).Checked())
	}
	return records
}

// originalXML returns nothing for an original that is too large to be a document.
func (r *reader) originalXML(name string) []byte {
	if r.Original == nil {
		return nil
	}
	if r.Original.Bytes != nil {
		return r.Original.Bytes
	}
	content, _ := r.content(bagit.OriginalDir + name) // Any other fault has shown when it was kept.
	return content
}

func (r *reader) takeOriginal(name string) (err error) {
	if name == "" {
		return nil
	}
	r.Original = &input.Original{}
	if e := r.Entry(bagit.OriginalDir + name); e == nil || e.Size > maxOriginalInMemory {
		r.Original.Kept, _, err = r.take(bagit.OriginalDir + name)
	} else {
		r.Original.Bytes, err = r.content(bagit.OriginalDir + name)
	}
	return err
}

// safeFormer makes an old OAI identifier fit for a header.
func safeFormer(former *model.Former) *model.Former {
	if former != nil {
		former.OAI = xmlio.CleanURI(former.OAI)
	}
	return former
}
