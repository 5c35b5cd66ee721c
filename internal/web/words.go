package web

import (
	"cmp"
	"fmt"
	"html/template"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"golang.org/x/text/language"
	"golang.org/x/text/language/display"
	"golang.org/x/text/message"

	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata"
)

// How pages put values into words.

var templateFuncs = template.FuncMap{"number": number, "bytes": byteSize, "day": day, "clock": clock, "words": metadata.TypeInWords, "kilobits": func(bits int64) int64 { return (bits + 500) / 1000 }}

var english = message.NewPrinter(language.English)

func number(n any) string { return english.Sprint(n) }

func byteSize(n int64) string { return humanize.Bytes(uint64(max(0, n))) }

func day(t time.Time) string { return t.Format("2 January 2006") }

func clock(seconds float64) string { return fmt.Sprintf("%d:%02d", int(seconds)/60, int(seconds)%60) }

func titleOf(dc metadata.DC) string {
	return cmp.Or(xmlio.OneLine(dc.First(metadata.Title)), "Untitled")
}

func yearOf(dc metadata.DC) string {
	year, _, _ := strings.Cut(dc.Issued(), "-")
	return year
}

// typeOf prefers a type of the work's own to the vocabulary's "other".
func typeOf(dc metadata.DC) string {
	if types := dc.All(metadata.Type); len(types) > 1 && types[0] == metadata.Semantics+"other" {
		return metadata.TypeInWords(types[1])
	}
	return metadata.TypeInWords(dc.First(metadata.Type))
}

func languageName(code string) string {
	if tag, err := language.Parse(code); err == nil {
		return cmp.Or(display.English.Tags().Name(tag), code)
	}
	return code
}

func authors(names []string, most int) string {
	if len(names) > most {
		return strings.Join(names[:most-1], "; ") + " et al."
	}
	return strings.Join(names, "; ")
}

func shorten(text string, most int) string {
	runes := []rune(xmlio.OneLine(text))
	if len(runes) <= most {
		return string(runes)
	}
	kept := string(runes[:most])
	return kept[:max(strings.LastIndexByte(kept, ' '), len(string(runes[:most/2])))] + "…"
}

// badge says who may have something.
type badge struct{ Level, Text string }

func badgeOf(level string, embargoEnd time.Time) badge {
	if !embargoEnd.IsZero() {
		return badge{"embargoed", "Embargoed until " + day(embargoEnd)}
	}
	return badge{level, map[string]string{"open": "Open access", "restricted": "Restricted", "closed": "Closed"}[level]}
}
