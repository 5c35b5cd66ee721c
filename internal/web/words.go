package web

import (
	"cmp"
	"fmt"
	"html/template"
	"slices"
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

func titleOf(d *metadata.Description) string { return cmp.Or(d.Title(), "Untitled") }

func yearOf(d *metadata.Description) string {
	year, _, _ := strings.Cut(d.Issued(), "-")
	return year
}

// typeOf prefers a type in the work's own words to the vocabulary's "other".
func typeOf(d *metadata.Description) string {
	if len(d.Genres) > 0 && (d.Type == "" || d.Type == metadata.Semantics+"other") {
		return metadata.TypeInWords(d.Genres[0].Text)
	}
	return metadata.TypeInWords(d.Type)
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

func datesInWords(dates []metadata.Date) (texts []string) {
	for _, date := range dates {
		if date.Kind == "" || date.Kind == "issued" || date.Kind == "other" {
			texts = append(texts, date.Text)
		} else {
			texts = append(texts, date.Text+" ("+date.Kind+")")
		}
	}
	return texts
}

func hostInWords(host metadata.Host) []string {
	return append([]string{host.Citation(), labelled("ISSN", host.ISSN), labelled("ISBN", host.ISBN)}, host.Identifiers...)
}

func labelled(label, text string) string {
	if text == "" {
		return ""
	}
	return label + " " + text
}

func grantsInWords(grants []metadata.Grant) (texts []string) {
	for _, g := range grants {
		texts = append(texts, xmlio.OneLine(g.Funder+" "+g.Programme+" "+g.Number+labelled(":", g.Title)))
	}
	return texts
}

// technicalInWords leaves out the facts that the work's formats or rights already give.
func technicalInWords(d *metadata.Description) (texts []string) {
	said := strings.Join(metadata.Texts(slices.Concat(d.Formats, d.Rights)), "\n")
	t := d.Technical
	for _, fact := range [][2]string{{"Duration:", t.Duration()}, {"Picture:", t.Picture}, {"Sound:", t.Sound}, {"Encryption:", t.Encryption}} {
		if !strings.Contains(said, fact[1]) {
			texts = append(texts, labelled(fact[0], fact[1]))
		}
	}
	return texts
}
