package eprints

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
	"sheaf/internal/input"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// setKind is a field whose values EPrints offers as OAI-PMH sets.
type setKind struct {
	field, id, label string
	inWords          func(value string) string
	lineage          func(value string) []string
}

// setKinds has the three that EPrints comes with, and divisions, which many sites add.
var setKinds = []setKind{
	{"ispublished", "status", "Status", statusInWords, alone},
	{"subjects", "subjects", "Subject", strings.TrimSpace, subjectLineage},
	{"divisions", "divisions", "Division", strings.TrimSpace, alone},
	{"type", "types", "Type", strings.NewReplacer("_", " ").Replace, alone},
}

var statuses = map[string]string{"pub": "published", "inpress": "in press", "unpub": "unpublished"}

func statusInWords(value string) string { return cmp.Or(statuses[value], value) }

func alone(value string) []string { return []string{value} }

// setsOf returns the sets that the old site had an eprint in, and those that lie around them.
func setsOf(root *etree.Element) (sets, parents []model.Set) {
	for _, kind := range setKinds {
		for _, e := range metadata.EPrintValues(root, kind.field) {
			value := xmlio.OneLine(xmlio.Text(e))
			if value == "" || xmlio.Child(e, "") != nil {
				continue
			}
			var lineage []model.Set
			spec := fmt.Sprintf("%X", kind.id+"=")
			for _, level := range kind.lineage(value) {
				spec += fmt.Sprintf("%X", level)
				lineage = append(lineage, model.Set{Spec: model.SetOf(spec).Spec, Name: kind.label + ": " + kind.inWords(level)})
				spec += ":"
			}
			sets, parents = append(sets, lineage[len(lineage)-1]), append(parents, lineage[:len(lineage)-1]...)
			if kind.field == "ispublished" || kind.field == "divisions" { // The set is their place, and the description has none.
				e.Child = nil
			}
		}
	}
	return sets, parents
}

var libraryOfCongressClass = regexp.MustCompile(`^([A-HJ-NP-VZ])([A-Z]?)\d{0,4}$`)

// oddParents has the subjects that lie elsewhere than their first two letters show.
var oddParents = map[string]string{
	"DAW": "DA", "DJK": "DJ", "KDC": "KD", "T201": "T1",
	"D051": "D1", "D111": "D1", "D204": "D1", "D501": "D1", "D731": "D1", "D839": "D1", "D880": "D1", "D890": "D1", "D901": "D1",
}

// subjectLineage returns a subject after those that it lies in, such as Q, QA, QA75. An export has no tree
// of subjects, so that is known only for the Library of Congress classes that EPrints comes with.
func subjectLineage(code string) []string {
	if parent := oddParents[code]; parent != "" {
		return append(subjectLineage(parent), code)
	}
	match := libraryOfCongressClass.FindStringSubmatch(code)
	if match == nil {
		return alone(code)
	}
	return slices.Compact([]string{match[1], match[1] + match[2], code})
}

// parentSets gathers the sets that hold others, which no work names and which would be left with their spec for a name.
type parentSets struct {
	mu    sync.Mutex
	names map[string]string
}

func (p *parentSets) add(sets []model.Set) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.names == nil {
		p.names = map[string]string{}
	}
	for _, set := range sets {
		p.names[set.Spec] = set.Name
	}
}

// name waits for the export's works, and then names the sets around theirs.
func (p *parentSets) name(run *input.Run) error {
	if err := run.Flush(); err != nil || len(p.names) == 0 {
		return err
	}
	var readings []input.Reading
	for _, spec := range slices.Sorted(maps.Keys(p.names)) {
		readings = append(readings, input.Reading{NamedSet: &input.NamedSet{Set: model.Set{Spec: spec, Name: p.names[spec]}, Source: "a deposit"}})
	}
	return run.Deliver(readings...)
}
