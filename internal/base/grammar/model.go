package grammar

import (
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
)

// model is a content model. Each name becomes one rune, so that the standard
// library compiles it; stepping through the program by hand then shows where a
// list of children goes wrong, and what could have come there.
type model struct {
	names   []string
	program *syntax.Prog
}

const (
	firstRune = 0xE000
	wildcard  = "ANY"
)

// state is the set of instructions that wait for the next child.
type state []uint32

func compile(expression string) *model {
	m := &model{}
	pattern := regexp.MustCompile(`[\w.-]+`).ReplaceAllStringFunc(expression, func(name string) string {
		if !slices.Contains(m.names, name) {
			m.names = append(m.names, name)
		}
		return string(rune(firstRune + slices.Index(m.names, name)))
	})
	parsed, err := syntax.Parse(strings.Join(strings.Fields(pattern), ""), syntax.Perl)
	if err == nil {
		m.program, err = syntax.Compile(parsed.Simplify())
	}
	if err != nil {
		panic("grammar: " + expression + ": " + err.Error())
	}
	return m
}

func (m *model) start() state { return m.follow(nil, uint32(m.program.Start)) }

func (m *model) follow(s state, pc uint32) state {
	if slices.Contains(s, pc) {
		return s
	}
	s = append(s, pc)
	switch inst := &m.program.Inst[pc]; inst.Op {
	case syntax.InstAlt, syntax.InstAltMatch:
		return m.follow(m.follow(s, inst.Out), inst.Arg)
	case syntax.InstCapture, syntax.InstNop:
		return m.follow(s, inst.Out)
	}
	return s
}

// step returns the state after a child, or nil if it cannot come here.
func (m *model) step(s state, name string) (next state, byWildcard bool) {
	if next = m.consume(s, name); next != nil && name != wildcard {
		return next, false
	}
	next = m.consume(s, wildcard)
	return next, next != nil
}

func (m *model) consume(s state, name string) (next state) {
	index := slices.Index(m.names, name)
	for _, pc := range s {
		if inst := &m.program.Inst[pc]; index >= 0 && len(inst.Rune) > 0 && inst.MatchRune(rune(firstRune+index)) {
			next = m.follow(next, inst.Out)
		}
	}
	return next
}

func (m *model) accepts(s state) bool {
	return slices.ContainsFunc(s, func(pc uint32) bool { return m.program.Inst[pc].Op == syntax.InstMatch })
}

func (m *model) expectation(s state) string {
	var possible []string
	for _, name := range m.names {
		if m.consume(s, name) != nil {
			possible = append(possible, strings.Replace("<"+name+">", "<"+wildcard+">", "an element", 1))
		}
	}
	if possible == nil {
		return "no element can come here, so move or remove it"
	}
	return "what can come here is " + strings.Join(possible, " or ")
}
