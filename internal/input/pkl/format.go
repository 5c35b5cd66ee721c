package pkl

import (
	"sheaf/internal/input"
	"sheaf/internal/input/pack"
)

// Format is a packing list, which stands for its cinema package.
var Format = input.Format{Name: "pkl", Matches: input.RootIs("PackingList"), Read: func(run *input.Run, f *input.File) error {
	return pack.SubmitManifest(run, f, func(src pack.Source, _ pack.Web, content []byte) (*pack.Package, error) {
		return Read(src, f.Path, content, Options{AllowIncomplete: run.AllowIncomplete, Now: run.Now})
	})
}}
