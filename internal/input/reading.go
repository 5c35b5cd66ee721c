package input

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"

	"sheaf/didl"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata"
	"sheaf/internal/metadata/inventory"
	"sheaf/internal/model"
)

// Reading is what a reader made of one work, or of a document that gave none.
type Reading struct {
	Source   string // the file or address
	Record   string // the identifier in its OAI-PMH header, or its row in a sheet
	Format   string
	Line     int
	Findings finding.List

	// Submission is nil if the findings refuse the work, or if it was only validated.
	Submission *model.Submission
	Original   *Original
	Verified   string // what was checked, if anything
	// LeftOut has the files of an old system's export that are derived from the content, or are its paperwork.
	LeftOut []LeftOut
	// NamedSet, if not nil, stands in place of a work.
	NamedSet *NamedSet

	// Summary is what a report says of a work that is not stored.
	Summary Summary
}

// Summary is what is known of a work from its document alone.
type Summary struct {
	ID, Title string
	Files     int
	Bytes     int64            // in its files, as far as an old system's export states or holds them
	Profile   didl.Profile     // that it was validated against
	Package   *inventory.Facts // nil unless it is a package
}

// Original is the document that works came from, which is kept byte for byte. The readings of one document share it.
type Original struct {
	Bytes []byte
	Kept  Content // in place of Bytes, if the keeper has it already
}

// NamedSet is a source's name for one of its sets.
type NamedSet struct {
	model.Set
	Source string
}

// Refusal returns the reading of something that could not be read.
func Refusal(source, format string, err error) Reading {
	r := Reading{Source: source, Format: format}
	r.Refuse(err)
	return r
}

// Refuse adds the reason why the work is not taken.
func (r *Reading) Refuse(err error) {
	r.Findings = append(r.Findings, finding.From(ExplainPathError(err)))
}

// Refused reports whether the work is not to be taken.
func (r *Reading) Refused() bool { return r.Findings.Failed() }

// ExplainPathError turns an error of the file system into a finding in plain words.
func ExplainPathError(err error) error {
	if _, isFinding := errors.AsType[finding.Finding](err); isFinding {
		return err
	}
	if errors.Is(err, fs.ErrNotExist) {
		return finding.Errorf("unreadable", 0, "there is no such file or folder; check the path")
	}
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return finding.Errorf("unreadable", 0, "it cannot be read: %v", failure.Err)
	}
	return err
}

// NewDocument returns what a whole work says, as a source's statement. terms has what is said of each file, or is nil.
func (r *Reading) NewDocument(w *didl.Work, terms []didl.Terms) *model.Document {
	if identifier.Parse(w.Identifier).Scheme == identifier.ISSN {
		r.Findings.Warnf("not-persistent", r.Line, "%s names a journal and not this work, which gets an identifier of its own", w.Identifier)
		w.Identifier = ""
	}
	doc := &model.Document{Identifier: w.Identifier, NBN: w.NBN, Modified: w.Modified, StartPage: w.StartPage, Landing: w.Landing}
	for i, f := range w.Files {
		doc.Files = append(doc.Files, model.FileOf(f))
		if terms != nil {
			doc.Files[i].Stated = terms[i]
		}
	}
	return doc
}

// RecordsOf returns a work's metadata parts.
func RecordsOf(w *didl.Work) []metadata.Record {
	records := make([]metadata.Record, len(w.Metadata))
	for i, m := range w.Metadata {
		records[i] = metadata.Record{Namespace: m.Namespace, XML: m.XML, URL: m.URL, Identifier: m.Identifier, Modified: m.Modified, Remarks: string(m.Remarks)}
	}
	return records
}

// Fingerprint returns a hash of all that a work says and holds, or "" if it has an identifier.
// Stored works are known by it, so the way that it is made cannot change.
func Fingerprint(w *didl.Work) string {
	if identifier.Key(w.Identifier) != "" {
		return ""
	}
	hash := sha256.New()
	fmt.Fprintf(hash, "%q %q\n", w.Identifier, w.StartPage)
	for _, m := range w.Metadata {
		fmt.Fprintf(hash, "%q %q\n", xmlio.Essence(m.XML), m.URL)
	}
	for _, f := range w.Files {
		fmt.Fprintf(hash, "%q\n", cmp.Or(f.SHA256, f.URL, f.Path))
	}
	return "sha256:" + hex.EncodeToString(hash.Sum(nil))
}
