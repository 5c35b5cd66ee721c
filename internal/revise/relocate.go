package revise

import (
	"slices"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/dates"
)

// HasOwnLinks reports whether a work's DIDL has an address under the repository's public URL.
func HasOwnLinks(w *didl.Work) bool {
	return w.StartPage == "" || slices.ContainsFunc(w.Files, func(f didl.File) bool { return f.Path != "" }) ||
		slices.ContainsFunc(w.Metadata, func(m didl.Metadata) bool { return m.Path != "" })
}

// Relocate gives the present time to the parts whose address a new public URL changes, and to the top (DRIVER 7.1).
func Relocate(w *didl.Work, now time.Time) {
	if !HasOwnLinks(w) {
		return
	}
	// Harvesters compare dates, so a change must show even within a second.
	w.Modified = dates.Later(now, w.Modified.Add(time.Second))
	for i := range w.Files {
		if w.Files[i].Path != "" {
			w.Files[i].Modified = w.Modified
		}
	}
	for i := range w.Metadata {
		if w.Metadata[i].Path != "" {
			w.Metadata[i].Modified = w.Modified
		}
	}
}
