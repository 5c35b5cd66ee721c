package model

import (
	"fmt"
	"strings"
	"unicode"

	"sheaf/internal/base/fold"
	"sheaf/internal/guideline"
)

// Set is a group of works.
type Set struct {
	Spec string `json:"spec"`
	Name string `json:"name,omitempty"`
}

// NamedByDeposit stands for the source of a set's name where the work has no source.
const NamedByDeposit = "a deposit"

const maxSpecLength = 400

// SetOf returns the set that text means. Text that is no setSpec becomes the
// name of a set whose spec is as close to it as the protocol allows.
func SetOf(text string) Set {
	var levels []string
	for level := range strings.SplitSeq(fold.Accents(text), ":") {
		var spec strings.Builder
		for _, r := range strings.TrimSpace(level) {
			switch {
			case r < unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("-_.!~*'()", r)):
				spec.WriteRune(r)
			case unicode.IsLetter(r) || unicode.IsDigit(r):
				fmt.Fprintf(&spec, "~%X", r)
			default:
				spec.WriteByte('_')
			}
		}
		if spec.Len() > 0 {
			levels = append(levels, spec.String())
		}
	}
	spec := strings.Join(levels, ":")
	if spec = strings.TrimSuffix(spec[:min(len(spec), maxSpecLength)], ":"); spec == "" {
		spec = "_"
	}
	if spec == text {
		return Set{Spec: spec}
	}
	return Set{Spec: spec, Name: strings.TrimSpace(text)}
}

// IsAutomatic reports whether a set is one of the DRIVER and OpenAIRE guidelines, which hold the works that meet them.
func IsAutomatic(spec string) bool {
	return spec == guideline.DriverSet || spec == guideline.OpenAIRESet
}

// IsWithin reports whether a set is another or lies inside it. All sets lie inside "".
func IsWithin(spec, outer string) bool {
	return outer == "" || spec == outer || strings.HasPrefix(spec, outer+":")
}
