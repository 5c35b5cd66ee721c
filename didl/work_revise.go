package didl

import (
	"cmp"
	"slices"
	"time"

	"sheaf/internal/base/dates"
	"sheaf/internal/base/xmlio"
)

// Revise sets the modified dates of w as the successor of previous, which is
// nil for a new work, and reports whether its content differs (DRIVER 7.1).
//
// Stated dates are kept. A part that changed while its date did not gets now;
// any change moves the top date, which is never older than a part's. A part
// that says the same in other words takes its previous text, so that a work
// with no change comes out equal to previous.
func (w *Work) Revise(previous *Work, now time.Time) (changed bool) {
	now = now.UTC().Truncate(time.Second)
	if previous == nil {
		if w.Modified = dates.Later(w.Modified, w.newestPart()); w.Modified.IsZero() {
			w.Modified = now
		}
		return true
	}
	rev := revision{
		// Harvesters compare dates, so a change must show even within a second.
		now:      dates.Later(now, previous.Modified.Add(time.Second)),
		topMoved: w.Modified.After(previous.Modified),
		changed:  w.Identifier != previous.Identifier || w.NBN != previous.NBN || w.Landing.Target != previous.Landing.Target || w.Landing.TargetType != previous.Landing.TargetType,
	}
	rev.page(w, previous)
	pair(&rev, w.Metadata, previous.Metadata, (*Metadata).keys, func(m, old *Metadata) {
		same := m.Identifier == old.Identifier && m.URL == old.URL && m.Remarks == old.Remarks && (m.XML == old.XML || xmlio.Essence(m.XML) == xmlio.Essence(old.XML))
		if same {
			m.XML = old.XML
		}
		rev.part(&m.Modified, old.Modified, same)
	})
	pair(&rev, w.Files, previous.Files, (*File).keys, func(f, old *File) {
		rev.part(&f.Modified, old.Modified, f.sameAs(old, now))
	})
	w.Modified = dates.Later(dates.Later(w.Modified, previous.Modified), w.newestPart())
	if rev.changed && !w.Modified.After(previous.Modified) {
		w.Modified = rev.now
	}
	return rev.changed
}

type revision struct {
	now               time.Time
	topMoved, changed bool
}

func (r *revision) part(modified *time.Time, before time.Time, same bool) {
	r.changed = r.changed || !same
	switch {
	case same:
		*modified = dates.Later(*modified, before)
	case modified.After(before):
	case before.IsZero() && r.topMoved: // a part without a date goes by the top's
	default:
		*modified = r.now
	}
}

// page revises the start page, which has a date only if a document gave it one.
func (r *revision) page(w, previous *Work) {
	landing, old := &w.Landing, &previous.Landing
	same := w.StartPage == previous.StartPage && landing.PageIdentifier == old.PageIdentifier && landing.PageRemarks == old.PageRemarks
	if landing.PageModified.IsZero() && !same {
		r.changed = true
		return
	}
	if !same && old.PageModified.IsZero() && !r.topMoved { // It has had an address with no date since.
		old = &Landing{PageModified: landing.PageModified}
	}
	r.part(&landing.PageModified, old.PageModified, same)
}

// pair calls visit for each part and the earlier part that it succeeds, trying
// their keys from the most telling to the least. Any part that is added,
// removed or moved is a change.
func pair[T Metadata | File](r *revision, parts, before []T, keys func(*T) [3]string, visit func(part, old *T)) {
	r.changed = r.changed || len(parts) != len(before)
	partner := slices.Repeat([]int{-1}, len(parts))
	taken := make([]bool, len(before))
	for rank := range 3 {
		waiting := map[string][]int{}
		for j := range before {
			if key := keys(&before[j])[rank]; key != "" && !taken[j] {
				waiting[key] = append(waiting[key], j)
			}
		}
		for i := range parts {
			key := keys(&parts[i])[rank]
			if candidates := waiting[key]; partner[i] < 0 && len(candidates) > 0 {
				partner[i], taken[candidates[0]], waiting[key] = candidates[0], true, candidates[1:]
			}
		}
	}
	for i, j := range partner {
		r.changed = r.changed || i != j
		if j >= 0 {
			visit(&parts[i], &before[j])
		}
	}
}

func (m *Metadata) keys() [3]string {
	return [3]string{m.Namespace + " " + m.Identifier + " " + m.URL, m.Identifier, m.Namespace}
}

func (f *File) keys() [3]string { return [3]string{f.Identifier, cmp.Or(f.URL, f.Path), f.SHA256} }

// sameAs compares what a file is and what is said of it. Taking a copy of a linked file changes neither.
func (f *File) sameAs(old *File, now time.Time) bool {
	sameBytes := f.SHA256 == old.SHA256 || f.SHA256 == "" || old.SHA256 == ""
	sameSize := f.Size == old.Size || f.Size == 0 || old.Size == 0
	samePlace := f.SHA256 != "" && f.SHA256 == old.SHA256 || f.URL == old.URL && (f.URL != "" || f.Path == old.Path)
	return sameBytes && sameSize && samePlace && f.MD5 == old.MD5 && f.Identifier == old.Identifier &&
		f.MediaType == old.MediaType && f.Name == old.Name && f.Description == old.Description &&
		f.Version == old.Version && f.Licence == old.Licence && f.RemarksAt(now) == old.RemarksAt(now) && f.Access == old.Access && f.Available.Equal(old.Available)
}

func (w *Work) newestPart() time.Time {
	newest := w.Landing.PageModified
	for i := range w.Metadata {
		newest = dates.Later(newest, w.Metadata[i].Modified)
	}
	for i := range w.Files {
		newest = dates.Later(newest, w.Files[i].Modified)
	}
	return newest
}
