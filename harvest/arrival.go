package harvest

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"

	"sheaf/didl"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/input/pack"
	"sheaf/internal/metadata"
	"sheaf/store"
)

// arrival is one work on its way in, or a refusal, or a step to take in its turn.
type arrival struct {
	Result
	findings finding.List
	line     int
	from     *input // nil if it came from no file

	source, key            string     // how it is known again; see "Sameness" in docs/architecture.md
	fallbackKey            string     // for when it has no identifier; by default a hash of the work
	formerKeys             []string   // what it may have been known by before
	siblings               []*arrival // all that one record holds; set on the last of them
	work                   didl.Work
	dc                     metadata.DC
	rights                 rights // read only if a file states no access
	sets                   []store.Set
	origin                 store.Origin
	decided                store.Decisions
	keepsSets, keepsAssets bool // it says nothing of them, so those of the earlier version stay
	deleted                bool
	saved                  bool   // from a saved response, which may be older than what the store has
	onlyFiles              bool   // it brings copies of a stored work's linked files, and nothing else
	copiesChecked          bool   // the source was asked about every copy that may be out of date
	partOf                 string // the manifest of a package, if its media were left on the web or some are missing
	onlyMetadata           string // the namespace of the record, if it came with nothing around it

	// Of a sheet's row or a plain record, whose identifier was chosen among several:
	otherIDs []string // the keys of the rest
	fromRow  bool
	citesDOI bool // it is from a column for DOIs, and so no reason to go without a URN:NBN

	// Of a work that was exported:
	uuid, storedFormat string
	exported           store.Moment
	// basedOn is the version that it was made from, if it restates a stored work.
	basedOn int

	verified string // what was checked, if anything
	document store.Document
	blobs    []store.Blob
	assets   []store.Asset
	missing  map[string]error // hosted paths that the document names and does not bring

	step  func(*store.Tx) error // if set, there is no work and no result
	after func(*store.Tx) error // runs in the same write as the work, also if it is refused
	fatal error                 // stops the whole run
}

func refusal(source, format string, err error) *arrival {
	a := &arrival{Result: Result{Source: source, Format: format}}
	a.refuse(err)
	return a
}

func (a *arrival) refuse(err error) {
	if _, ours := errors.AsType[*store.WriteError](err); ours {
		a.fatal = err
	}
	a.findings = append(a.findings, finding.From(err))
}

func (a *arrival) refused() bool { return a.findings.Failed() }

// complete gives a work its Dublin Core, its MODS and the key it is known by.
func (a *arrival) complete(opts *Options) {
	w := &a.work
	if len(w.Files) > pack.MaxFiles {
		a.findings.Errorf("limit-files", a.line, "it has %d files, more than the limit of 100,000 in a work; split it", len(w.Files))
	}
	if a.refused() {
		return
	}
	if identifier.IsISSN(w.Identifier) {
		a.findings.Warnf("not-persistent", a.line, "%s names a journal and not this work, which gets an identifier of its own", w.Identifier)
		w.Identifier = ""
	}
	if opts.ID != "" {
		w.Identifier, a.otherIDs = opts.ID, nil
	}
	if a.key == "" && w.Identifier == "" {
		a.key = a.fallbackKey
	}
	if a.key == "" {
		a.key = keyOf(w)
	}
	a.completeMetadata()
	if slices.ContainsFunc(w.Files, func(f didl.File) bool { return f.Access == "" }) {
		a.rights = a.readRights()
	}
	if a.onlyMetadata != "" && a.source == "" && opts.ID == "" && w.Identifier != "" { // under a header, that says which work it is
		a.otherIDs = identifier.Others(a.dc.All(metadata.Identifier), w.Identifier)
	}
}

// keyOf names a work by its persistent identifier, or else by all that it says and holds.
func keyOf(w *didl.Work) string {
	if key := identifier.Key(w.Identifier); key != "" {
		return key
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

func (a *arrival) completeMetadata() {
	given := a.work.Metadata
	records := make([]string, len(given))
	for i := range given {
		records[i] = given[i].XML
	}
	var parts []metadata.Part
	parts, a.dc = metadata.Complete(records)
	a.work.Metadata = make([]didl.Metadata, len(parts))
	for i, part := range parts {
		m := &a.work.Metadata[i]
		if part.From >= 0 {
			*m = given[part.From]
		}
		m.Namespace, m.XML = part.Namespace, part.XML
	}
	for _, m := range given {
		if m.XML == "" {
			a.work.Metadata = append(a.work.Metadata, m)
		}
	}
}
