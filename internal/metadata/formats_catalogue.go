package metadata

import "github.com/beevik/etree"

// catalogueFormats are those of libraries, publishers, archives and museums.
var catalogueFormats = []Format{
	{Name: "marc", matches: inNamespace("http://www.loc.gov/MARC21"), read: func(root *etree.Element) Reading { return Reading{Description: fromMARC(root)} }},
}
