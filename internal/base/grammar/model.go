package grammar

import (
	"fmt"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
)

// model is a content model as a table of states. Stepping through it shows
// where a list of children goes wrong, and what could have come there.
type model struct {
	names []string
	any   int // the place of the wildcard among the names, or -1
	start *state
}

// state is a place in a list of children.
type state struct {
	next     []*state // for each of the model's names; nil if it cannot come here
	complete bool
}

const (
	firstRune = 0xE000
	wildcard  = "ANY"
)

var modelName = regexp.MustCompile(`[\w.-]+`)

// compile makes each name one rune, so that the standard library can compile the expression.
func compile(expression string) *model {
	m := &model{}
	pattern := modelName.ReplaceAllStringFunc(expression, func(name string) string {
		if !slices.Contains(m.names, name) {
			m.names = append(m.names, name)
		}
		return string(rune(firstRune + slices.Index(m.names, name)))
	})
	t := tabulator{names: len(m.names), states: map[string]*state{}}
	parsed, err := syntax.Parse(strings.Join(strings.Fields(pattern), ""), syntax.Perl)
	if err == nil {
		t.program, err = syntax.Compile(parsed.Simplify())
	}
	if err != nil {
		panic("grammar: " + expression + ": " + err.Error())
	}
	m.any, m.start = slices.Index(m.names, wildcard), t.stateOf(t.follow(nil, uint32(t.program.Start)))
	return m
}

// tabulator turns a program into states. Each stands for a set of instructions that wait for the next child.
type tabulator struct {
	program *syntax.Prog
	names   int
	states  map[string]*state
}

func (t *tabulator) stateOf(waiting []uint32) *state {
	if waiting == nil {
		return nil
	}
	slices.Sort(waiting)
	key := fmt.Sprint(waiting)
	if known := t.states[key]; known != nil {
		return known
	}
	s := &state{next: make([]*state, t.names)}
	t.states[key] = s
	s.complete = slices.ContainsFunc(waiting, func(pc uint32) bool { return t.program.Inst[pc].Op == syntax.InstMatch })
	for name := range s.next {
		var after []uint32
		for _, pc := range waiting {
			if inst := &t.program.Inst[pc]; len(inst.Rune) > 0 && inst.MatchRune(rune(firstRune+name)) {
				after = t.follow(after, inst.Out)
			}
		}
		s.next[name] = t.stateOf(after)
	}
	return s
}

// follow adds an instruction, and all that can be reached from it without a child.
func (t *tabulator) follow(waiting []uint32, pc uint32) []uint32 {
	if slices.Contains(waiting, pc) {
		return waiting
	}
	waiting = append(waiting, pc)
	switch inst := &t.program.Inst[pc]; inst.Op {
	case syntax.InstAlt, syntax.InstAltMatch:
		return t.follow(t.follow(waiting, inst.Out), inst.Arg)
	case syntax.InstCapture, syntax.InstNop:
		return t.follow(waiting, inst.Out)
	}
	return waiting
}

func (m *model) expectation(s *state) string {
	var possible []string
	for i, name := range m.names {
		if s.next[i] != nil {
			possible = append(possible, strings.Replace("<"+name+">", "<"+wildcard+">", "an element", 1))
		}
	}
	if possible == nil {
		return "no element can come here, so move or remove it"
	}
	return "what can come here is " + strings.Join(possible, " or ")
}
