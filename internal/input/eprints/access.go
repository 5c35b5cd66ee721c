package eprints

import (
	"strings"
	"time"

	"github.com/beevik/etree"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/model"
)

// levels has the values of security that come with EPrints. A site can add its own.
var levels = map[string]didl.Access{"public": didl.Open, "validuser": didl.Restricted, "staffonly": didl.Closed}

// liftingDelay is how long after its end an embargo may stand, because a nightly job lifts it.
const liftingDelay = 48 * time.Hour

// termsOf returns what a document says of who may read its files. When its embargo ends, EPrints makes it public.
func (w *work) termsOf(document *etree.Element, name string) didl.Terms {
	security, embargo := xmlio.Text(document, "security"), xmlio.Text(document, "date_embargo")
	level, known := levels[strings.ToLower(security)]
	until, isDate := embargoEnd(embargo)
	warn := func(code, format string, args ...any) {
		if w.move.Standing != model.Unreviewed {
			w.Findings.Warnf(code, w.tree.Line(document), format, args...)
		}
	}
	switch {
	case security != "" && !known:
		warn("unknown-access", "the security %q of %s is not understood, so the file is closed; give it a level with sheaf edit", security, name)
		return didl.Terms{Until: until, Doubt: didl.UnknownLevel}
	case embargo == "":
		return didl.Terms{Level: level}
	case !isDate:
		warn("unknown-access", "the embargo's end %q of %s is not understood, so the file is closed; give it a date with sheaf edit", embargo, name)
		return didl.Terms{Level: didl.Open, Doubt: didl.UnknownEnd}
	case known && level != didl.Open && w.modified.After(until.Add(liftingDelay)):
		warn("access-kept", "the embargo of %s ended with %s, but the old site still had it as %s after that, so it stays %s", name, embargo, security, level)
		return didl.Terms{Level: level}
	}
	return didl.Terms{Level: didl.Open, Until: until}
}

// embargoEnd lets an embargo that is given as a year or a month last through all of it.
func embargoEnd(text string) (time.Time, bool) {
	written, err := dates.ParseWritten(text)
	start, unreadable := dates.ParseDay(text)
	switch {
	case unreadable != nil:
		return time.Time{}, false
	case err == nil && len(written) == len("2006"):
		return start.AddDate(1, 0, 0), true
	case err == nil && len(written) == len("2006-01"):
		return start.AddDate(0, 1, 0), true
	}
	return start, true
}
