// Package oaipmh speaks OAI-PMH 2.0, as a provider and as a harvester.
//
// A [Provider] is an http.Handler over any [Repository]. It checks arguments,
// makes stateless resumption tokens, compresses and streams; the repository
// only finds records. A [Client] harvests any endpoint, with the
// faults that real ones have. Beneath it, a [Response] reads an answer of any
// size one record at a time, so that a broken record costs no other.
//
// Section numbers in comments are those of the protocol's specification.
package oaipmh

import (
	"regexp"
	"time"
)

// Identity describes a repository (4.2).
type Identity struct {
	Name              string
	BaseURL           string
	AdminEmails       []string
	EarliestDatestamp time.Time
	DeletedRecord     string // "no", "transient" or "persistent"
	DayGranularity    bool   // datestamps are days, not seconds
	Descriptions      []XML
}

// Format is a metadata format that a repository offers.
type Format struct {
	Prefix, Schema, Namespace string
}

// Set is a group of records. The set a:b lies inside a.
type Set struct {
	Spec, Name string
}

// Header identifies a record and says when it last changed.
type Header struct {
	Identifier string
	Datestamp  time.Time
	Sets       []string
	Deleted    bool
}

// Record is a header with one metadata payload, which a deleted record lacks.
type Record struct {
	Header
	Metadata Payload
	About    []XML
}

// Payload writes one XML element that declares all its namespaces. It lets a
// repository build each record straight into the response's buffer.
type Payload interface {
	AppendXML(dst []byte) []byte
}

// XML is a Payload that is already text.
type XML string

// AppendXML implements Payload.
func (x XML) AppendXML(dst []byte) []byte { return append(dst, x...) }

// Error is an error condition of the protocol (3.6). errors.Is compares codes.
type Error struct {
	Code, Message string
}

func (e *Error) Error() string { return e.Code + ": " + e.Message }

// Is reports whether target is an *Error with the same code.
func (e *Error) Is(target error) bool {
	other, ok := target.(*Error)
	return ok && other.Code == e.Code
}

func (e *Error) saying(message string) *Error { return &Error{e.Code, message} }

// The protocol's error conditions.
var (
	ErrBadArgument             = &Error{"badArgument", "An argument is not valid."}
	ErrBadResumptionToken      = &Error{"badResumptionToken", "The resumption token was not given out by this repository."}
	ErrBadVerb                 = &Error{"badVerb", "Give one verb: Identify, ListMetadataFormats, ListSets, ListIdentifiers, ListRecords or GetRecord."}
	ErrCannotDisseminateFormat = &Error{"cannotDisseminateFormat", "This format is not offered; ListMetadataFormats gives those that are."}
	ErrIDDoesNotExist          = &Error{"idDoesNotExist", "No record has this identifier."}
	ErrNoMetadataFormats       = &Error{"noMetadataFormats", "No format is offered for this record."}
	ErrNoRecordsMatch          = &Error{"noRecordsMatch", "No record matches these arguments."}
	ErrNoSetHierarchy          = &Error{"noSetHierarchy", "This repository has no sets."}
)

var (
	prefixSyntax = regexp.MustCompile(`^[A-Za-z0-9\-_.!~*'()]+$`)
	specSyntax   = regexp.MustCompile(`^[A-Za-z0-9\-_.!~*'()]+(:[A-Za-z0-9\-_.!~*'()]+)*$`)
)
