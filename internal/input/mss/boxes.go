package mss

import (
	"bytes"
	"encoding/binary"
	"io"
	"iter"
	"slices"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/xmlio"
)

// The boxes are read here and not with a library so that every count is held
// against the bytes that are there before anything is allocated for it.

func malformed(format string, args ...any) error {
	return finding.Errorf("mss-malformed", 0, "the MP4 is damaged: "+format+"; copy it again", args...)
}

// IsSlideShow reports whether a file that starts with head has the brand mss1 or mss2.
func IsSlideShow(head []byte) bool { return hasBrand(head, "mss1") || hasBrand(head, "mss2") }

func hasBrand(head []byte, brand string) bool {
	if len(head) < 16 || string(head[4:8]) != "ftyp" {
		return false
	}
	for name := range slices.Chunk(head[8:max(8, min(len(head), int(binary.BigEndian.Uint32(head))))], 4) {
		if string(name) == brand {
			return true
		}
	}
	return false
}

// cursor reads the fields of a box. Past the end it gives zeros, and notes that.
type cursor struct {
	rest  []byte
	short bool
}

func (c *cursor) bytes(n int) []byte {
	if n < 0 || n > len(c.rest) {
		c.rest, c.short = nil, true
		return nil
	}
	taken := c.rest[:n]
	c.rest = c.rest[n:]
	return taken
}

func (c *cursor) uint(size int) (n uint64) {
	for _, b := range c.bytes(size) {
		n = n<<8 | uint64(b)
	}
	return n
}

func (c *cursor) text() string {
	text, rest, _ := bytes.Cut(c.rest, []byte{0})
	c.rest = rest
	return string(text)
}

// header reads a box's header, and returns the size of its content. room is what is left for the whole box.
func (c *cursor) header(room uint64) (kind string, size uint64, ok bool) {
	size, length := c.uint(4), uint64(8)
	kind = string(c.bytes(4))
	switch size {
	case 0:
		size = room
	case 1:
		size, length = c.uint(8), 16
	}
	return kind, size - length, !c.short && size >= length && size <= room
}

// box is the content of a box.
type box []byte

// all yields the boxes inside b, as far as they fit.
func (b box) all(kind string) iter.Seq[box] {
	return func(yield func(box) bool) {
		for c := (cursor{rest: b}); len(c.rest) > 0; {
			found, size, ok := c.header(uint64(len(c.rest)))
			if !ok {
				return
			}
			if content := c.bytes(int(size)); found == kind && !yield(content) {
				return
			}
		}
	}
}

// find follows a path of box types, and returns nil if it ends early.
func (b box) find(path ...string) box {
	for _, kind := range path {
		parent := b
		b = nil
		for child := range parent.all(kind) {
			if b = child; kind == "meta" {
				b = child[min(4, len(child)):] // the only container with a version
			}
			break
		}
	}
	return b
}

// full returns the fields of a box that starts with a version and flags.
func (b box) full() (c *cursor, version int) {
	c = &cursor{rest: b}
	return c, int(c.uint(4) >> 24)
}

// readMovie returns the moov box, having checked that every box of the file is whole.
func readMovie(file io.ReaderAt, size int64) (movie box, err error) {
	for at := int64(0); at < size; {
		head := make([]byte, min(16, size-at))
		if _, err := file.ReadAt(head, at); err != nil && err != io.EOF {
			return nil, err
		}
		c := cursor{rest: head}
		kind, length, ok := c.header(uint64(size - at))
		if !ok {
			return nil, malformed("the box %q at byte %d runs past the end of the file", kind, at)
		}
		if at += int64(len(head) - len(c.rest)); kind == "moov" && movie == nil {
			if length > xmlio.MaxBytes {
				return nil, finding.Errorf("limit-size", 0, "its moov box is larger than the limit of 64 MiB")
			}
			movie = make(box, length)
			if _, err := file.ReadAt(movie, at); err != nil && err != io.EOF {
				return nil, err
			}
		}
		at += int64(length)
	}
	if movie == nil {
		return nil, malformed("it has no moov box")
	}
	return movie, nil
}
