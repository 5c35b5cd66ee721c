package store

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"sync"

	"github.com/klauspost/compress/s2"
)

// Document is what a version was made from, kept byte for byte.
type Document struct {
	packed []byte
	blob   Blob
}

// NewDocument keeps a small document in the database. It compresses here, outside
// the write, and with S2, which takes a quarter of the time of the fastest Zstandard.
func NewDocument(content []byte) Document {
	room, _ := packingRoom.Get().(*[]byte)
	defer packingRoom.Put(room)
	*room = s2.Encode((*room)[:cap(*room)], content)
	packed := append(make([]byte, 0, len(*room)+crc32.Size), *room...)
	return Document{packed: binary.BigEndian.AppendUint32(packed, crc32.ChecksumIEEE(content))}
}

// packingRoom holds buffers to compress into, which have to be larger than the document itself.
var packingRoom = sync.Pool{New: func() any { return new([]byte) }}

func unpack(packed []byte) ([]byte, error) {
	end := max(0, len(packed)-crc32.Size)
	content, err := s2.Decode(nil, packed[:end])
	if err != nil || crc32.ChecksumIEEE(content) != binary.BigEndian.Uint32(packed[end:]) {
		return nil, errors.New("a stored document is damaged; restore the database from a backup")
	}
	return content, nil
}

// FileDocument keeps a document as a file, which suits one that is large or that many works came from.
func FileDocument(blob Blob) Document { return Document{blob: blob} }

// OpenDocument opens what r's version was made from, or the nearest earlier version
// that was made from a document, and says where that came from. It may return ErrNotFound.
func (s *Store) OpenDocument(ctx context.Context, r *Record) (content io.ReadCloser, origin string, err error) {
	var (
		packed []byte
		sha256 sql.NullString
	)
	err = s.read().row(ctx, `SELECT v.origin, v.document, f.sha256 FROM versions v
		LEFT JOIN files f ON f.work = v.work AND f.version = v.version AND f.path = ''
		WHERE v.work = ? AND v.version <= ? AND (length(v.document) > 0 OR f.sha256 IS NOT NULL)
		ORDER BY v.version DESC LIMIT 1`, r.id, r.Version).Scan(&origin, &packed, &sha256)
	switch {
	case errors.Is(err, sql.ErrNoRows):
		err = ErrNotFound
	case err != nil:
	case sha256.Valid:
		if problem := verifyBlob(ctx, s.dir, Blob{SHA256: sha256.String}, io.Discard); problem.Kind != "" {
			return nil, origin, fmt.Errorf("the stored document is %s: %s", problem.Kind, problem.Message)
		}
		content, err = s.OpenBlob(ctx, sha256.String)
	default:
		packed, err = unpack(packed)
		content = io.NopCloser(bytes.NewReader(packed))
	}
	return content, origin, err
}

// Version returns an earlier version of r, or r itself, by its number from 1.
func (s *Store) Version(ctx context.Context, r *Record, version int) (*Record, error) {
	earlier, err := s.read().version(ctx, r, version)
	if err != nil || earlier == r {
		return earlier, err
	}
	basis, err := s.Basis(ctx, earlier)
	if err == nil { // Format 5 stored none.
		earlier.takeFacts(basis)
	}
	return earlier, err
}

// Version is [Store.Version] inside a write.
func (tx *Tx) Version(r *Record, version int) (*Record, error) {
	return tx.q.version(tx.ctx, r, version)
}

func (q session) version(ctx context.Context, r *Record, version int) (*Record, error) {
	if version == r.Version {
		return r, nil
	}
	return q.record(ctx, `SELECT record FROM versions WHERE work = ? AND version = ? AND record IS NOT NULL`, r.id, version)
}
