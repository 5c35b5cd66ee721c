package revise

import (
	"cmp"
	"slices"

	"sheaf/internal/base/identifier"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

func isNBN(text string) bool { return identifier.Parse(text).Scheme == identifier.NBN }

// furtherNBN returns the URN:NBN of a work that goes by another identifier, or "".
func furtherNBN(b *model.Basis, d *metadata.Description) string {
	if isNBN(b.Identifier()) {
		return ""
	}
	own := slices.IndexFunc(d.Identifiers, func(id metadata.Identifier) bool { return id.Scheme == identifier.NBN })
	if given := cmp.Or(b.MintedNBN, b.Statement.NBN); given != "" || own < 0 {
		return given
	}
	return identifier.Parse(d.Identifiers[own].Value).String()
}

// mintNBN gives a URN:NBN to a new deposit that has none, and to any such work if the operator asks.
// A mirrored work is its source's to name, and one from a bag stays as it was.
func (r *revision) mintNBN(d *metadata.Description) {
	_, isBag := r.submission.Content.(*model.Export)
	isNewDeposit, asked := r.isNew() && r.next.Source == "" && !isBag && r.NBNPrefix != "", r.submission.Request.MintNBN
	switch {
	case !isNewDeposit && !asked, isNBN(r.basis.Identifier()), furtherNBN(r.basis, d) != "":
	case r.NBNPrefix == "":
		r.findings.Errorf("no-nbn-prefix", 0, "a URN:NBN needs the prefix that your national library has assigned; set nbn_prefix")
	default:
		r.basis.MintedNBN, r.asked = r.NBNPrefix+r.next.UUID, r.asked || asked
	}
}

// withIdentifier puts the persistent identifier into derived MODS. Where DIDL:NL goes by a further URN:NBN, its harvester finds it only there.
func withIdentifier(records []metadata.Record, d metadata.Description, id string) []metadata.Record {
	if d.HasIdentifier(id) {
		return records
	}
	d.Identifiers = slices.Clone(d.Identifiers)
	d.Add(metadata.DCIdentifier, id)
	for i, record := range records {
		if record.Derived && !record.IsDublinCore() {
			records[i].XML = d.MODS()
		}
	}
	return records
}
