package metadata

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestWordsThatStartAsIfFreeStillRestrict(t *testing.T) {
	assert.Contains(t, Texts(readKnown(t, dimOf("dcterms.accessRights=Open to members only")).Description.Rights), termRestricted)
}

func TestADateOfReleaseHoldsBesideAClaimOfOpenAccess(t *testing.T) {
	const day = "2040-01-05"
	jats := `<article><front><article-meta><permissions><license license-type="open-access"><license_ref start_date="` + day + `">` + ccBy +
		`</license_ref></license></permissions></article-meta></front></article>`
	assert.Equal(t, day, readKnown(t, jats).Description.EmbargoEnd)

	rioxx2 := `<rioxx><free_to_read/><license_ref start_date="2020-01-01">http://www.rioxx.net/licenses/under-embargo-all-rights-reserved</license_ref>` +
		`<license_ref start_date="` + day + `">` + ccBy + `</license_ref></rioxx>`
	assert.Equal(t, day, readKnown(t, rioxx2).Description.EmbargoEnd)

	rioxx3 := `<rioxx><relation rel="item" access_rights="open access" resource_exposed_date="` + day + `">` + site + `a.pdf</relation></rioxx>`
	assert.Equal(t, day, readKnown(t, rioxx3).Files[0].EmbargoEnd)
}
