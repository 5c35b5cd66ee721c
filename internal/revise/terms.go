package revise

import (
	"cmp"
	"regexp"
	"slices"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

var byStrictness = []didl.Access{"", didl.Open, didl.Restricted, didl.Closed}

func stricterLevel(a, b didl.Access) didl.Access {
	return byStrictness[max(0, slices.Index(byStrictness, a), slices.Index(byStrictness, b))]
}

// stricter returns terms under which a file is never more open than under either.
func stricter(a, b didl.Terms) didl.Terms {
	doubt := cmp.Or(a.Doubt, b.Doubt)
	if b.Doubt == didl.UnknownLevel {
		doubt = b.Doubt
	}
	return didl.Terms{Level: stricterLevel(a.Level, b.Level), Until: dates.Later(a.Until, b.Until), Doubt: doubt}
}

func strictestOf(files []*model.File) (terms didl.Terms) {
	for _, f := range files {
		terms = stricter(terms, f.Terms)
	}
	return terms
}

// overrule returns terms with what a decision says in their place. Giving the level, or a missing date, ends a doubt.
func overrule(terms, decision didl.Terms) didl.Terms {
	if decision.Level != "" || decision.Doubt != "" {
		terms.Level, terms.Doubt = cmp.Or(decision.Level, terms.Level), decision.Doubt
	}
	if !decision.Until.IsZero() {
		terms.Until = decision.Until
		if terms.Doubt == didl.UnknownEnd || terms.Doubt == didl.Unstated {
			terms.Doubt = ""
		}
	}
	return terms
}

// levelOf returns the level that holds once any embargo has ended.
func levelOf(terms didl.Terms) didl.Access {
	if terms.Doubt != "" {
		return didl.Closed
	}
	return terms.Level
}

// isMoreOpen reports whether, on any day from now on, a file is more open under next than under before.
func isMoreOpen(next, before didl.Terms, now time.Time) bool {
	if levelOf(next) == didl.Closed {
		return false
	}
	return stricterLevel(levelOf(next), levelOf(before)) != levelOf(next) || before.Until.After(dates.Later(now, next.Until))
}

// withholds reports whether terms keep a file from some readers, now or later.
func withholds(terms didl.Terms, now time.Time) bool {
	return isMoreOpen(didl.Terms{Level: didl.Open}, terms, now)
}

// withoutEnded leaves out an embargo that has ended, which says nothing of a later file.
func withoutEnded(terms didl.Terms, now time.Time) didl.Terms {
	if !terms.Until.After(now) {
		terms.Until = time.Time{}
	}
	return terms
}

// DescribeTerms returns terms in words, such as "open from 2030-06-30".
func DescribeTerms(terms didl.Terms) string {
	switch {
	case terms.Doubt == didl.UnknownLevel && !terms.Until.IsZero():
		return "closed, because its level is not understood (embargo until " + dates.Short(terms.Until) + ")"
	case terms.Doubt == didl.UnknownLevel:
		return "closed, because its level is not understood"
	case terms.Doubt == didl.Unstated:
		return "closed, because its export does not say who may read it"
	case terms.Doubt == didl.UnknownEnd:
		return "closed, because its embargo has no date"
	case terms.Until.IsZero():
		return string(terms.Level)
	case terms.Level == "" || terms.Doubt == didl.ClosedOrEmbargoed:
		return "under embargo until " + dates.Short(terms.Until)
	case terms.Level != didl.Open:
		return string(terms.Level) + " (embargo until " + dates.Short(terms.Until) + ")"
	}
	return "open from " + dates.Short(terms.Until)
}

var (
	accessTerm = regexp.MustCompile(`(?i)^info:eu-repo/semantics/\w*ac+es+$`)
	// In a place that states only access, any other words than these may restrict it.
	freeWords = regexp.MustCompile(`(?i)^\W*(open|free|freely|public|publicly|accessible|unrestricted|none|vrij|frei|libre)\b|\b(no|without|geen|keine) (known |access )?(restrict|beperk|einschr|embargo)|\bis open\b`)
	// Words that speak of an embargo close the files, unless they say that there is none.
	embargoWords   = regexp.MustCompile(`(?i)embargo|sperrfrist|\b(not (be )?|un)(available|accessible) (until|before)\b`)
	noEmbargoWords = regexp.MustCompile(`(?i)\b(no|not|non|without|geen|zonder|keine?|ohne|sans|sin)\b[ -]*(under |an? )?(embargo|sperrfrist)|embargo\W*(none|no|free|n/a|((has|was|is|been)\s+)*(lifted|expired|ended))\b`)
)

// rightsOf returns what a work's rights say of access to all its files. Of several levels, the strictest holds.
func rightsOf(d *metadata.Description) (terms didl.Terms) {
	embargoed := false
	for _, rights := range d.Rights {
		level, understood := didl.ParseAccess(rights.Text)
		switch {
		case understood:
			terms.Level = stricterLevel(terms.Level, level)
		case metadata.IsEmbargoTerm(rights.Text), embargoWords.MatchString(rights.Text) && !noEmbargoWords.MatchString(rights.Text):
			embargoed = true
		case accessTerm.MatchString(rights.Text), rights.Kind == metadata.KindAccess && !freeWords.MatchString(rights.Text) && !noEmbargoWords.MatchString(rights.Text):
			terms.Doubt = didl.UnknownLevel
		}
	}
	if end, dated := dates.Parse(d.EmbargoEnd); dated {
		terms.Until = end
	}
	switch {
	case terms.Doubt != "":
	case terms.Until.IsZero() && (embargoed || d.EmbargoEnd != ""):
		terms.Level, terms.Doubt = cmp.Or(terms.Level, didl.Open), didl.UnknownEnd
	case terms.Level == didl.Closed && !terms.Until.IsZero():
		terms.Doubt = didl.ClosedOrEmbargoed
	case embargoed:
		terms.Level = cmp.Or(terms.Level, didl.Open)
	}
	return terms
}

// IsUnderEmbargo reports whether a stored work, or a new description of it, has an embargo that is not known to have ended.
func IsUnderEmbargo(stored *model.Work, d *metadata.Description, now time.Time) bool {
	rights := stricter(stored.Basis.Access.Rights, rightsOf(d))
	return rights.Until.After(now) || rights.Doubt == didl.UnknownEnd
}

// readEmbargo decides what ClosedAccess beside a date means. It is an embargo while the date lies ahead. A document that
// was written and taken in before that date goes on saying so, and still means the embargo: earlier is how it was read then.
func (r *revision) readEmbargo(stated, earlier didl.Terms, written time.Time) didl.Terms {
	if stated.Doubt != didl.ClosedOrEmbargoed {
		return stated
	}
	embargo := didl.Terms{Level: didl.Open, Until: stated.Until}
	if stated.Until.After(r.Now) || earlier == embargo && written.Before(stated.Until) {
		return embargo
	}
	return didl.Terms{Level: didl.Closed, Until: stated.Until}
}

// RightsAsRead returns what a work's rights amount to. isEmbargo says whether ClosedAccess beside a date was taken for the given embargo.
func RightsAsRead(d *metadata.Description, isEmbargo func(didl.Terms) bool) didl.Terms {
	rights := rightsOf(d)
	if rights.Doubt != didl.ClosedOrEmbargoed {
		return rights
	}
	if embargo := (didl.Terms{Level: didl.Open, Until: rights.Until}); isEmbargo(embargo) {
		return embargo
	}
	return didl.Terms{Level: didl.Closed, Until: rights.Until}
}
