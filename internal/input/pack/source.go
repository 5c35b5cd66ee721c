package pack

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"io/fs"
	"sync"

	"sheaf/internal/input"
)

// source gives a package's reader its tree, and gives the keeper what the reader keeps.
type source struct {
	run    *input.Run
	keeper input.Keeper
	file   *input.File

	mu      sync.Mutex
	openers map[string]opener // by SHA-256, to read each again for a ZIP
}

type opener func() (io.ReadCloser, error)

func (s *source) Locate(dir, name string) (string, int64, error) { return s.file.ClaimIn(dir, name) }

func (s *source) Open(name string) (fs.File, error) { return s.file.Tree.Open(name) }

func (s *source) ReadDir(name string) ([]fs.DirEntry, error) { return fs.ReadDir(s.file.Tree.FS, name) }

func (s *source) Take(path string, also ...io.Writer) (Content, error) {
	file, err := s.Open(path)
	if err != nil {
		return Content{}, err
	}
	defer file.Close()
	content, err := s.file.Tree.Keep(s.run, s.keeper, path, s.run.Watch(file), also...)
	s.remember(content, func() (io.ReadCloser, error) { return s.Open(path) })
	return content, err
}

func (s *source) Add(r io.Reader, also ...io.Writer) (Content, error) {
	if s.run.Storing || len(also) == 0 {
		return s.reopenable(s.keeper.Add(r, also...))
	}
	// The keeper has nothing to open again, and what is derived for a ZIP is small.
	var copied bytes.Buffer
	content, err := s.keeper.Add(r, append(also, &copied)...)
	s.remember(content, func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(copied.Bytes())), nil })
	return content, err
}

func (s *source) Keep(address string, remote bool, also ...io.Writer) (Content, error) {
	return s.reopenable(s.keeper.Download(address, remote, also...))
}

func (s *source) Read(address string, remote bool) ([]byte, error) {
	return s.keeper.Fetch(address, remote)
}

func (s *source) reopenable(content Content, err error) (Content, error) {
	s.remember(content, func() (io.ReadCloser, error) { return s.keeper.Reopen(content) })
	return content, err
}

func (s *source) remember(content Content, open opener) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.openers[content.SHA256] = open
}

// Zip writes the archive once, to learn its hash and the bytes that lie between its entries.
func (s *source) Zip(entries []ZipEntry) (Content, error) {
	content, sink := io.Pipe()
	defer content.Close()
	recorder := &pieceRecorder{out: sink}
	go func() { sink.CloseWithError(s.writeZip(recorder, entries)) }()
	return s.keeper.AddJoined(content, func() []input.Piece { return recorder.pieces })
}

func (s *source) writeZip(recorder *pieceRecorder, entries []ZipEntry) error {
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
		recorder.begin(input.Piece{Content: entry.Content})
		_, failed := io.CopyN(w, file, entry.Size)
		if err := errors.Join(err, failed, file.Close(), archive.Flush(), s.run.Err()); err != nil {
			return err
		}
		recorder.begin(input.Piece{})
	}
	return archive.Close()
}

// pieceRecorder passes a stream on, and keeps those of its bytes that are no other content's.
type pieceRecorder struct {
	out    io.Writer
	pieces []input.Piece
}

func (r *pieceRecorder) begin(piece input.Piece) { r.pieces = append(r.pieces, piece) }

func (r *pieceRecorder) Write(p []byte) (int, error) {
	if len(r.pieces) == 0 {
		r.begin(input.Piece{})
	}
	if last := &r.pieces[len(r.pieces)-1]; last.SHA256 == "" {
		last.Literal, last.Size = append(last.Literal, p...), last.Size+int64(len(p))
	}
	return r.out.Write(p)
}
