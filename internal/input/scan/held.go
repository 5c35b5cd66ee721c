package scan

import (
	"slices"
	"sync"

	"sheaf/internal/input"
)

// heldRefusals are the refusals of files that may yet turn out to belong to a work. They are reported when the whole tree has been read.
type heldRefusals struct {
	submitted int
	mu        sync.Mutex
	held      []heldRefusal
}

type heldRefusal struct {
	turn    int
	file    *input.File
	reading input.Reading
}

func (h *heldRefusals) inOrder() []heldRefusal {
	slices.SortStableFunc(h.held, func(a, b heldRefusal) int { return a.turn - b.turn })
	return h.held
}

// holdingPipeline passes on the readings of one file, apart from its refusals.
type holdingPipeline struct {
	input.Pipeline
	refusals *heldRefusals
	file     *input.File
}

func (p holdingPipeline) Submit(name string, weight int64, read func(input.Keeper) []input.Reading) error {
	p.refusals.submitted++
	turn := p.refusals.submitted
	return p.Pipeline.Submit(name, weight, func(keeper input.Keeper) []input.Reading {
		return slices.DeleteFunc(read(keeper), func(reading input.Reading) bool {
			if !reading.Refused() {
				return false
			}
			p.refusals.mu.Lock()
			defer p.refusals.mu.Unlock()
			reading.Submission, reading.Original = nil, nil
			p.refusals.held = append(p.refusals.held, heldRefusal{turn, p.file, reading})
			return true
		})
	})
}
