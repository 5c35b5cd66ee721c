package mpd

import (
	"encoding/binary"
	"slices"
)

// boxWalker follows the top-level boxes of an ISO media file as it is written.
// A manifest has no checksums, so this is the only sign that a segment was cut off.
type boxWalker struct {
	header  []byte
	skip    uint64
	boxes   int
	foreign bool // it is no ISO media file, or its last box runs to the end
}

var firstBoxes = []string{"ftyp", "styp", "sidx", "moof", "moov", "emsg", "prft"}

func (w *boxWalker) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0 && !w.foreign; {
		if w.skip > 0 {
			n := min(w.skip, uint64(len(rest)))
			w.skip, rest = w.skip-n, rest[n:]
			continue
		}
		if w.header, rest = append(w.header, rest[0]), rest[1:]; len(w.header) < 8 {
			continue
		}
		size := uint64(binary.BigEndian.Uint32(w.header))
		if size == 1 && len(w.header) < 16 {
			continue
		} else if size == 1 {
			size = binary.BigEndian.Uint64(w.header[8:])
		}
		w.foreign = size < uint64(len(w.header)) || w.boxes == 0 && !slices.Contains(firstBoxes, string(w.header[4:8]))
		w.skip, w.header = size-uint64(len(w.header)), w.header[:0]
		w.boxes++
	}
	return len(p), nil
}

func (w *boxWalker) cutOff() bool {
	return !w.foreign && w.boxes > 0 && (w.skip > 0 || len(w.header) > 0)
}
