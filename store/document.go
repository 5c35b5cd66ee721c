package store

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"io"
	"sync"

	"github.com/klauspost/compress/zstd"
)

// Document is what a version was made from, kept byte for byte.
type Document struct {
	packed []byte
	blob   Blob
}

var (
	packer = sync.OnceValue(func() *zstd.Encoder {
		encoder, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithWindowSize(1<<20)) // fails only on bad options
		return encoder
	})
	unpacker = sync.OnceValue(func() *zstd.Decoder {
		decoder, _ := zstd.NewReader(nil)
		return decoder
	})
)

// NewDocument keeps a small document in the database. It compresses here, outside the write.
func NewDocument(content []byte) Document {
	return Document{packed: packer().EncodeAll(content, make([]byte, 0, len(content)/2))}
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
		content, err = s.OpenBlob(ctx, sha256.String)
	default:
		packed, err = unpacker().DecodeAll(packed, nil)
		content = io.NopCloser(bytes.NewReader(packed))
	}
	return content, origin, err
}

// Version returns an earlier version of r, or r itself, by its number from 1.
func (s *Store) Version(ctx context.Context, r *Record, version int) (*Record, error) {
	if version == r.Version {
		return r, nil
	}
	return s.read().record(ctx, `SELECT record FROM versions WHERE work = ? AND version = ? AND record IS NOT NULL`, r.id, version)
}
