package metadata

import (
	"cmp"
	"net/url"
	"slices"
	"strings"
)

// newGrant reads "Funder/Programme/Number", alone or as OpenAIRE's term, which may go on with a jurisdiction and a title.
func newGrant(code string) Grant {
	path := strings.TrimPrefix(code, grantPrefix)
	parts := append(strings.Split(path, "/"), "", "", "", "")
	for i, part := range parts {
		if decoded, err := url.PathUnescape(part); err == nil {
			parts[i] = strings.ToValidUTF8(decoded, "")
		}
	}
	return Grant{Code: grantPrefix + path, Funder: parts[0], Programme: parts[1], Number: parts[2], Title: parts[4]}
}

func (d *Description) addGrant(grant Grant) {
	if !slices.ContainsFunc(d.Funding, func(g Grant) bool { return g.Code == grant.Code }) {
		d.Funding = append(d.Funding, grant)
	}
}

// addFunding takes a grant that is given in parts. Dublin Core and MODS carry it as OpenAIRE's
// term, which needs a funder and a number, so a funder alone becomes a contributor.
func (d *Description) addFunding(grant Grant) {
	switch funder := cmp.Or(grant.Funder, grant.FunderID); {
	case strings.HasPrefix(grant.Number, grantPrefix):
		term := newGrant(grant.Number)
		grant.Code, grant.Number = term.Code, term.Number
		grant.Funder, grant.Programme, grant.Title = cmp.Or(grant.Funder, term.Funder), cmp.Or(grant.Programme, term.Programme), cmp.Or(grant.Title, term.Title)
		d.addGrant(grant)
	case grant.Number == "":
		if !slices.ContainsFunc(d.Contributors, func(a Agent) bool { return a.Name == funder && a.Role == roleFunder }) {
			d.addInRole(newOrganisation(funder), roleFunder)
		}
	case funder == "":
		d.addRelated("funding", "Grant "+grant.Number)
	default:
		grant.Code = grantPrefix + strings.Join(each([]string{funder, grant.Programme, grant.Number}, url.PathEscape), "/")
		d.addGrant(grant)
	}
}
