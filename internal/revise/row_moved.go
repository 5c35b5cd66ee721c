package revise

import (
	"slices"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/oldlink"
)

// withItemOfSheet adds the UUID that DSpace's sheet gave a work to its old addresses. An
// export that comes later replaces the sheet's identifiers, and may not know that UUID.
func (r *revision) withItemOfSheet(aliases []oldlink.Key) []oldlink.Key {
	if r.basis.Statement.Documented {
		return aliases
	}
	for _, id := range r.basis.Statement.Description.Identifiers {
		if key := oldlink.Item(identifier.Parse(id.Value).Value); id.Scheme == identifier.UUID && !slices.Contains(aliases, key) {
			aliases = append(slices.Clip(aliases), key)
		}
	}
	return aliases
}
