package model

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/oldlink"
	"sheaf/internal/metadata"
)

// Former is what a work was in the system that it has moved from. Such a work is this repository's
// own, and keeps its old addresses and its OAI identifier. A stored one is never changed in place.
type Former struct {
	// Item is the work's handle or its number as an eprint. It is empty if the old system gave none.
	Item oldlink.Key `json:"item,omitempty"`
	// Aliases are the other keys of its page, such as DSpace's UUID.
	Aliases []oldlink.Key `json:"aliases,omitempty"`
	// Site is the old site's host name, if that is known.
	Site string `json:"site,omitempty"`
	// Accessioned is when the old system took the work in, as it wrote that. It tells apart two sites' works with one Item.
	Accessioned string `json:"accessioned,omitempty"`
	OAI         string `json:"oai_identifier,omitempty"`

	// The old system speaks through its OAI-PMH record and through exports, in any order. The rules fill these in.
	Record *HeardRecord `json:"record,omitempty"`
	Export *HeardExport `json:"export,omitempty"`
}

// HeardRecord is what is remembered of the last OAI-PMH record of a work that has moved.
type HeardRecord struct {
	// Fields are those that it gave a value, and that an older export therefore leaves alone.
	Fields        []HeardField `json:"fields,omitempty"`
	ListsAllFiles bool         `json:"lists_all_files,omitempty"`
	Deleted       bool         `json:"deleted,omitempty"`
}

// HeardField tells whether a later record gives a field another value.
type HeardField struct {
	Field metadata.Field `json:"field"`
	Hash  string         `json:"hash"`
}

// HashOf is empty for a field that the record gave no value.
func (h *HeardRecord) HashOf(field metadata.Field) string {
	if i := slices.IndexFunc(h.Fields, func(heard HeardField) bool { return heard.Field == field }); i >= 0 {
		return h.Fields[i].Hash
	}
	return ""
}

// HeardExport is what is remembered of the last export of a work that has moved.
type HeardExport struct {
	Modified time.Time `json:"modified,omitzero"` // zero if it has no date, as DSpace's have none
	// Withdrawn is set if it has the work as not published.
	Withdrawn bool `json:"withdrawn,omitempty"`
}

// IsRetired reports whether this is only an OAI identifier that a work has given up, which a tombstone keeps for harvesters.
func (f *Former) IsRetired() bool { return f.Item == "" && f.Record == nil && f.Export == nil }

// OAIAt returns the OAI identifier that the work has at a site whose identifiers have a host name, or "".
func (f *Former) OAIAt(host string) string {
	if host == "" || f.Item == "" {
		return ""
	}
	return "oai:" + host + ":" + f.Item.Value()
}

// OAIHost returns the host name in the work's old OAI identifier, or "".
func (f *Former) OAIHost() string {
	rest, isOne := strings.CutPrefix(f.OAI, "oai:")
	if end := strings.LastIndexByte(rest, ':'); isOne && end > 0 {
		return rest[:end]
	}
	return ""
}

// MayShareSite reports whether nothing shows two works to be from different sites.
func (f *Former) MayShareSite(other *Former) bool {
	isSameHost := !oldlink.IsPublicHost(f.Site) || !oldlink.IsPublicHost(other.Site) || strings.EqualFold(f.Site, other.Site) || strings.EqualFold(f.OAIHost(), other.Site)
	return f.Item != "" && f.Item.Series() == other.Item.Series() && (f.Item.IsWorldwide() || isSameHost)
}

// formerPrefix starts the names under which the store finds a work that has moved.
const formerPrefix = "@"

// FormerName returns the name under which the store finds the work or the file with a key.
func FormerName(key oldlink.Key) string { return formerPrefix + string(key) }

// FormerOAIName returns the name under which the store finds the work with an old OAI identifier.
func FormerOAIName(id string) string { return formerPrefix + "oai " + strings.ToLower(id) }

// Names returns those under which the store finds the work. There are none if f is nil.
func (f *Former) Names() (names []string) {
	if f == nil {
		return nil
	}
	for _, key := range append([]oldlink.Key{f.Item}, f.Aliases...) {
		if key != "" {
			names = append(names, FormerName(key))
		}
	}
	if f.OAI != "" {
		names = append(names, FormerOAIName(f.OAI))
	}
	return names
}

// FormerNames returns the names of a work that has moved, and those of its files that an old address can give alone.
func (b *Basis) FormerNames() []string {
	if b.Former == nil {
		return nil
	}
	names := b.Former.Names()
	for _, f := range b.AllFiles() {
		for _, key := range []oldlink.Key{f.Former.ID, f.Former.Document} {
			if key != "" {
				names = append(names, FormerName(key))
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Move says that a submission comes from a system that is being left.
type Move struct {
	// Former has an OAI identifier if a header or the operator gives one.
	Former   Former
	Standing Standing
}

// FormerNames returns the names of the moved works that a submission may be about, or whose OAI identifier it may want.
func (s *Submission) FormerNames() []string {
	if bag, isBag := s.Content.(*Export); isBag && bag.Basis != nil {
		return bag.Basis.Former.Names()
	} else if isBag {
		return bag.Former.Names()
	}
	if s.Claim.Move == nil {
		return nil
	}
	likely := s.Claim.Move.Former
	likely.OAI = cmp.Or(likely.OAI, likely.OAIAt(likely.Site))
	return likely.Names()
}

// Standing says whether the old system showed a work.
type Standing int

// The standings.
const (
	Published Standing = iota
	// Withdrawn becomes a tombstone that can be revived.
	Withdrawn
	// Unreviewed is not taken in. If the work is here already, it is withdrawn.
	Unreviewed
)

// FormerFile is what a file was in the system that its work has moved from.
type FormerFile struct {
	// Number is DSpace's sequence number, or the position of its document in EPrints.
	Number string `json:"number,omitempty"`
	// ID is the key of the file itself. Document is that of its EPrints document, if it is the main file there.
	ID       oldlink.Key `json:"id,omitempty"`
	Document oldlink.Key `json:"document,omitempty"`

	// Said is what the old system last stated of who may read the file, and Answer what its site did. The rules fill in these and the rest.
	Said   didl.Terms `json:"said,omitzero"`
	Answer Answer     `json:"answer,omitempty"`
	// SaidByRecord is set if Said is the record's word, and not an export's.
	SaidByRecord bool `json:"said_by_record,omitempty"`
	// InRecord and InExport say which of the two list the file. It leaves the work when neither does.
	InRecord bool `json:"in_record,omitempty"`
	InExport bool `json:"in_export,omitempty"`
	// DeclaredOpen is set if the operator has said so in place of an export that cannot state access.
	DeclaredOpen bool `json:"declared_open,omitempty"`
}

// Answer is what an old site did when an anonymous reader asked for a file.
type Answer int

// The answers, with the numbers that the store gives them.
const (
	Unasked Answer = iota
	Given
	Denied
	// Embargoed is Denied during an embargo with a date, and so says nothing of the time after it.
	Embargoed
)
