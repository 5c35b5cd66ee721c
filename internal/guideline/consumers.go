package guideline

import "slices"

// The sets that the guidelines prescribe, and the formats that not every work has.
const (
	DriverSet   = "driver"
	OpenAIRESet = "openaire"

	OpenAIREFormat = "oai_openaire"
	DataCiteFormat = "oai_datacite"
)

// Gap is a reason why a work is not in a set or a format.
type Gap string

// The gaps. The first four are stored, so their names cannot change.
const (
	NoTitle   Gap = "no-title"
	NoCreator Gap = "no-creator"
	NoDate    Gap = "no-date"
	NoType    Gap = "no-type"

	NotText       Gap = "not-text"
	NoFullText    Gap = "no-full-text"
	NotOpen       Gap = "not-open"
	NotSaidOpen   Gap = "no-file-and-not-open"
	NotOpenFunded Gap = "neither-open-nor-funded"
	UnclearAccess Gap = "unclear-access"
)

// Sets returns the guidelines' sets that the work is in.
func (w Work) Sets() []string { return w.meeting(DriverSet, OpenAIRESet) }

// Formats returns those of the formats that not every work has that this one does.
func (w Work) Formats() []string { return w.meeting(DataCiteFormat, OpenAIREFormat) }

// IsSelective reports whether a format is one that not every work has.
func IsSelective(prefix string) bool { return prefix == OpenAIREFormat || prefix == DataCiteFormat }

func (w Work) meeting(names ...string) []string {
	return slices.DeleteFunc(names, func(name string) bool { return len(w.Gaps(name)) > 0 })
}

// Gaps returns what keeps the work out of one of the sets or formats above.
func (w Work) Gaps(name string) []Gap {
	switch name {
	case DriverSet:
		return append(slices.Clip(w.Facts.Gaps), w.driverGaps()...)
	case OpenAIRESet:
		return append(slices.Clip(w.Facts.Gaps), w.openAIREGaps()...)
	case OpenAIREFormat: // It asks for creators only where there are any, and has a type and a level for all else.
		return w.lacking(NoTitle, NoDate)
	case DataCiteFormat: // It has a value for "unavailable" in every mandatory field but the year.
		return w.lacking(NoDate)
	}
	return nil
}

func (w Work) lacking(gaps ...Gap) []Gap {
	return slices.DeleteFunc(gaps, func(gap Gap) bool { return !slices.Contains(w.Facts.Gaps, gap) })
}

// driverGaps asks for a textual resource with an open full text.
func (w Work) driverGaps() []Gap {
	files, access := w.Served.Files, w.Access()
	switch {
	case w.Facts.NotText:
		return []Gap{NotText}
	case len(files) == 0 && !w.Facts.ListedInDriver, len(files) > 0 && !slices.ContainsFunc(files, mayHoldText):
		return []Gap{NoFullText}
	case access.Level != Open && len(files) > 0:
		return []Gap{NotOpen}
	case access.Level != Open && w.statesAccess():
		return []Gap{NotSaidOpen}
	}
	return nil
}

// openAIREGaps asks for a work that is open or funded, and for one access term.
func (w Work) openAIREGaps() []Gap {
	switch level := w.Access().Level; {
	case level != Open && !w.Facts.Funded && len(w.Served.Files) == 0:
		return []Gap{NotSaidOpen}
	case level != Open && !w.Facts.Funded:
		return []Gap{NotOpenFunded}
	case level == "":
		return []Gap{UnclearAccess}
	}
	return nil
}
