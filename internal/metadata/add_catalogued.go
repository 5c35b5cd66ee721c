package metadata

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"sheaf/internal/base/identifier"
)

// typesWithinAHost are those of works that have no ISBN of their own.
var typesWithinAHost = []string{"article", "bookPart", "contributionToPeriodical", "review"}

// addClaimedIdentifier takes an identifier that a record gives as the work's own. An ISSN is the
// journal's all the same, and a chapter's ISBN is the book's, so the type has to be read first.
func (d *Description) addClaimedIdentifier(text string) {
	switch scheme := identifier.Parse(text).Scheme; {
	case scheme == identifier.ISSN, scheme == identifier.ISBN && slices.Contains(typesWithinAHost, strings.TrimPrefix(d.Type, Semantics)):
		d.Host.addNumber(text)
	default:
		d.Add(DCIdentifier, text)
	}
}

// addNumber takes the first ISSN and ISBN for the host's own, and keeps any other identifier beside them.
func (h *Host) addNumber(text string) {
	switch id := identifier.Parse(text); {
	case text == "" || id.Value == h.ISSN || id.Value == h.ISBN:
	case id.Scheme == identifier.ISSN && h.ISSN == "":
		h.ISSN = id.Value
	case id.Scheme == identifier.ISBN && h.ISBN == "":
		h.ISBN = id.Value
	default:
		addNew(&h.Identifiers, text)
	}
}

var grantSegment = strings.NewReplacer("%", "%25", "/", "%2F")

// addSupport takes a grant if it has both a funder and a number, which its term needs. A funder alone is a contributor.
func (d *Description) addSupport(grant Grant) {
	switch {
	case grant.Number == "":
		d.addInRole(newOrganisation(grant.Funder), "fnd")
	case grant.Funder == "":
		d.addRelated("funding", "Grant "+grant.Number)
	default:
		grant.Code = grantPrefix + strings.Join(each([]string{grant.Funder, grant.Programme, grant.Number}, grantSegment.Replace), "/")
		d.addGrant(grant)
	}
}

var (
	restrictingWords  = regexp.MustCompile(`(?i)\b(only|except|restrict(ed|ions? appl)|closed|permission|authori[sz]|subscri|log-?in|campus|members|licensed|no (online )?access|nur\b|lizenzpflichtig|kostenpflichtig|gesperrt|alleen)`)
	deniedRestriction = regexp.MustCompile(`(?i)\b(no|not|without)( known| access)? restrict\w*( appl)?`)
)

// restricts reports whether words about access keep some readers out.
func restricts(words string) bool {
	return restrictingWords.MatchString(deniedRestriction.ReplaceAllString(words, ""))
}

// addAccessInWords takes words from a place that states only access. "Open to members only" starts as if it were free, and so gets a level.
func (d *Description) addAccessInWords(words string) {
	if restricts(words) {
		d.Add(DCRights, Semantics+"restrictedAccess")
	}
	d.addRights(Text{Text: words, Kind: KindAccess}, false)
}

// addEmbargoUntil keeps a date that it cannot read as it is, which closes the files.
func (d *Description) addEmbargoUntil(end string) {
	if date := newDate("", end); !date.isInWords() {
		end = cmp.Or(date.Value, end)
	}
	d.Add(DCRights, Semantics+"embargoedAccess")
	d.EmbargoEnd = max(d.EmbargoEnd, end)
}
