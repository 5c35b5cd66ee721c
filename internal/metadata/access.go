package metadata

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"sheaf/internal/base/dates"
)

// The words for access, as a [Link] has them. With "Access" after it, each is an info:eu-repo term.
const (
	LevelOpen       = "open"
	LevelEmbargoed  = "embargoed"
	LevelRestricted = "restricted"
	LevelClosed     = "closed"
)

var levelsByWord = map[string]string{
	"open": LevelOpen, "unrestricted": LevelOpen, "unrestrictedonline": LevelOpen, "cabf2": LevelOpen,
	"embargo": LevelEmbargoed, "embargoed": LevelEmbargoed, "cf1cf": LevelEmbargoed,
	"restricted": LevelRestricted, "c16ec": LevelRestricted,
	"closed": LevelClosed, "metadataonly": LevelClosed, "c14cb": LevelClosed,
}

var withoutWordSeparators = strings.NewReplacer(" ", "", ".", "", "-", "", "_", "")

// levelNamedBy reads an info:eu-repo, eprint, COAR or DSpace term for access, or its label. It returns "" for all else.
func levelNamedBy(term string) string {
	if isURI(term) {
		if !mentionsAny(strings.ToLower(term), "eu-repo/ access_right accessrights") {
			return ""
		}
		term = lastSegment(term)
	}
	return levelsByWord[strings.TrimSuffix(withoutWordSeparators.Replace(strings.ToLower(term)), "access")]
}

var embargoTerm = regexp.MustCompile(`(?i)(^|/)(embargo(ed)?[ _-]?(access)?|c_f1cf)/?$`)

// IsEmbargoTerm reports whether a word, or an info:eu-repo or COAR term, says that there is an embargo.
func IsEmbargoTerm(text string) bool { return embargoTerm.MatchString(text) }

var (
	restrictingWords  = regexp.MustCompile(`(?i)\b(only|except|restrict(ed|ions? appl)|closed|permission|authori[sz]|subscri|log-?in|campus|members|licensed|no (online )?access|nur\b|lizenzpflichtig|kostenpflichtig|gesperrt|alleen)`)
	deniedRestriction = regexp.MustCompile(`(?i)\b(no|not|without)( known| access)? restrict\w*( appl)?`)
)

// restricts reports whether words about access keep some readers out.
func restricts(words string) bool {
	return restrictingWords.MatchString(deniedRestriction.ReplaceAllString(words, ""))
}

func (d *Description) addLevel(level string) {
	addNew(&d.Rights, Text{Text: Semantics + level + "Access"})
}

// addAccessStatement takes a value from a place that states only access. One that is not understood is marked, so that it closes the files.
func (d *Description) addAccessStatement(text string) {
	if level := levelNamedBy(text); level != "" {
		d.addLevel(level)
		return
	}
	if restricts(text) { // "Open to members only" starts as if it were free.
		d.addLevel(LevelRestricted)
	}
	if text != "" {
		addNew(&d.Rights, Text{Text: text, Kind: KindAccess})
	}
}

// addEmbargoUntil keeps a date that it cannot read as it is, which closes the files.
func (d *Description) addEmbargoUntil(end string) {
	if date := newDate("", end); !date.isInWords() {
		end = cmp.Or(date.Value, end)
	}
	d.addLevel(LevelEmbargoed)
	d.EmbargoEnd = laterEmbargoEnd(d.EmbargoEnd, end)
}

// addTermsOfUse takes a licence, a rights statement or an access term, given as an address, in words or both.
func (d *Description) addTermsOfUse(address string, words Text) {
	switch {
	case levelNamedBy(address) != "" || strings.Contains(address, "/access_right/"):
		d.addAccessStatement(address)
	case d.Licence.URI == "" && strings.HasPrefix(address, "http"):
		d.Licence.URI = address
		if d.Licence.Text == "" && words.Text != address && levelNamedBy(words.Text) == "" && !mentionsAny(strings.ToLower(words.Text), "embargo") {
			d.Licence.Text = words.Text
		}
	default:
		d.addRights(Text{Text: address}, false)
	}
	if levelNamedBy(words.Text) != "" {
		d.addAccessStatement(words.Text)
	} else {
		d.addRights(words, false)
	}
}

func (d *Description) statesLevel() bool {
	return slices.ContainsFunc(d.Rights, func(rights Text) bool { return levelNamedBy(rights.Text) != "" })
}

func (d *Description) saysEmbargoed() bool {
	return slices.Contains(Texts(d.Rights), Semantics+LevelEmbargoed+"Access")
}

// laterEmbargoEnd returns the later of two dates. One that cannot be read wins, because doubt closes.
func laterEmbargoEnd(a, b string) string {
	first, firstIsDate := dates.Parse(a)
	second, secondIsDate := dates.Parse(b)
	if a == "" || b != "" && firstIsDate && (!secondIsDate || second.After(first)) {
		return b
	}
	return a
}

// availableAfterDeposit returns the date that can be the end of an embargo, or "". DSpace calls the day
// of deposit "available" too, and taking that for the end would open an embargoed file at once.
func (d *Description) availableAfterDeposit() (end string) {
	deposited := ""
	for _, date := range d.Dates {
		if slices.Contains([]string{"accepted", "submitted", "accessioned"}, date.Kind) {
			deposited = max(deposited, date.Value)
		}
	}
	for _, date := range d.Dates {
		if date.Kind == "available" && (date.Value == "" || date.Value > deposited) {
			end = laterEmbargoEnd(end, date.Text)
		}
	}
	return end
}

// publicPeriod is a time in which anyone may read a file. Either date may be empty.
type publicPeriod struct{ start, end string }

// accessDuring returns the access of a file that anyone may read in the given periods only.
func accessDuring(periods []publicPeriod) (access, embargoEnd string) {
	if len(periods) == 0 {
		return LevelRestricted, ""
	}
	lasting := where(periods, func(p publicPeriod) bool { return p.end == "" })
	if len(lasting) == 0 {
		// Sheaf cannot close a file on a date, so it gets words that are not understood.
		return "readable until " + periods[0].end, ""
	}
	earliest := lasting[0].start
	for _, period := range lasting[1:] {
		if laterEmbargoEnd(earliest, period.start) == earliest {
			earliest = period.start
		}
	}
	if _, isDate := dates.Parse(earliest); earliest != "" && !isDate {
		return LevelEmbargoed, earliest
	}
	return LevelOpen, earliest
}
