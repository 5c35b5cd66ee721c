package harvest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/mediatype"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/input"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
	"sheaf/store"
)

// Correction is what an operator changes in a stored work, besides what [Options] says of
// access, embargo, sets and reviving. docs/changing.md lists the fields and how values are written.
type Correction struct {
	// Revert is the number of a version to go back to, before all else.
	Revert int
	// Reset names the fields whose edits are dropped, so that the source's word holds again.
	Reset []string
	// Fields are the new values. A field with none is cleared.
	Fields []FieldValues
	// MintNBN gives a work that has no URN:NBN one under Options.NBNPrefix, besides its persistent identifier.
	MintNBN bool

	AddFiles    []NewFile
	RemoveFiles []string
	// Files, if any, are the only files that access, embargo, licence, version, description and Reset are about.
	// If it is empty and files are added, they are about those.
	Files []string
}

// FieldValues gives one field its values.
type FieldValues struct {
	Field  string
	Values []string
}

// NewFile is a file to add to a work. It takes the place of one with the same name.
type NewFile struct {
	// Name is a URL to link to. Otherwise it is the name of Content, or if that is nil a path on disk.
	Name    string
	Content io.Reader
}

// Edit changes the work that id names, and reports it as an ingest would. What it sets outlasts what the
// work's source says later. It returns a [*CorrectionError] if it is asked for something that cannot be.
func Edit(ctx context.Context, st *store.Store, id string, correction Correction, opts Options) error {
	s := &model.Submission{Request: opts.request()}
	if err := correction.addTo(&s.Request); err != nil {
		return &CorrectionError{err}
	}
	opts.ID = ""
	reading := input.Reading{Source: id, Format: "edit", Submission: s}
	if err := st.View(ctx, func(tx *store.Tx) error { return correction.resolve(tx, id, &reading) }); err != nil {
		return err
	}
	return run(ctx, st, opts, func(p *pipeline) error {
		f := feed{pipeline: p}
		return f.Submit(id, 0, func(keeper input.Keeper) []input.Reading {
			hosting := &input.Hosting{Run: f.run(), Keeper: keeper, Reading: &reading}
			for i, file := range correction.AddFiles {
				switch {
				case reading.Refused():
				case file.Content == nil:
					s.Request.Add = append(s.Request.Add, hostNamed(hosting, []string{file.Name})...)
				default:
					hosted, err := hosting.HostAs(mediatype.FileName(file.Name, "", i), file.Content)
					s.Request.Add = append(s.Request.Add, hosted)
					if err != nil {
						reading.Refuse(err)
					}
				}
			}
			return []input.Reading{reading}
		})
	})
}

// CorrectionError says why a [Correction] cannot be made to any work.
type CorrectionError struct{ Err error }

func (e *CorrectionError) Error() string { return e.Err.Error() }
func (e *CorrectionError) Unwrap() error { return e.Err }

// resolve finds the work and the version that a correction is about, or refuses it.
func (c *Correction) resolve(tx *store.Tx, id string, reading *input.Reading) error {
	r, err := findToEdit(tx, id, reading.Submission.Request.Revive)
	if refusal := noSuchWork(id, err); refusal != nil {
		reading.Refuse(refusal)
		return nil
	}
	if err != nil {
		return err
	}
	request := &reading.Submission.Request
	reading.Submission.Claim = model.Claim{UUID: r.UUID}
	if request.Identifier != nil {
		others, err := goingBy(tx, *request.Identifier)
		if i := slices.IndexFunc(others, func(other *store.Record) bool { return other.UUID != r.UUID && other.Source == r.Source }); i >= 0 {
			reading.Findings.Errorf("shared-identifier", 0, "%s is already the identifier of the work %s", *request.Identifier, others[i].UUID)
		}
		if err != nil {
			return err
		}
	}
	if c.Revert == 0 || r.State == store.Purged {
		return nil
	}
	request.Revert, err = versionOf(tx, r, c.Revert)
	if errors.Is(err, store.ErrNotFound) || err == nil && request.Revert.Served.Identifier == "" {
		reading.Findings.Errorf("no-such-version", 0, "the work has no version %d to go back to; sheaf history lists its %d versions", c.Revert, r.Version)
		return nil
	}
	return err
}

// goingBy returns the works that are served under an identifier, in any format.
func goingBy(tx *store.Tx, id string) ([]*store.Record, error) {
	key := identifier.Key(id)
	named, err := tx.ByNames([]string{key}, nil)
	if err != nil {
		return nil, err
	}
	main, err := tx.ByIdentifier(id)
	return append(main, slices.DeleteFunc(named, func(r *store.Record) bool { return identifier.Key(r.Work.NBN) != key })...), err
}

