package inflate

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"sync"

	"sheaf/internal/base/finding"
)

const (
	// maxInMemory is the size up to which content is inflated only once.
	maxInMemory = 32 << 20
	// maxSpooled keeps a stream without end from filling the disk.
	maxSpooled = 4 << 30
)

var buffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

// Verified returns the content of a gzip stream that can be read only once, if all its checksums hold.
// Content that is too large for memory is inflated a second time, from a copy of the compressed bytes.
func Verified(ctx context.Context, compressed io.Reader) (io.ReadCloser, error) {
	v := &verified{}
	v.inflated, _ = buffers.Get().(*bytes.Buffer)
	v.spool.memory, _ = buffers.Get().(*bytes.Buffer)
	if err := v.fill(ctx, compressed); err != nil {
		return nil, errors.Join(err, v.Close())
	}
	return v, nil
}

type verified struct {
	io.Reader
	inflated *bytes.Buffer
	spool    spool
}

func (v *verified) fill(ctx context.Context, compressed io.Reader) error {
	first := NewReader(bufio.NewReaderSize(io.TeeReader(compressed, &v.spool), 32<<10))
	defer func() { _ = first.Close() }() // It cannot fail.
	n, err := v.inflated.ReadFrom(io.LimitReader(first, maxInMemory))
	if err != nil || n < maxInMemory {
		v.Reader = v.inflated
		return err
	}
	for err == nil && ctx.Err() == nil {
		_, err = io.CopyN(io.Discard, first, 1<<20)
	}
	if !errors.Is(err, io.EOF) {
		return errors.Join(err, ctx.Err())
	}
	v.Reader = NewReader(bufio.NewReader(v.spool.reader()))
	return nil
}

func (v *verified) Close() error {
	for _, buffer := range []*bytes.Buffer{v.inflated, v.spool.memory} {
		if buffer != nil {
			buffer.Reset()
			buffers.Put(buffer)
		}
	}
	file := v.spool.file
	if *v = (verified{}); file == nil {
		return nil
	}
	return errors.Join(file.Close(), os.Remove(file.Name()))
}

// spool keeps the first bytes that are written to it in memory, and the rest in a temporary file.
type spool struct {
	memory *bytes.Buffer
	file   *os.File
	filed  int64
}

func (s *spool) Write(p []byte) (n int, err error) {
	if s.file == nil && s.memory.Len()+len(p) <= maxInMemory/2 {
		return s.memory.Write(p)
	}
	if s.filed > maxSpooled {
		return 0, finding.Errorf("limit-size", 0, "the compressed response is larger than the limit of 4 GiB; ask its manager for smaller pages")
	}
	if s.file == nil {
		if s.file, err = os.CreateTemp("", "sheaf-"); err != nil {
			return 0, err
		}
	}
	n, err = s.file.Write(p)
	s.filed += int64(n)
	return n, err
}

func (s *spool) reader() io.Reader {
	if s.file == nil {
		return s.memory
	}
	return io.MultiReader(s.memory, io.NewSectionReader(s.file, 0, s.filed))
}
