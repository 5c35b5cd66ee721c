package mpd

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"strings"
)

// boxWalker follows the top-level boxes of an ISO media file, or the elements of a WebM file, as
// it is written. A manifest has no checksums, so this is the only sign that a segment is damaged.
type boxWalker struct {
	start     []byte // its first bytes, which say what it is
	header    []byte
	skip      uint64
	last      string
	hasMovie  bool
	hasMedia  bool
	openEnded bool // its last box runs to the end
}

const startBytes = 8

var (
	firstBoxes    = []string{"ftyp", "styp", "sidx", "moof", "moov", "emsg", "prft"}
	firstElements = []string{"\x1a\x45\xdf\xa3", "\x1f\x43\xb6\x75"} // a header, a cluster
)

func (w *boxWalker) isISO() bool {
	return len(w.start) == startBytes && slices.Contains(firstBoxes, string(w.start[4:]))
}

func (w *boxWalker) isWebM() bool {
	return len(w.start) == startBytes && slices.Contains(firstElements, string(w.start[:4]))
}

func (w *boxWalker) known() bool { return w.isISO() || w.isWebM() }

func (w *boxWalker) Write(p []byte) (int, error) {
	taken := min(len(p), startBytes-len(w.start))
	if w.start = append(w.start, p[:taken]...); taken > 0 && w.known() {
		w.walk(w.start)
	}
	if w.known() {
		w.walk(p[taken:])
	}
	return len(p), nil
}

func (w *boxWalker) walk(rest []byte) {
	enter := w.enterElement
	if w.isISO() {
		enter = w.enterBox
	}
	for len(rest) > 0 && !w.openEnded {
		if w.skip > 0 {
			n := min(w.skip, uint64(len(rest)))
			w.skip, rest = w.skip-n, rest[n:]
		} else if w.header, rest = append(w.header, rest[0]), rest[1:]; enter() {
			w.header = w.header[:0]
		}
	}
}

// enterBox reports whether the header is whole.
func (w *boxWalker) enterBox() bool {
	if len(w.header) < 8 {
		return false
	}
	size := uint64(binary.BigEndian.Uint32(w.header))
	if size == 1 && len(w.header) < 16 {
		return false
	} else if size == 1 {
		size = binary.BigEndian.Uint64(w.header[8:])
	}
	w.last, w.skip, w.openEnded = string(w.header[4:8]), size-uint64(len(w.header)), size < uint64(len(w.header))
	w.hasMovie, w.hasMedia = w.hasMovie || w.last == "moov", w.hasMedia || w.last == "mdat"
	return true
}

// enterElement reads an ID and a size, each as long as its leading zeros say (RFC 8794, 4).
func (w *boxWalker) enterElement() bool {
	id := bits.LeadingZeros8(w.header[0]) + 1
	if len(w.header) <= id || len(w.header) <= id+bits.LeadingZeros8(w.header[id]) {
		return false
	}
	var size uint64
	for _, b := range w.header[id:] {
		size = size<<8 | uint64(b)
	}
	unknown := uint64(1)<<(7*len(w.header[id:])) - 1
	w.skip, w.openEnded = size&unknown, size&unknown == unknown
	return true
}

// cutOff reports whether the file stops early. One that is to hold media cannot end with its index.
func (w *boxWalker) cutOff(media bool) bool {
	return w.known() && !w.openEnded && (w.skip > 0 || len(w.header) > 0 || w.last == "moof" || media && w.hasMovie && !w.hasMedia)
}

// blank reports whether it is what a failed copy leaves: next to nothing, zeros, or an error page.
func (w *boxWalker) blank() bool {
	return len(w.start) < startBytes || strings.Trim(string(w.start), "\x00") == "" || w.start[0] == '<'
}
