package input

import (
	"slices"
	"sync"

	"sheaf/internal/model"
)

// SetIndex has what the documents of one run have said of sets that lie in one another, although their specs do not show it.
type SetIndex struct{ bySpec sync.Map }

type indexedSet struct {
	name    string
	parents []string
}

// Add notes a set, with the specs of those that it lies in.
func (x *SetIndex) Add(set model.Set, parents []string) {
	x.bySpec.Store(set.Spec, indexedSet{set.Name, parents})
}

// Lineage returns some sets and then all that they are known to lie in, each once and with its name if that is known.
func (x *SetIndex) Lineage(specs []string) (sets []model.Set) {
	seen := map[string]bool{}
	for queue := slices.Clone(specs); len(queue) > 0; queue = queue[1:] {
		if spec := queue[0]; !seen[spec] {
			seen[spec] = true
			stored, _ := x.bySpec.Load(spec)
			set, _ := stored.(indexedSet)
			sets, queue = append(sets, model.Set{Spec: spec, Name: set.name}), append(queue, set.parents...)
		}
	}
	return sets
}
