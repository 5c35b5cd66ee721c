package eprints

import (
	"bytes"
	"crypto/md5"
	"encoding/hex"
	"errors"
	"io"

	"sheaf/internal/base/xmlio"
	"sheaf/internal/input"
)

const (
	// maxHeld bounds the embedded content of one eprint that waits in memory. EPrints says only after
	// a file whether it is a thumbnail or unreviewed, and one that has waited need then never be written.
	maxHeld = 4 << 20
	// headBytes is enough of a file to tell its media type.
	headBytes = 4 << 10
)

// embedded is the content of a file that lies in the export.
type embedded struct {
	held []byte        // all of it, or its head if it has been kept
	kept input.Content // zero if it is held
	md5  string
	err  error
}

func (e *embedded) size() int64 { return max(e.kept.Size, int64(len(e.held))) }

// cutting is an eprint on its way out of the stream.
type cutting struct {
	cutter *xmlio.Cutter
	files  []*embedded
	held   int
	// waiting is the rest of the last file, which is too large to hold.
	waiting  io.Reader
	fragment xmlio.Fragment
	err      error // of the stream, after which nothing more can be read
}

// advance reads to the end of the eprint. With no keeper it stops at a file that needs one.
func (c *cutting) advance(keeper input.Keeper) {
	for c.waiting == nil || keeper != nil {
		if c.waiting != nil {
			c.files[len(c.files)-1].keep(c.waiting, keeper)
			c.waiting = nil
		}
		text, err := c.cutter.NextBulk()
		if errors.Is(err, io.EOF) {
			c.fragment, c.cutter = c.cutter.Fragment(), nil
			return
		}
		if c.err = err; err != nil {
			return
		}
		c.hold(&base64Reader{text: text})
	}
}

func (c *cutting) hold(content io.Reader) {
	file, room := &embedded{}, maxHeld-c.held
	c.files = append(c.files, file)
	file.held, file.err = io.ReadAll(io.LimitReader(content, int64(max(room, headBytes))+1))
	if file.err == nil && len(file.held) > room {
		c.waiting = content
		return
	}
	sum := md5.Sum(file.held)
	file.md5, c.held = hex.EncodeToString(sum[:]), c.held+len(file.held)
}

func (e *embedded) keep(rest io.Reader, keeper input.Keeper) {
	sum := md5.New()
	e.kept, e.err = keeper.Add(io.MultiReader(bytes.NewReader(e.held), rest), sum)
	e.held, e.md5 = bytes.Clone(e.held[:min(len(e.held), headBytes)]), hex.EncodeToString(sum.Sum(nil))
}
