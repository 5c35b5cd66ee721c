package harvest

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"io/fs"
	"path/filepath"
	"sync"
	"time"

	"sheaf/didl"
	"sheaf/internal/input/mpd"
	"sheaf/internal/input/pack"
	"sheaf/store"
)

// packSource gives a package's reader its shelf, and stages what the reader keeps.
type packSource struct {
	*pipeline
	in       *input
	document store.Document

	mu      sync.Mutex
	blobs   map[string]store.Blob // by SHA-256
	openers map[string]opener     // to read each again for a ZIP
}

type opener func() (io.ReadCloser, error)

func (s *packSource) Locate(dir, name string) (string, int64, error) { return s.in.locate(dir, name) }

func (s *packSource) Open(name string) (fs.File, error) { return s.in.shelf.Open(name) }

func (s *packSource) ReadDir(name string) ([]fs.DirEntry, error) {
	return fs.ReadDir(s.in.shelf.FS, name)
}

func (s *packSource) Take(path string, also ...io.Writer) (pack.Content, error) {
	open := func() (io.ReadCloser, error) { return s.Open(path) }
	file, err := open()
	if err != nil {
		return pack.Content{}, err
	}
	defer file.Close()
	blob, err := s.stageFile(s.in.shelf, path, s.watch(file), also...)
	return s.kept(blob, open, err)
}

// stageFile copies a file of a shelf, or with Options.InPlace only notes where it lies.
func (p *pipeline) stageFile(from *shelf, path string, content io.Reader, also ...io.Writer) (store.Blob, error) {
	if !p.opts.InPlace || from.Dir == "" || from.temporary {
		return p.stage.Add(content, also...)
	}
	measured, err := (*store.Stage)(nil).Add(content, also...)
	if err != nil {
		return measured, err
	}
	place, err := filepath.Abs(filepath.Join(from.Dir, filepath.FromSlash(path)))
	if err != nil {
		return measured, err
	}
	return p.stage.Join(measured, store.Piece{Path: place, Size: measured.Size})
}

func (s *packSource) Add(r io.Reader, also ...io.Writer) (pack.Content, error) {
	var copied bytes.Buffer // with no stage there is nothing to open again; what is derived is small
	if s.stage == nil && len(also) > 0 {
		also = append(also, &copied)
	}
	blob, err := s.stage.Add(r, also...)
	if s.stage == nil {
		return s.kept(blob, func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(copied.Bytes())), nil }, err)
	}
	return s.kept(blob, blob.OpenStaged, err)
}

func (s *packSource) kept(blob store.Blob, open opener, err error) (pack.Content, error) {
	if err != nil {
		return pack.Content{}, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.blobs[blob.SHA256], s.openers[blob.SHA256] = blob, open
	return pack.Content{SHA256: blob.SHA256, Size: blob.Size}, nil
}

func (s *packSource) keepDocument(content []byte) (store.Document, error) {
	document, blob, err := s.pipeline.keepDocument(content, false)
	if blob.SHA256 != "" {
		s.blobs[blob.SHA256] = blob
	}
	return document, err
}

func (s *packSource) discard() {
	for _, blob := range s.blobs {
		_ = blob.Discard() // the stage removes what is left when it closes
	}
}

// Keep implements mpd.Web.
func (s *packSource) Keep(address string, remote bool, also ...io.Writer) (pack.Content, error) {
	blob, err := s.in.shelf.web(s.pipeline, remote).download(&didl.File{URL: address, MediaType: "a media segment"}, time.Time{}, also...)
	if _, ours := errors.AsType[*store.WriteError](err); err != nil && !ours && s.ctx.Err() == nil {
		err = &mpd.DownloadError{Err: err}
	}
	return s.kept(blob, blob.OpenStaged, err)
}

// Read implements mpd.Web.
func (s *packSource) Read(address string, remote bool) ([]byte, error) {
	return s.in.shelf.web(s.pipeline, remote).read(address)
}

// Zip writes the archive once, to learn its hash and the bytes that lie between its entries.
func (s *packSource) Zip(entries []pack.ZipEntry) (pack.Content, error) {
	content, sink := io.Pipe()
	defer content.Close()
	recorder := &pieceRecorder{out: sink}
	go func() { sink.CloseWithError(s.writeZip(recorder, entries)) }()
	whole, err := (*store.Stage)(nil).Add(content)
	if err != nil {
		return pack.Content{}, err
	}
	blob, err := s.stage.Join(whole, recorder.pieces...)
	return s.kept(blob, nil, err)
}

func (s *packSource) writeZip(recorder *pieceRecorder, entries []pack.ZipEntry) error {
	const utf8Names, firstDay, reader20 = 1 << 11, 1<<5 | 1, 20
	archive := zip.NewWriter(recorder)
	for _, entry := range entries {
		size := uint64(entry.Size)
		w, err := archive.CreateRaw(&zip.FileHeader{
			Name: entry.Path, Method: zip.Store, Flags: utf8Names, ModifiedDate: firstDay, CreatorVersion: reader20, ReaderVersion: reader20, //nolint:staticcheck // CreateRaw reads only this date
			CRC32: entry.CRC32, CompressedSize64: size, UncompressedSize64: size,
		})
		if err != nil {
			return err
		}
		file, err := s.openers[entry.SHA256]()
		if err != nil {
			return err
		}
		err = archive.Flush()
		recorder.begin(store.Piece{SHA256: entry.SHA256, Size: entry.Size})
		_, failed := io.CopyN(w, file, entry.Size)
		if err := errors.Join(err, failed, file.Close(), archive.Flush(), s.ctx.Err()); err != nil {
			return err
		}
		recorder.begin(store.Piece{})
	}
	return archive.Close()
}

// pieceRecorder passes a stream on, and keeps those of its bytes that are not another blob's.
type pieceRecorder struct {
	out    io.Writer
	pieces []store.Piece
}

func (r *pieceRecorder) begin(piece store.Piece) { r.pieces = append(r.pieces, piece) }

func (r *pieceRecorder) Write(p []byte) (int, error) {
	if len(r.pieces) == 0 {
		r.begin(store.Piece{})
	}
	if last := &r.pieces[len(r.pieces)-1]; last.SHA256 == "" {
		last.Literal, last.Size = append(last.Literal, p...), last.Size+int64(len(p))
	}
	return r.out.Write(p)
}
