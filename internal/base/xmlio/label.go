package xmlio

import (
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"sheaf/internal/base/charset"
)

// declarationFor returns the XML declaration under which an element reads right without the stream's label.
func (s *Stream) declarationFor(element []byte) []byte {
	declared := s.prolog.encoding
	if declared == "" || isUnicode(declared) {
		declared = "utf-8"
	}
	if s.label == "" || s.label == declared {
		return s.prolog.declaration
	}
	if name := chooseEncoding(s.label, declared, element); name != declared {
		return []byte(`<?xml version="1.0" encoding="` + name + `"?>`)
	}
	return s.prolog.declaration
}

// chooseEncoding settles between a label and a declaration that differ. The
// label wins (RFC 7303 3.2), unless the bytes show that it is wrong.
func chooseEncoding(label, declared string, text []byte) string {
	labelled, stated := charset.Named(label), charset.Named(declared)
	valid := utf8.Valid(text)
	switch {
	case labelled == stated, valid && stated != nil && utf8.RuneCount(text) == len(text):
		return declared
	case valid, charset.MostlyUTF8(text) && (label == "utf-8" || declared == "utf-8" && labelled == charmap.Windows1252):
		return "utf-8"
	case label == "utf-8" && stated != nil:
		return declared
	case labelled == charmap.Windows1252 && declared != "utf-8" && stated != nil && charset.ReadsBetter(text, stated, labelled):
		return declared // Servers send ISO-8859-1 by default, whatever the content.
	}
	return label
}