// findToEdit returns the work that id names. A deposit goes before a mirrored copy of it, and a deleted one too if it is to be revived.
func findToEdit(tx *store.Tx, id string, revive bool) (*store.Record, error) {
	r, err := tx.Find(id)
	if errors.Is(err, store.ErrAmbiguous) || err == nil && r.IsMirrored() && (revive || r.State != store.Live) {
		found, failure := lookUp(tx, &model.Submission{Claim: model.Claim{Given: id}}, func(string) bool { return false })
		if failure != nil || found.record != nil {
			return found.record, failure
		}
	}
	return r, err
}

// addTo checks the correction, and makes a request ask for it.
func (c *Correction) addTo(q *model.Request) error {
	q.Only, q.Remove, q.MintNBN = c.Files, c.RemoveFiles, c.MintNBN
	if c.Revert < 0 {
		return fmt.Errorf("revert: %d is not the number of a version", c.Revert)
	}
	for _, name := range c.Reset {
		field, err := resettable(name, len(c.Files) > 0)
		if err != nil {
			return err
		}
		q.Reset = append(q.Reset, field)
	}
	for i, given := range c.Fields {
		name := canonicalName(given.Field)
		if slices.ContainsFunc(c.Fields[:i], func(earlier FieldValues) bool { return canonicalName(earlier.Field) == name }) {
			return fmt.Errorf("%s: it is both set and cleared, or set under two names; give one of them", name)
		}
		if err := setField(q, name, given.Values, len(c.Files)+len(c.AddFiles) > 0); err != nil {
			return err
		}
	}
	return nil
}

func canonicalName(name string) string {
	field, _ := metadata.FieldNamed(name)
	return string(field)
}

var fileFields = []string{string(metadata.FieldLicence), string(metadata.FieldVersion), string(metadata.FieldAbstract)}

func resettable(name string, ofFiles bool) (string, error) {
	name = canonicalName(name)
	known := []string{model.FieldAll, model.FieldAccess, model.FieldEmbargo}
	if ofFiles {
		known = append(known, fileFields...)
	} else {
		known = append(known, model.FieldFiles, model.FieldMetadata, model.FieldSets, model.FieldStartPage, model.FieldPersistentID)
		for _, field := range metadata.Fields() {
			known = append(known, string(field))
		}
	}
	for _, spelling := range []string{name, name + "s"} {
		if slices.Contains(known, spelling) {
			return spelling, nil
		}
	}
	return "", fmt.Errorf("reset: there is no field %q; use one of %s", name, strings.Join(known, ", "))
}

func setField(q *model.Request, name string, values []string, ofFiles bool) (err error) {
	field, isDescribed := metadata.FieldNamed(name)
	ofFiles = ofFiles && slices.Contains(fileFields, name)
	if isDescribed && !ofFiles {
		return q.Description.Set(field, values...)
	}
	if len(values) > 1 {
		return fmt.Errorf("%s: it takes one value", name)
	}
	value := strings.TrimSpace(strings.ToValidUTF8(cmp.Or(values...), "\uFFFD"))
	switch {
	case field == metadata.FieldLicence:
		q.FileLicence = &value
	case field == metadata.FieldAbstract:
		q.FileDescription = new(xmlio.OneLine(value))
	case field == metadata.FieldVersion && value != "":
		value, err = metadata.ParseVersion(value)
		fallthrough
	case field == metadata.FieldVersion:
		q.FileVersion = &value
	case name == model.FieldStartPage && (value == "" || identifier.IsWebAddress(value)):
		q.StartPage = new(xmlio.CleanURI(value))
	case name == model.FieldStartPage:
		err = fmt.Errorf("%q is not an address such as https://example.org/page", value)
	case name == model.FieldPersistentID && identifier.Key(value) != "":
		q.Identifier = new(cmp.Or(identifier.Choose([]string{value}), value))
	case name == model.FieldPersistentID:
		err = fmt.Errorf("%q cannot name one work; use a URI such as urn:nbn:nl:ui:13-1234 or doi:10.1234/5678", value)
	case name == model.FieldAccess || name == model.FieldEmbargo:
		err = errors.New("clearing it would open nothing; give the level open or the embargo none, or reset it")
	default:
		err = errors.New("there is no such field; sheaf edit --help lists them")
	}
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}
