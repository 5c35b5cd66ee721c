package xmlio

import (
	"bytes"
	"io"

	"golang.org/x/text/encoding"
)

const minWindow = 32 << 10

// window is the input that has been read and not yet used. It can look as far
// ahead as MaxBytes, so that a broken element can be searched more than once.
// Offsets count from the first byte of rest.
type window struct {
	source  io.Reader
	err     error // why source gives no more
	buffer  []byte
	rest    []byte // the end of buffer that is in use
	line    int    // of rest[0]
	passed  int64  // the bytes before rest
	horizon int64  // if not 0, how much of the input may be read
}

func (w *window) atHorizon() bool { return w.horizon > 0 && w.passed+int64(len(w.rest)) >= w.horizon }

// grow reads on. It reports false once the input has ended or the window is full.
func (w *window) grow() bool {
	if w.err != nil || len(w.rest) > MaxBytes || w.atHorizon() {
		return false
	}
	if len(w.rest) == cap(w.rest) {
		if size := max(minWindow, 2*len(w.rest)); size > len(w.buffer) {
			w.buffer = make([]byte, size)
		}
		w.rest = w.buffer[:copy(w.buffer, w.rest)]
	}
	room := w.rest[len(w.rest):cap(w.rest)]
	for range 100 {
		var n int
		if n, w.err = w.source.Read(room[:min(len(room), 1<<20)]); n > 0 || w.err != nil {
			w.rest = w.rest[:len(w.rest)+n]
			return n > 0
		}
	}
	w.err = io.ErrNoProgress
	return false
}

// peek returns n bytes from an offset, or as many as there are. They are valid until the window grows.
func (w *window) peek(at, n int) []byte {
	for len(w.rest) < at+n {
		if !w.grow() {
			return w.rest[min(at, len(w.rest)):]
		}
	}
	return w.rest[at : at+n]
}

func (w *window) hasPrefix(at int, prefix string) bool {
	for i := range len(prefix) { // A byte at a time, so as not to wait for input that cannot matter.
		if next := w.peek(at+i, 1); len(next) == 0 || next[0] != prefix[i] {
			return false
		}
	}
	return true
}

// nextBracket returns the offset of the first < from an offset on, or -1.
func (w *window) nextBracket(at int) int {
	for {
		if i := bytes.IndexByte(w.rest[at:], '<'); i >= 0 {
			return at + i
		}
		if at = len(w.rest); !w.grow() {
			return -1
		}
	}
}

// index returns the offset of text from an offset on, or -1.
func (w *window) index(at int, text string) int {
	for {
		if i := bytes.Index(w.rest[at:], []byte(text)); i >= 0 {
			return at + i
		}
		if at = max(at, len(w.rest)-len(text)+1); !w.grow() {
			return -1
		}
	}
}

// skip gives up the first n bytes.
func (w *window) skip(n int) {
	w.line += bytes.Count(w.rest[:n], []byte("\n"))
	w.rest, w.passed = w.rest[n:], w.passed+int64(n)
}

// transcode turns all that has not been used yet into UTF-8.
func (w *window) transcode(enc encoding.Encoding) {
	source := w.source
	if w.err != nil {
		source = failedReader{w.err}
	}
	w.source = enc.NewDecoder().Reader(io.MultiReader(bytes.NewReader(w.rest), source))
	w.buffer, w.rest, w.err = nil, nil, nil
}

type failedReader struct{ err error }

func (r failedReader) Read([]byte) (int, error) { return 0, r.err }
