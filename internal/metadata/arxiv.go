package metadata

import (
	"cmp"
	"net/mail"
	"regexp"
	"strings"
	"time"

	"github.com/beevik/etree"
	"golang.org/x/text/unicode/norm"

	"sheaf/internal/base/xmlio"
)

// isArXiv matches the formats arXiv and arXivRaw.
func isArXiv(root *etree.Element) bool {
	return (root.Tag == "arXiv" || root.Tag == "arXivRaw") && strings.Contains(xmlio.Namespace(root), "arxiv.org/OAI/")
}

// readArXiv takes no files, because the records name none.
func readArXiv(root *etree.Element) (r Reading) {
	d := &r.Description
	d.Add(DCTitle, withoutTeXAccents(plainLine(root, "title")))
	d.Add(DCType, Semantics+"preprint")
	d.Add(DCDescription, withoutTeXAccents(plainLine(root, "abstract")))
	d.AddValue(Value{Element: DCDescription, Qualifier: "note", Text: plainLine(root, "comments")})
	d.addArXivAuthors(xmlio.Child(root, "authors"))
	d.addArXivDates(root)
	if id := plainLine(root, "id"); id != "" {
		d.Add(DCIdentifier, "arXiv:"+id)
		r.offerStartPage("https://arxiv.org/abs/" + id)
	}
	d.Add(DCIdentifier, spellIdentifier("report", plainLine(root, "report-no")))
	for _, category := range strings.Fields(plainLine(root, "categories")) {
		d.AddValue(Value{Element: DCSubject, Qualifier: "arxiv", Text: category})
	}
	for _, scheme := range []string{"msc", "acm"} {
		d.AddValue(Value{Element: DCSubject, Qualifier: scheme, Text: plainLine(root, scheme+"-class")})
	}
	// The DOI is that of the article in its journal, which is another work than the preprint.
	for _, doi := range strings.Fields(plainLine(root, "doi")) {
		d.addRelated("otherVersion", spellIdentifier("doi", doi))
	}
	d.Add(DCSource, plainLine(root, "journal-ref"))
	d.addRights(Text{Text: plainLine(root, "license")}, true)
	return r
}

// addArXivDates takes the first version's date for the date of issue.
func (d *Description) addArXivDates(root *etree.Element) {
	first, last := plainLine(root, "created"), plainLine(root, "updated")
	for version := range xmlio.Children(root, "version") {
		day := plainLine(version, "date")
		if sent, err := mail.ParseDate(day); err == nil {
			day = sent.Format(time.DateOnly)
		}
		first, last = min(cmp.Or(first, day), day), max(last, day)
	}
	d.addDate(kindIssued, first)
	if last != first {
		d.addDate("modified", last)
	}
}

var (
	arXivAffiliation = regexp.MustCompile(`\([^()]*\)`)
	arXivSeparator   = regexp.MustCompile(`[,;]|\band\s`)
	nameSuffix       = regexp.MustCompile(`^(Jr|Sr|II|III|IV)\.?$`)
)

func (d *Description) addArXivAuthors(authors *etree.Element) {
	for author := range xmlio.Children(authors, "author") {
		agent := newPerson(plainLine(author, "keyname"), join(" ", plainLine(author, "forenames"), plainLine(author, "suffix")))
		agent.Affiliation = plainLine(author, "affiliation")
		d.addInRole(agent, "aut")
	}
	if xmlio.Child(authors, "") != nil {
		return
	}
	// arXivRaw has one line such as "A. One (1), B. Two and C. Three ((1) Example University)".
	line := withoutTeXAccents(plainLine(authors))
	for range 3 {
		line = arXivAffiliation.ReplaceAllString(line, "")
	}
	for _, name := range each(arXivSeparator.Split(line, -1), xmlio.OneLine) {
		if last := len(d.Creators) - 1; last >= 0 && nameSuffix.MatchString(name) {
			d.Creators[last].Name += " " + name
		} else if name != "et al." && name != "et al" {
			d.addInRole(Agent{Name: name}, "aut")
		}
	}
}

var (
	teXAccent = regexp.MustCompile(`\{\\(["'^~` + "`" + `])\{?([a-zA-Z])\}?\}|\\(["'^~` + "`" + `cvuH])\{([a-zA-Z])\}|\\(["'^~` + "`" + `])([a-zA-Z])`)
	teXMarks  = map[string]string{`"`: "\u0308", "'": "\u0301", "`": "\u0300", "^": "\u0302", "~": "\u0303", "c": "\u0327", "v": "\u030c", "u": "\u0306", "H": "\u030b"}
)

// withoutTeXAccents turns M\"uller into Müller, and leaves formulas as they are.
func withoutTeXAccents(text string) string {
	return teXAccent.ReplaceAllStringFunc(text, func(command string) string {
		match := teXAccent.FindStringSubmatch(command)
		return norm.NFC.String(match[2] + match[4] + match[6] + teXMarks[match[1]+match[3]+match[5]])
	})
}
