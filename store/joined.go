package store

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"sort"
)

// A blob need not lie in the store as one file. It can be a list of pieces, kept
// as <sha256>.pieces: that is how a file is served from where it lies, and how
// a ZIP of hosted files takes no room of its own.
const piecesSuffix = ".pieces"

// Piece is a stretch of a blob: literal bytes, another blob, or a file outside the store.
type Piece struct {
	Literal []byte `json:"literal,omitempty"`
	SHA256  string `json:"sha256,omitempty"`
	Path    string `json:"path,omitempty"` // absolute
	Size    int64  `json:"size"`
	// Earlier are paths where other ingests found the same content. Join fills it in.
	Earlier []string `json:"earlier,omitempty"`
}

// Join stages a blob that is the pieces one after another. The caller has measured whole.
func (g *Stage) Join(whole Blob, pieces ...Piece) (Blob, error) {
	if g != nil && len(pieces) == 1 && pieces[0].Path != "" {
		if known, _ := readPieces(g.dir, whole.SHA256); len(known) == 1 {
			pieces[0].Earlier = slices.DeleteFunc(append(known[0].Earlier, known[0].Path), func(path string) bool { return path == "" || path == pieces[0].Path })
		}
	}
	list, err := json.Marshal(pieces)
	if err != nil {
		return Blob{}, err
	}
	staged, err := g.Add(bytes.NewReader(list))
	return Blob{SHA256: whole.SHA256, Size: whole.Size, staged: staged.staged, suffix: piecesSuffix}, err
}

// OpenBlob opens the content with the given SHA-256.
func (s *Store) OpenBlob(_ context.Context, sha256 string) (io.ReadSeekCloser, error) {
	return openBlob(s.dir, sha256)
}

func openBlob(dir, sha256 string) (io.ReadSeekCloser, error) {
	if len(sha256) != 64 {
		return nil, fmt.Errorf("file %s: %w", sha256, ErrNotFound)
	}
	file, err := os.Open(blobPath(dir, sha256))
	if err == nil {
		return file, nil
	}
	pieces, notJoined := readPieces(dir, sha256)
	if errors.Is(notJoined, os.ErrNotExist) {
		return nil, err
	}
	j := &joined{dir: dir, pieces: pieces}
	for _, piece := range pieces {
		j.size += piece.Size
		j.ends = append(j.ends, j.size)
	}
	if notJoined == nil && len(pieces) == 1 { // so that a file that has moved shows now, and not halfway through a response
		notJoined = j.enter(0)
	}
	return j, notJoined
}

// statBlob describes the file that openBlob would start from, and is nil if there is none.
func statBlob(dir, sha256 string) os.FileInfo {
	whole, _ := os.Stat(blobPath(dir, sha256))
	pieces, _ := os.Stat(blobPath(dir, sha256) + piecesSuffix)
	return cmp.Or(whole, pieces)
}

func readPieces(dir, sha256 string) (pieces []Piece, err error) {
	list, err := os.ReadFile(blobPath(dir, sha256) + piecesSuffix)
	if err == nil {
		err = json.Unmarshal(list, &pieces)
	}
	return pieces, err
}

type joined struct {
	dir      string
	pieces   []Piece
	ends     []int64
	size, at int64
	current  io.ReadSeekCloser // open at at, or nil
	left     int64             // of the current piece
}

func (j *joined) Read(p []byte) (int, error) {
	if j.at >= j.size {
		return 0, io.EOF
	}
	if j.left == 0 {
		if err := j.enter(sort.Search(len(j.ends), func(i int) bool { return j.ends[i] > j.at })); err != nil {
			return 0, err
		}
	}
	n, err := io.ReadFull(j.current, p[:min(int64(len(p)), j.left)])
	if j.at, j.left = j.at+int64(n), j.left-int64(n); errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

func (j *joined) enter(i int) (err error) {
	piece := j.pieces[i]
	var opened io.ReadSeekCloser
	switch {
	case piece.SHA256 != "":
		opened, err = openBlob(j.dir, piece.SHA256)
	case piece.Path != "":
		path := piece.Path
		for _, candidate := range append(slices.Clone(piece.Earlier), piece.Path) {
			if info, err := os.Stat(candidate); err == nil && info.Size() == piece.Size {
				path = candidate
			}
		}
		opened, err = os.Open(path)
	default:
		opened = literal{bytes.NewReader(piece.Literal)}
	}
	if err != nil {
		return err
	}
	if size, err := opened.Seek(0, io.SeekEnd); err != nil || size != piece.Size {
		return errors.Join(fmt.Errorf("%s%s has %d bytes and had %d", piece.Path, piece.SHA256, size, piece.Size), err, opened.Close())
	}
	_, err = opened.Seek(j.at-(j.ends[i]-piece.Size), io.SeekStart)
	err = errors.Join(err, j.Close())
	j.current, j.left = opened, j.ends[i]-j.at
	return err
}

func (j *joined) Seek(offset int64, whence int) (int64, error) {
	offset += map[int]int64{io.SeekCurrent: j.at, io.SeekEnd: j.size}[whence]
	if offset < 0 {
		return 0, os.ErrInvalid
	}
	j.at, j.left = offset, 0
	return offset, nil
}

func (j *joined) Close() error {
	if j.current == nil {
		return nil
	}
	return j.current.Close()
}

type literal struct{ *bytes.Reader }

func (literal) Close() error { return nil }
