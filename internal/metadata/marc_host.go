package metadata

import (
	"cmp"
	"regexp"
	"strings"
)

var (
	marcVolume = regexp.MustCompile(`(?i)\b(?:vol(?:ume)?|v|bd|band|jg|jaargang)\b[.: ]*(\d\w*)|^(\d+) ?\(`)
	marcIssue  = regexp.MustCompile(`(?i)\b(?:no|nr|number|iss(?:ue)?|heft|h)\b[.: ]*(\d[\w/-]*)`)
	marcPages  = regexp.MustCompile(`(?i)\b(?:pp?|pages?|s|seiten?)\b[.: ]*(\w?\d+(?: ?[-–] ?\w?\d+)?)`)
	// Subfield $q gives volume, issue and first page as 12:3<45.
	marcEnumeration = regexp.MustCompile(`^([^:<]*):?([^:<]*)[^<]*<?(.*)`)
)

// addMARCHost takes the first host item entry for the host. A series is the host only of a work that has no other.
func (d *Description) addMARCHost(record marcRecord) {
	hosts := each(record.fields("773"), marcLinkedItem)
	series := record.fields("490", "440")
	if len(series) == 0 {
		series = record.fields("830")
	}
	for _, f := range series {
		host := Host{Title: f.value("anp"), Volume: f.value("v")}
		host.addIdentifier(spellIdentifier("issn", marcNumber.FindString(f.text("x"))))
		hosts = append(hosts, host)
	}
	for i, host := range hosts {
		if i > 0 {
			d.Add(DCSource, host.asSources()...)
			continue
		}
		for _, number := range d.Host.asSources() { // Fields 020 and 022 gave these.
			host.addIdentifier(number)
		}
		d.Host = host
	}
}

// marcLinkedItem reads one of the linking entry fields, 760 to 787.
func marcLinkedItem(f marcField) Host {
	item := Host{Title: cmp.Or(f.value("t"), f.value("p"), f.value("a"))}
	for _, number := range [][2]string{{"issn", "x"}, {"isbn", "z"}} {
		for _, text := range f.all(number[1]) {
			item.addIdentifier(spellIdentifier(number[0], marcNumber.FindString(text)))
		}
	}
	for _, other := range f.all("o") {
		item.addIdentifier(other)
	}
	parts := join(", ", f.all("g")...)
	find := func(pattern *regexp.Regexp) string {
		if match := pattern.FindStringSubmatch(parts); match != nil {
			return cmp.Or(match[1:]...)
		}
		return ""
	}
	enumeration := marcEnumeration.FindStringSubmatch(f.text("q"))
	item.Volume, item.Issue = cmp.Or(find(marcVolume), enumeration[1]), cmp.Or(find(marcIssue), enumeration[2])
	item.Pages = cmp.Or(strings.NewReplacer(" ", "", "–", "-").Replace(find(marcPages)), enumeration[3])
	return item
}
