package model

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestASealKnowsEveryColumnApart(t *testing.T) {
	var seal Seal
	for _, column := range ExportedColumns() {
		seal.Add(column, "in "+column)
	}
	for _, column := range ExportedColumns() {
		require.True(t, seal.Showed(column, "in "+column), column)
		require.False(t, seal.Showed(column, ""), column)
	}
	require.True(t, seal.Showed("note", ""))
}

func TestASealOfAnEarlierExportIsStillRead(t *testing.T) {
	const written = "01a2aaff-9fec-788d-9d57-9328a1356bbe v1 FBKDGFOG3JVLZY7DD2UFXRVTTPUOIYB2DAI7DGUCCMBI7OWC24ZECA3WH3XBN3QNF6GBTHRQ6F"
	seal, ok := ParseSeal(strings.ToLower(written))
	require.True(t, ok)
	require.Equal(t, written, seal.String())
	require.True(t, seal.Showed("creator", " Ejemplo,\u00a0Ine\u0301s"))
	for _, changed := range []string{"", "a b c", written[:len(written)-10], strings.Replace(written, "FOG", "FAG", 1)} {
		_, ok := ParseSeal(changed)
		require.False(t, ok, changed)
	}
}
