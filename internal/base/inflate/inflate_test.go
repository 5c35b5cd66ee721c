package inflate

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/base/finding"
)

func zipped(t *testing.T, content []byte, level int) []byte {
	var out bytes.Buffer
	w, _ := gzip.NewWriterLevel(&out, level)
	_, err := w.Write(content)
	require.NoError(t, err)
	require.NoError(t, w.Close())
	return out.Bytes()
}

func TestNoChangedBitGivesOtherContent(t *testing.T) {
	member := zipped(t, []byte("one two one two three"), gzip.BestCompression)
	whole := bytes.Repeat(member, 2)
	for bit := 16; bit < 8*len(whole); bit++ { // Without its signature it is no gzip.
		changed := bytes.Clone(whole)
		changed[bit/8] ^= 1 << (bit % 8)
		content, err := Verified(t.Context(), bytes.NewReader(changed))
		if err != nil {
			require.Equal(t, "checksum-mismatch", finding.From(err).Code, "bit %d: %v", bit, err)
			continue
		}
		text, _ := io.ReadAll(content)
		require.Equal(t, "one two one two threeone two one two three", string(text), "bit %d", bit)
		require.NoError(t, content.Close())
	}
}

func TestContentTooLargeForMemoryIsVerifiedToo(t *testing.T) {
	spools := t.TempDir()
	t.Setenv("TMPDIR", spools)
	large := bytes.Repeat([]byte("0123456789"), maxInMemory/9)
	compressed := zipped(t, large, gzip.NoCompression)
	content, err := Verified(t.Context(), bytes.NewReader(compressed))
	require.NoError(t, err)
	size, err := io.Copy(io.Discard, content)
	require.NoError(t, err)
	require.EqualValues(t, len(large), size)
	require.NoError(t, content.Close())

	compressed[100]++
	_, err = Verified(t.Context(), bytes.NewReader(compressed))
	require.ErrorContains(t, err, "fails its checksum")
	left, _ := os.ReadDir(spools)
	require.Empty(t, left)
}
