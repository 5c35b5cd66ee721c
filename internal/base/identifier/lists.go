package identifier

import (
	"slices"
	"strings"

	"sheaf/internal/base/xmlio"
)

// Choose returns the best persistent identifier among a description's identifiers, as a URI, or "".
func Choose(ids []string) string {
	best, bestRank := "", len(schemes)
	for _, id := range ids {
		key, rank := recognise(id)
		if rank >= bestRank {
			continue
		}
		best, bestRank = id, rank
		if scheme := xmlio.Scheme(id); scheme == "" || strings.Contains(id, " ") || rank == 0 && scheme != "urn" {
			best = key
		}
	}
	return best
}

// Others returns the keys of a description's own identifiers besides the chosen one, the best first.
func Others(ids []string, chosen string) (keys []string) {
	for _, id := range Own(ids) {
		if key := Key(id); key != Key(chosen) {
			keys = append(keys, key)
		}
	}
	if best := slices.Index(keys, Choose(keys)); best > 0 {
		keys[0], keys[best] = keys[best], keys[0]
	}
	return keys
}

// Own takes any URI, short of the numbers that a whole book or journal has.
func Own(ids []string) []string {
	return slices.DeleteFunc(slices.Clone(ids), func(id string) bool {
		return Key(id) == "" || strings.Contains(id, " ") || strings.Contains(strings.ToLower(id), "isbn")
	})
}
