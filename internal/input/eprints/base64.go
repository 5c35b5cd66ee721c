package eprints

import (
	"bytes"
	"encoding/base64"
	"errors"
	"io"
)

var errNotBase64 = errors.New("its base64 is damaged")

// base64Reader decodes text that may be indented, and that may have been encoded a piece at a time, each with its own padding.
// The decoder of the standard library takes neither.
type base64Reader struct {
	text    io.Reader
	symbols []byte // that have not been decoded yet
	decoded bytes.Buffer
	err     error
}

func (r *base64Reader) Read(p []byte) (int, error) {
	for r.decoded.Len() == 0 {
		if r.err != nil {
			return 0, r.err
		}
		r.readSymbols()
		r.decodeSymbols()
	}
	return r.decoded.Read(p)
}

func (r *base64Reader) readSymbols() {
	if r.symbols == nil {
		r.symbols = make([]byte, 0, 16<<10)
	}
	var n int
	room := r.symbols[len(r.symbols):cap(r.symbols)]
	n, r.err = r.text.Read(room)
	for _, c := range room[:n] {
		if c != '\n' && c != ' ' && c != '\r' && c != '\t' {
			r.symbols = append(r.symbols, c)
		}
	}
	for errors.Is(r.err, io.EOF) && len(r.symbols)%4 != 0 {
		r.symbols = append(r.symbols, '=')
	}
}

// decodeSymbols decodes the whole groups of four.
func (r *base64Reader) decodeSymbols() {
	rest := r.symbols
	for len(rest) >= 4 {
		end := len(rest) / 4 * 4
		if padding := bytes.IndexByte(rest[:end], '='); padding >= 0 {
			end = padding/4*4 + 4
		}
		r.decoded.Grow(end)
		piece, err := base64.StdEncoding.AppendDecode(r.decoded.AvailableBuffer(), rest[:end])
		if err != nil {
			r.err = errNotBase64
			return
		}
		r.decoded.Write(piece)
		rest = rest[end:]
	}
	r.symbols = r.symbols[:copy(r.symbols, rest)]
}
