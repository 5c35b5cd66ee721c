package metadata

import (
	"regexp"
	"strings"
)

// The words for a volume and an issue, in the languages that journals commonly use.
const (
	volumeLabel = `(?:vol(?:ume|umen)?|v|bd|band|jg|jaargang|årg|tom|t|том|cilt)(?:\.\s*|\s+)`
	issueLabel  = `(?:(?:no|nr|n|núm|num|issue|heft|sayı)(?:\.\s*|\s+)|(?:№|n\.?[º°])\s*)`
	numbering   = `(\d[\w/–-]*|[ivxlc]+\b|s\d+)`
	labelled    = `(?:` + volumeLabel + numbering + `)?[, ]*(?:` + issueLabel + numbering + `)?`
)

var (
	// ojsIssue is the middle part of "Journal; Vol. 12 No. 3 (2024): Theme; 45-67". A journal can leave out each piece of it.
	ojsIssue = regexp.MustCompile(`(?i)^(?:\d{4}: )?` + labelled)
	// labelledCitation is "Journal, vol. 12, no. 3 (2024), pp. 45-67".
	labelledCitation = regexp.MustCompile(`(?i)^(.+?)[,.]? ` + labelled + `(?:,? ?\(\d{4}\)|, \d{4})?(?:[,:] (?:pp?\. ?)?(\w*\d\w*(?:[-–]\w+)?))?\.?$`)
	// driverCitation is "Journal, 12(3), 45-67", as [Host.Citation] writes it.
	driverCitation = regexp.MustCompile(`^(.+?)(?:, (?:(\d[\w/]*|[IVXLC]+)? ?\(([^()]+)\)|(\d[\w/]*)))?(?:[,:] (?:pp?\. ?)?([A-Za-z]?\d+(?:[-–][A-Za-z]?\d+)?))?$`)
	// referenceStart is the authors and the year of a whole reference, such as eScholarship and DSpace give.
	referenceStart = regexp.MustCompile(`^.+? \(\d{4}[a-z]?\)\. `)
	// referenceHost is the host in the rest of such a reference, which may go on with a publisher and an address.
	referenceHost = regexp.MustCompile(`^[.?!]* (.+?, \d[^.]*)(?:\. |\.?$)`)
)

// readCitation returns the host that a source names. It is empty for a whole reference whose host cannot be told from the rest.
func readCitation(text, workTitle string) Host {
	text = strings.Join(strings.Fields(text), " ")
	if start := referenceStart.FindString(text); start != "" {
		rest, hasTitle := strings.CutPrefix(text[len(start):], strings.Join(strings.Fields(strings.TrimRight(workTitle, ".")), " "))
		match := referenceHost.FindStringSubmatch(rest)
		if !hasTitle || match == nil {
			return Host{}
		}
		text = match[1]
	}
	if parts := strings.Split(text, "; "); len(parts) > 1 {
		return readOJSCitation(parts)
	}
	if match := labelledCitation.FindStringSubmatch(text); match != nil && match[2]+match[3] != "" {
		return Host{Title: match[1], Volume: match[2], Issue: match[3], Pages: match[4]}
	}
	if match := driverCitation.FindStringSubmatch(text); match != nil {
		return Host{Title: match[1], Volume: match[2] + match[4], Issue: match[3], Pages: match[5]}
	}
	return Host{}
}

// readOJSCitation reads the journal, the issue and the pages, which Open Journal Systems separates with semicolons.
func readOJSCitation(parts []string) Host {
	issue := ojsIssue.FindStringSubmatch(parts[1])
	host := Host{Title: parts[0], Volume: issue[1], Issue: issue[2]}
	if len(parts) > 2 {
		last := Host{Pages: parts[len(parts)-1]}
		if first, _ := last.PageRange(); first != "" { // Otherwise it is the end of the issue's own title.
			host.Pages = last.Pages
		}
	}
	return host
}
