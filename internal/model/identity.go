package model

import (
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"path"
	"slices"
	"strings"

	"sheaf/internal/base/fold"
	"sheaf/internal/base/identifier"
	"sheaf/internal/base/oldlink"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata"
)

// Identity is what tells a work from others. It holds no text of the work, so a purged work can keep it.
type Identity struct {
	// Main is the key of the persistent identifier, unless Sheaf minted that.
	Main string
	// Minted is the key of an identifier that Sheaf minted. It names the work, and says nothing against another being the same.
	Minted string
	// MintedNBN is the key of a URN:NBN that Sheaf minted besides the persistent identifier. It too says nothing against another.
	MintedNBN string
	// Stated is the key of the identifier that its source gives, if an edit has replaced that.
	Stated string
	// Others are the keys of its other identifiers.
	Others      []string
	Fingerprint string
	Package     string
	// Marks has those of the statement and, if edits change them, those of the work as it is served.
	Marks []Marks
}

// Marks are hashes of what a work is known by when it has no identifier. Each is empty if the work has no such thing.
type Marks struct {
	Title, Creators, Date string
	Files, FileNames      string
}

// MarksOf returns the marks of a description and its files.
func MarksOf(d *metadata.Description, files []*File) Marks {
	var contents, names []string
	for _, f := range files {
		if f.URL != "" { // Taking a copy of a link makes it no other file.
			contents, names = append(contents, f.URL), append(names, f.URL)
		} else {
			contents, names = append(contents, f.SHA256), append(names, path.Base(f.Path))
		}
	}
	slices.Sort(contents)
	slices.Sort(names)
	return Marks{Hash(d.Title()), Hash(metadata.Names(d.Creators)...), Hash(d.DateInWords()), Hash(contents...), Hash(names...)}
}

// Hash returns a short hash of some texts, whatever their case and spacing. It is empty if they are.
func Hash(texts ...string) string {
	joined := fold.Name(xmlio.OneLine(strings.Join(texts, "\x00")))
	if joined == "" {
		return ""
	}
	sum := sha256.Sum256([]byte(joined))
	return base64.RawURLEncoding.EncodeToString(sum[:9])
}

// AddIdentifiers adds to Others those of some identifiers that can name a work.
func (id *Identity) AddIdentifiers(texts ...string) {
	for _, text := range texts {
		parsed := identifier.Parse(text)
		key := parsed.Key()
		if parsed.Scheme == identifier.Local && parsed.Value != "" {
			key = LocalPrefix + Hash(text)
		}
		if key != "" && key != id.Main && key != id.Minted && key != id.MintedNBN && len(id.Others) < maxIdentifiers && !slices.Contains(id.Others, key) {
			id.Others = append(id.Others, key)
		}
	}
}

// LocalPrefix starts the key of an identifier that is no URI, such as a shelf mark. It can tell two works apart, and never shows them to be one.
const LocalPrefix = "local "

// maxIdentifiers keeps a record with thousands of identifiers from filling the index.
const maxIdentifiers = 100

// Identifiers returns the keys of all the work's identifiers.
func (id *Identity) Identifiers() []string {
	return slices.DeleteFunc(append([]string{id.Main, id.Minted, id.MintedNBN}, id.Others...), func(key string) bool { return key == "" })
}

// Identity returns what the work with this basis is known by. A mirrored work is known by its header, and needs no marks.
func (b *Basis) Identity(uuid string, mirrored bool) Identity {
	if b.Erased != nil {
		return *b.Erased
	}
	id := Identity{MintedNBN: identifier.Key(b.MintedNBN)}
	for _, text := range []string{b.Identifier(), b.Statement.Identifier} {
		switch key := identifier.Key(text); {
		case IsMinted(text, uuid):
			id.Minted = key
		case id.Main == "" && key != "":
			id.Main = key
		case key != id.Main:
			id.Stated = key
			id.AddIdentifiers(text)
		}
	}
	d := b.Description()
	id.AddIdentifiers(append(metadata.Values(d.Identifiers), b.Statement.NBN)...)
	if b.Former != nil { // A work that is known only as deleted has no other.
		id.AddIdentifiers(b.Former.Item.Identifier())
	}
	if len(b.Sheets) > 0 && !b.Statement.Documented { // DSpace's sheet gives a handle that is not registered as its page's address.
		id.AddIdentifiers(oldlink.HandleIn(b.Statement.Identifier).Identifier())
	}
	if mirrored {
		return id
	}
	id.Fingerprint, id.Package = b.Statement.Fingerprint, b.Statement.Package.Key
	id.Marks = slices.Compact([]Marks{MarksOf(&b.Statement.Description, b.AllFiles()[:len(b.Statement.Files)]), MarksOf(&d, b.Files())})
	if stated := &id.Marks[0]; len(id.Marks) > 1 && !b.Statement.Documented && !slices.ContainsFunc(b.Sheets, SheetMemory.IsPlain) && stated.Files != "" {
		// No source goes on saying what a deposit once said, so that is proof only with the very same files.
		*stated = Marks{Title: stated.Title, Files: stated.Files, FileNames: stated.Files}
	}
	return id
}

// IsMinted reports whether Sheaf made an identifier for the work with a UUID.
func IsMinted(id, uuid string) bool { return uuid != "" && strings.HasSuffix(id, uuid) }

