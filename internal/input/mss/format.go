package mss

import (
	"errors"
	"io"
	"os"

	"sheaf/internal/input"
	"sheaf/internal/input/pack"
)

// Format is a musical slide show.
var Format = input.Format{Name: "mss", Matches: func(f *input.File) bool { return IsSlideShow(f.Head) && !f.Gzipped }, Read: submit}

func submit(run *input.Run, f *input.File) error {
	return pack.Submit(run, f, func(src pack.Source, _ pack.Web) (*pack.Package, *input.Original, error) {
		file, err := f.Tree.Open(f.Path)
		if err != nil {
			return nil, nil, err
		}
		defer file.Close()
		seekable, ok := file.(io.ReaderAt)
		if !ok { // It is in a ZIP.
			spooled, err := os.CreateTemp("", "sheaf-")
			if err != nil {
				return nil, nil, err
			}
			defer func() { _ = errors.Join(spooled.Close(), os.Remove(spooled.Name())) }()
			if _, err := io.Copy(spooled, file); err != nil {
				return nil, nil, err
			}
			seekable = spooled
		}
		described, err := Read(src, f.Path, seekable, f.Size)
		if err != nil {
			return nil, nil, err
		}
		return described, &input.Original{Kept: input.Content{SHA256: described.Files[0].SHA256, Size: described.Files[0].Size}}, nil
	})
}
