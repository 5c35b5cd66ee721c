package oldlink_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/base/oldlink"
)

func TestEverySpellingOfAnAddressGivesTheSameKeys(t *testing.T) {
	const uuid = "0b1e7c52-3f0a-4d7e-9c11-5a2f8e6d4b90"
	handle, eprint := oldlink.Handle("20.500.1/ab7"), oldlink.EPrint("7")
	for address, want := range map[string]oldlink.Address{
		"https://old.example.org/dspace/jspui/handle/20.500.1/AB7;jsessionid=1": {Work: handle},
		"/handle/20.500.1/ab7/statistics":                                       {Work: handle},
		"/items/0B1E7C52-3F0A-4D7E-9C11-5A2F8E6D4B90/full":                      {Work: oldlink.Item(uuid)},
		"/xmlui//bitstream/20.500.1/ab7/02/a%20b.pdf":                           {Work: handle, Number: "2", Name: "a b.pdf"},
		"/bitstream/20.500.1/ab7/-1/a.pdf":                                      {Work: handle, Name: "a.pdf"},
		"/bitstream/handle/20.500.1/ab7/1/a.pdf?sequence=3&isAllowed=y":         {Work: handle, Number: "3", Name: "1/a.pdf"},
		"/server/api/core/bitstreams/" + uuid + "/content":                      {File: oldlink.Bitstream(uuid)},
		"/archive/00000007/01/a.pdf":                                            {Work: eprint, Number: "1", Name: "a.pdf"},
		"/id/eprint/7/":                                                         {Work: eprint},
		"/id/document/070":                                                      {File: oldlink.Document("70")},
		"/":                                                                     {},
		"/view/year/2020":                                                       {},
		"%":                                                                     {},
	} {
		require.Equal(t, want, oldlink.ParseText(address), address)
	}
}

func TestAnOAIIdentifierNamesItsItem(t *testing.T) {
	for id, want := range map[string]oldlink.Key{
		"oai:old.example.org:123/4": oldlink.Handle("123/4"), "oai:localhost:8080:123/4": oldlink.Handle("123/4"),
		"oai:eprints.example.org:007": oldlink.EPrint("7"), "oai:example.org:thesis-1": "", "123/4": "",
	} {
		require.Equal(t, want, oldlink.OfOAIIdentifier(id), id)
	}
}

func TestOnlyARegisteredHandleOrAUUIDIsWorldwide(t *testing.T) {
	for key, want := range map[oldlink.Key]bool{
		oldlink.Handle("1721.1/4"): true, oldlink.Item("a"): true,
		oldlink.Handle("123456789/4"): false, oldlink.Handle("local/4"): false, oldlink.EPrint("4"): false, "": false,
	} {
		require.Equal(t, want, key.IsWorldwide(), key)
	}
}
