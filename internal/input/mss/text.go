package mss

import (
	"fmt"
	"io"
	"strings"

	"sheaf/internal/base/charset"
)

var cueEscapes = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\x00", "")

// writeWebVTT writes a 3GPP timed text track as WebVTT, without its styles.
func writeWebVTT(w io.Writer, t *track, read func(sample) ([]byte, error)) error {
	if _, err := io.WriteString(w, "WEBVTT\n"); err != nil {
		return err
	}
	for _, s := range t.samples {
		data, err := read(s)
		if err != nil {
			return err
		}
		c := cursor{rest: data}
		text, _ := charset.Decode(c.bytes(int(c.uint(2))))
		// An empty line would end the cue.
		lines := strings.FieldsFunc(cueEscapes.Replace(text), func(r rune) bool { return r == '\n' || r == '\r' })
		if strings.TrimSpace(text) == "" || s.end == s.start {
			continue
		}
		if _, err := fmt.Fprintf(w, "\n%s --> %s\n%s\n", timestamp(t.seconds(s.start)), timestamp(t.seconds(s.end)), strings.Join(lines, "\n")); err != nil {
			return err
		}
	}
	return nil
}

func timestamp(seconds float64) string {
	ms := int64(seconds*1000 + 0.5)
	return fmt.Sprintf("%02d:%02d:%02d.%03d", ms/3_600_000, ms/60_000%60, ms/1000%60, ms%1000)
}
