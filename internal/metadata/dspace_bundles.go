package metadata

import (
	"regexp"
	"slices"
	"strings"
)

// The bundles that hold an item's licences.
const (
	DepositLicenceBundle = "LICENSE"
	ReuseLicenceBundle   = "CC-LICENSE"
)

var dspaceBundles = map[string]string{
	"TEXT": "extracted texts", "THUMBNAIL": "thumbnails", "BRANDED_PREVIEW": "thumbnails", "PREVIEW": "thumbnails",
	DepositLicenceBundle: "deposit licences", ReuseLicenceBundle: "copies of Creative Commons licences", "CC_LICENSE": "copies of Creative Commons licences",
	"ORE": "copies of metadata", "METADATA": "copies of metadata", "SWORD": "deposit packages",
}

// BundleKind returns what a report calls the files of a bundle that DSpace fills by itself. It is empty for a site's own bundle.
func BundleKind(bundle string) string { return dspaceBundles[strings.ToUpper(bundle)] }

// provenanceStep matches what DSpace writes into an item's provenance.
var provenanceStep = regexp.MustCompile(`(?s)^(Submitted by|Approved for entry into archive by|Rejected by|Item (withdrawn|reinstated) by|Made available in DSpace on|Step: ).*\d{4}-\d\d-\d\dT`)

// HideStaff makes private notes of the provenance and the e-mail addresses that a DSpace has put into its Dublin Core.
func (d *Description) HideStaff() {
	d.Abstracts = slices.DeleteFunc(slices.Clone(d.Abstracts), func(abstract Text) bool {
		isProvenance := provenanceStep.MatchString(abstract.Text)
		if isProvenance {
			addNew(&d.Notes, abstract)
		}
		return isProvenance
	})
	for _, agents := range []*[]Agent{&d.Creators, &d.Contributors} {
		*agents = slices.DeleteFunc(slices.Clone(*agents), func(agent Agent) bool {
			isAddress := isMailAddress(agent.Name)
			if isAddress {
				addNew(&d.Notes, Text{Text: agent.Name})
			}
			return isAddress
		})
		for i, agent := range *agents {
			if name := addressInText.ReplaceAllString(agent.Name, ""); name != agent.Name {
				addNew(&d.Notes, Text{Text: agent.Name})
				(*agents)[i] = newAgent(Text{Text: name})
				(*agents)[i].Role = agent.Role
			}
		}
	}
	d.Identifiers = slices.DeleteFunc(slices.Clone(d.Identifiers), func(id Identifier) bool {
		isAddress := isMailAddress(id.Value)
		if isAddress {
			addNew(&d.Notes, Text{Text: id.Value})
		}
		return isAddress
	})
}
