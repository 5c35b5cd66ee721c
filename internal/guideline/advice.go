package guideline

// Advice says what a work has or lacks, and what mends that.
type Advice struct {
	Cause  string `json:"cause"` // It reads after "it has".
	Remedy string `json:"remedy"`
}

var advice = map[Gap]Advice{
	NoTitle:   {"no title", `sheaf edit ID --title "TITLE", or the column title`},
	NoCreator: {"no creator", `sheaf edit ID --creator "Family, Given", or the column creator`},
	NoDate:    {"no date of issue that gives a year", "sheaf edit ID --date 2024-06-30, or the column date"},
	NoType:    {"no type", "sheaf edit ID --type article, or the column type"},

	NotText:       {"a type that is not text, such as film or data", "if that is wrong, sheaf edit ID --type report --resource-type Text"},
	NoFullText:    {"no file with its full text", "sheaf edit ID --add-file text.pdf, or the column file; for a mirror, sheaf harvest --files"},
	NotOpen:       {"a full text that is not open, or not yet", "if it may be open, sheaf edit ID --access open --embargo none, or the column access with an embargo that has passed"},
	NotSaidOpen:   {"no file, and no rights that call it open", "sheaf edit ID --add-file text.pdf --access open; or if it is open elsewhere, --rights info:eu-repo/semantics/openAccess --clear rights-embargo --reset access,embargo"},
	NotOpenFunded: {"neither an open full text nor a grant", "sheaf edit ID --funding FUNDER/PROGRAMME/NUMBER; or if it may be open, --access open --embargo none"},
	UnclearAccess: {"no file, and rights that are not understood", "sheaf edit ID --rights info:eu-repo/semantics/closedAccess --clear rights-embargo, or the level that is right"},
}

// Advice returns the gap in words.
func (g Gap) Advice() Advice { return advice[g] }
