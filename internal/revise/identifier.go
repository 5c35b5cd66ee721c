package revise

import (
	"cmp"
	"slices"
	"strings"

	"sheaf/internal/base/identifier"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// takeIdentifier decides whether the identifier that a source gives becomes the work's persistent one.
func (r *revision) takeIdentifier(given string) {
	s, named := &r.basis.Statement, r.submission.Claim.Given
	given = cmp.Or(named, given)
	if s.Identifier == "" && given != "" {
		s.Identifier = r.freeIdentifier(given)
		return
	}
	stored := r.before.Basis.Identity(r.before.UUID, true)
	key, storedKey := identifier.Key(given), identifier.Key(s.Identifier)
	switch {
	case given == "" || key == storedKey && key != "":
	case r.next.IsMirrored() && r.submission.Claim.Header != nil, strings.EqualFold(key, storedKey):
		s.Identifier = given
	case slices.Contains(stored.Identifiers(), key) || named != "" && strings.HasSuffix(named, r.before.UUID):
		// The work was only looked up by another of its names.
	case identifier.Parse(given).Scheme == identifier.NBN || named != "":
		s.Identifier = given
	case identifier.Parse(s.Identifier).Scheme == identifier.NBN:
		// Others have cited it by now.
	case !slices.ContainsFunc(s.Description.Identifiers, func(id metadata.Identifier) bool { return identifier.Key(id.Value) == storedKey }):
		s.Identifier = given
	}
}

// keepIdentifier makes a document's identifier a further one, if the work goes by one that Sheaf minted.
func (r *revision) keepIdentifier(given string) {
	s, key := &r.basis.Statement, identifier.Key(given)
	isGiven := func(id string) bool { return identifier.Key(id) == key }
	known := metadata.Values(s.Description.Identifiers)
	if key == "" || !model.IsMinted(s.Identifier, r.before.UUID) || isGiven(s.Identifier) || slices.ContainsFunc(known, isGiven) {
		return
	}
	s.Description.Identifiers = slices.Clone(s.Description.Identifiers)
	s.Description.Add(metadata.DCIdentifier, given)
	s.Records = metadata.Restate(s.Records, &s.Description, []metadata.Field{metadata.FieldIdentifier})
}

// freeIdentifier gives a chapter its own identifier, if the best one that it has is already its book's.
func (r *revision) freeIdentifier(best string) string {
	taken := slices.ContainsFunc(r.Twins, func(twin *model.Work) bool {
		return !twin.IsMirrored() && identifier.Key(twin.Served.Identifier) == identifier.Key(best)
	})
	if !taken || r.next.IsMirrored() || r.submission.Claim.Given != "" {
		return best
	}
	others := slices.DeleteFunc(metadata.Values(r.basis.Statement.Description.Identifiers), func(id string) bool { return identifier.Key(id) == identifier.Key(best) })
	return cmp.Or(identifier.Choose(others), best)
}
