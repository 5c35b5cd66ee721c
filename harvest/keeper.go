package harvest

import (
	"bytes"
	"errors"
	"io"
	"sync"
	"time"

	"sheaf/internal/input"
	"sheaf/internal/model"
	"sheaf/store"
)

// maxInlineDocument is the largest source document that is kept in the database and not as a file.
const maxInlineDocument = 1 << 20

// keeper stages the content that one document brings.
type keeper struct {
	feed feed

	mu    sync.Mutex
	blobs map[string]store.Blob // by SHA-256
	// failure is one of the data folder, which unlike one of the input ends the run.
	failure error
}

func (k *keeper) kept(blob store.Blob, err error) (input.Content, error) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if isWriteError(err) {
		k.failure = err
	}
	if err != nil {
		return input.Content{}, err
	}
	k.blobs[blob.SHA256] = blob
	return input.Content{SHA256: blob.SHA256, Size: blob.Size}, nil
}

func isWriteError(err error) bool {
	_, ours := errors.AsType[*store.WriteError](err)
	return ours
}

// noStage only measures what it is given.
var noStage *store.Stage

func (k *keeper) Add(content io.Reader, also ...io.Writer) (input.Content, error) {
	return k.kept(k.feed.stage.Add(content, also...))
}

func (k *keeper) AddInPlace(place string, content io.Reader, also ...io.Writer) (input.Content, error) {
	whole, err := noStage.Add(content, also...)
	if err != nil {
		return input.Content{}, err
	}
	return k.kept(k.feed.stage.Join(whole, store.Piece{Path: place, Size: whole.Size}))
}

func (k *keeper) AddJoined(content io.Reader, pieces func() []input.Piece) (input.Content, error) {
	whole, err := noStage.Add(content)
	if err != nil {
		return input.Content{}, err
	}
	var stored []store.Piece
	for _, piece := range pieces() {
		stored = append(stored, store.Piece{Literal: piece.Literal, SHA256: piece.SHA256, Size: piece.Size})
	}
	return k.kept(k.feed.stage.Join(whole, stored...))
}

func (k *keeper) Reopen(content input.Content) (io.ReadCloser, error) {
	k.mu.Lock()
	defer k.mu.Unlock()
	return k.blobs[content.SHA256].OpenStaged()
}

func (k *keeper) Download(address string, remote bool, also ...io.Writer) (input.Content, error) {
	blob, err := k.feed.downloader(remote).Download(&model.File{URL: address, MediaType: "a media segment"}, time.Time{}, also...)
	if err != nil && !isWriteError(err) && k.feed.Err() == nil {
		err = &input.DownloadError{Err: err}
	}
	return k.kept(blob.Blob, err)
}

func (k *keeper) Fetch(address string, remote bool) ([]byte, error) {
	return k.feed.downloader(remote).Fetch(address)
}

// keepOriginal stages a source document. One that is large, or that several works came from, becomes a file.
func (k *keeper) keepOriginal(original *input.Original, shared bool) (store.Document, store.Blob) {
	switch {
	case original == nil || k.feed.stage == nil:
		return store.Document{}, store.Blob{}
	case original.Kept.SHA256 != "":
	case !shared && len(original.Bytes) <= maxInlineDocument:
		return store.NewDocument(original.Bytes), store.Blob{}
	default:
		original.Kept, _ = k.Add(bytes.NewReader(original.Bytes)) // It can fail only by the data folder, which the keeper notes.
	}
	blob := k.blobs[original.Kept.SHA256]
	return store.FileDocument(blob), blob
}

func (k *keeper) discard() {
	for _, blob := range k.blobs {
		_ = blob.Discard() // The stage removes what is left when it closes.
	}
}
