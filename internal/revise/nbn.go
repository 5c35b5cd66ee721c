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
	if id := identifier.Parse(b.Identifier()); id.Scheme == identifier.NBN {
		if identifier.IsWebAddress(b.Identifier()) { // The national harvester takes only the URN, and not a resolver's address for it.
			return id.String()
		}
		return ""
	}
	own := slices.IndexFunc(d.Identifiers, func(id metadata.Identifier) bool { return id.Scheme == identifier.NBN })
	if given := cmp.Or(b.MintedNBN, b.Statement.NBN); given != "" || own < 0 {
		return given
	}
	return identifier.Parse(d.Identifiers[own].Value).String()
}

// mintNBN gives a URN:NBN to a new deposit that has none, and to any such work if the operator asks.
// A mirrored work is its source's to name, and one from a bag stays as it was. A work keeps a minted one when it goes by another identifier.
func (r *revision) mintNBN(d *metadata.Description) {
	if was := r.before.Served.Identifier; isNBN(was) && model.IsMinted(was, r.before.UUID) && was != r.basis.Identifier() {
		r.basis.MintedNBN = was
	}
	_, isBag := r.submission.Content.(*model.Export)
	isNewDeposit, asked := r.isNew() && !r.next.IsMirrored() && !isBag && r.NBNPrefix != "", r.submission.Request.MintNBN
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
		if record.Derived && record.IsMODS() {
			records[i].XML = d.MODS()
		}
	}
	return records
}
