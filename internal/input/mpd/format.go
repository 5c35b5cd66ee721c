package mpd

import (
	"net/url"

	"sheaf/internal/input"
	"sheaf/internal/input/pack"
)

// Format is a manifest, which stands for its presentation.
var Format = input.Format{Name: "mpd", Matches: input.RootIs("MPD", "mpd"), Read: func(run *input.Run, f *input.File) error {
	return pack.SubmitManifest(run, f, func(src pack.Source, web pack.Web, content []byte) (_ *pack.Package, err error) {
		opts := Options{AllowIncomplete: run.AllowIncomplete, URL: f.Tree.URL}
		if run.Downloading {
			opts.Web = web
		}
		if run.Base != "" {
			if opts.Base, err = url.Parse(run.Base); err != nil {
				return nil, err
			}
		}
		return Read(src, f.Path, content, opts)
	})
}}
