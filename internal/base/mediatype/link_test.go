package mediatype

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestALinkHasTheTypeThatIsStatedOrElseThatOfItsNameOrAddress(t *testing.T) {
	const site = "https://repo.example.org/"
	assert.Equal(t, "application/pdf", OfLink("PDF", "", site+"a.zip"))
	assert.Equal(t, "image/jp2", OfLink(Unknown, "a.JP2", site+"a.zip"))
	assert.Equal(t, "application/zip", OfLink("an archive", "Data", site+"a.zip?page=1"))
	assert.Equal(t, Unknown, OfLink("", "", site+"get.php?file=a.pdf"))
}