// Keys are what the store finds a work under, besides its persistent identifier. Each kind has its own prefix.
func (id *Identity) Keys() []string {
	var keys []string
	if id.MintedNBN != "" {
		keys = append(keys, id.MintedNBN)
	}
	for _, key := range id.Identifiers() {
		if caseless := CaselessKey(key); caseless != "~"+key && identifier.Parse(key).Scheme == identifier.NBN {
			keys = append(keys, caseless)
		}
	}
	for _, key := range id.Others {
		// A mirror's ordinary web addresses would double the index, and name nothing that its header does not.
		if !strings.HasPrefix(key, LocalPrefix) && (id.Marks != nil || !identifier.IsWebAddress(key)) {
			keys = append(keys, key)
		}
	}
	for _, m := range id.Marks {
		if key := m.undatedKey(); key != "" && !slices.Contains(keys, key) {
			keys = append(keys, key)
		}
	}
	return append(keys, id.ContentKeys()...)
}

// undatedKey finds the works of some creators that have neither a date nor files. It is empty for any other.
func (m Marks) undatedKey() string {
	if m.Creators == "" || m.Date+m.Files != "" {
		return ""
	}
	return "#u" + m.Creators
}

// CaselessKey finds a URN:NBN that was typed in another case.
func CaselessKey(key string) string { return "~" + strings.ToLower(key) }

// ContentKeys are the keys that may show a work to be the same although it has no known identifier.
func (id *Identity) ContentKeys() (keys []string) {
	add := func(key string, needed ...string) {
		if !slices.Contains(needed, "") && !slices.Contains(keys, key) {
			keys = append(keys, key)
		}
	}
	add("#d"+id.Fingerprint, id.Fingerprint)
	add("#p"+id.Package, id.Package)
	for _, m := range id.Marks {
		add("#t"+m.Title+m.Creators+m.Date+"."+m.FileNames, m.Title)
		add("#f"+m.Files+m.Title, m.Files)
		add("#a"+m.Creators+m.Date+m.Files, m.Creators, m.Date)
	}
	return keys
}

// NearKeys are the starts of the keys of works that resemble this one.
func (id *Identity) NearKeys() (starts []string) {
	for _, m := range id.Marks {
		if m.Title != "" {
			starts = append(starts, "#t"+m.Title+m.Creators+m.Date+".", "#t"+m.Title)
		}
		if m.Files != "" {
			starts = append(starts, "#f"+m.Files)
		}
		if m.Creators != "" && m.Date != "" {
			starts = append(starts, "#a"+m.Creators+m.Date)
		}
		if key := m.undatedKey(); key != "" {
			starts = append(starts, key)
		}
	}
	return starts
}

// Identity returns what a submission shows of which work it is.
func (s *Submission) Identity() (id Identity) {
	var (
		main, nbn string
		d         metadata.Description
		files     = s.Request.Files
	)
	switch content := s.Content.(type) {
	case *Document:
		main, d, files, id.Fingerprint = content.Identifier, content.Description.Values, content.Files, content.Fingerprint
		nbn = content.NBN
		if content.Package != nil {
			id.Package = content.Package.Key
		}
	case *Row:
		main, d, id.Fingerprint = content.Identifier, content.Description.Values, content.Key
		if content.Files != nil {
			files = *content.Files
		}
	case *Export:
		if content.Basis != nil {
			return content.Basis.Identity(s.Claim.UUID, true)
		}
	}
	id.Main = identifier.Key(cmp.Or(s.Claim.Given, main))
	if _, isRow := s.Content.(*Row); isRow {
		id.AddIdentifiers(oldlink.HandleIn(main).Identifier())
	}
	if move := s.Claim.Move; move != nil { // A deleted record has only this.
		id.AddIdentifiers(move.Former.Item.Identifier())
	}
	if s.Claim.Header == nil || s.Claim.Move != nil {
		id.AddIdentifiers(slices.Concat([]string{main, nbn}, metadata.Values(d.Identifiers), metadata.Values(s.Request.Description.Values.Identifiers))...)
		edited := s.Request.Description.Apply(d)
		id.Marks = slices.Compact([]Marks{MarksOf(&d, Pointers(files)), MarksOf(&edited, Pointers(files))})
		return id
	}
	for _, other := range d.Identifiers { // The header says which work it is, and these only lead to its twins.
		if other.Scheme.NamesOneWork() && other.Value != main {
			id.AddIdentifiers(other.Value)
		}
	}
	return id
}

// OwnIdentifiers returns those that no other work can have: a URN:NBN, handle, ARK or UUID, or another URI that the work goes by.
func (id *Identity) OwnIdentifiers() []string {
	return slices.DeleteFunc(append([]string{id.Main}, id.Others...), func(key string) bool {
		scheme := identifier.Parse(key).Scheme
		return !scheme.NamesOneWork() && (key != id.Main || scheme != identifier.URI)
	})
}

// WithScheme returns the identifiers of one scheme that were not minted here.
func (id *Identity) WithScheme(scheme identifier.Scheme) []string {
	return slices.DeleteFunc(append([]string{id.Main}, id.Others...), func(key string) bool { return identifier.Parse(key).Scheme != scheme })
}
