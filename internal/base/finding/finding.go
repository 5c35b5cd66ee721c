// Package finding is how every reader and validator says what it noticed: a
// severity, a stable code, a sentence for a person, and a line.
//
// A [Finding] is also an error, so a reader that has to stop returns one and
// the caller reports it like any other. docs/findings.md lists the codes.
package finding

import (
	"errors"
	"fmt"
	"slices"
)

// Severity says whether a finding stops a document, deserves a look, or only informs.
type Severity string

// The severities, gravest first.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
	Info    Severity = "info"
)

// Finding is one remark about a document. Line is 0 where no line applies.
type Finding struct {
	Severity Severity `json:"severity"`
	Code     string   `json:"code"`
	Message  string   `json:"message"`
	Line     int      `json:"line,omitempty"`
	Clause   string   `json:"clause,omitempty"` // of the standard that makes the rule
}

func (f Finding) Error() string {
	if f.Line > 0 {
		return fmt.Sprintf("line %d: %s", f.Line, f.Message)
	}
	return f.Message
}

// Errorf returns a finding of severity Error.
func Errorf(code string, line int, format string, args ...any) Finding {
	return Finding{Severity: Error, Code: code, Line: line, Message: fmt.Sprintf(format, args...)}
}

// From returns the finding that err wraps, or describes err as an unreadable input.
func From(err error) Finding {
	if f, ok := errors.AsType[Finding](err); ok {
		return f
	}
	return Errorf("unreadable", 0, "%v", err)
}

// List collects findings in the order they were made.
type List []Finding

// Errorf adds an error.
func (l *List) Errorf(code string, line int, format string, args ...any) {
	*l = append(*l, Errorf(code, line, format, args...))
}

// Warnf adds a warning.
func (l *List) Warnf(code string, line int, format string, args ...any) {
	l.Errorf(code, line, format, args...)
	(*l)[len(*l)-1].Severity = Warning
}

// Infof adds a remark that needs no action.
func (l *List) Infof(code string, line int, format string, args ...any) {
	l.Errorf(code, line, format, args...)
	(*l)[len(*l)-1].Severity = Info
}

// Failed reports whether the list holds an error.
func (l List) Failed() bool { return l.FirstError() != nil }

// FirstError returns the first finding of severity Error, or nil.
func (l List) FirstError() error {
	if i := slices.IndexFunc(l, func(f Finding) bool { return f.Severity == Error }); i >= 0 {
		return l[i]
	}
	return nil
}

// AsErrors returns the findings as errors: what ingest mends, a validator must not let pass.
func (l List) AsErrors() List {
	errs := slices.Clone(l)
	for i := range errs {
		errs[i].Severity = Error
	}
	return errs
}

// Has reports whether the list holds a finding with the given code.
func (l List) Has(code string) bool { return slices.Contains(l.Codes(), code) }

// Codes returns the code of each finding.
func (l List) Codes() []string {
	var codes []string
	for _, f := range l {
		codes = append(codes, f.Code)
	}
	return codes
}
