package harvest

import (
	"cmp"
	"slices"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata"
	"sheaf/store"
)

// decide adds what the operator says now, by flag or in a sheet, to what was decided before.
func (p *pipeline) decide(a *arrival, d *store.Decisions) {
	if p.opts.Access == "" && a.decided.Access == didl.Open && cmp.Or(d.Access, didl.Open) != didl.Open {
		a.findings.Warnf("access-opened", a.line, "the files were %s, and this makes them open; if that is wrong, change it here too", d.Access)
	}
	d.Access = cmp.Or(p.opts.Access, a.decided.Access, d.Access)
	d.Embargo = cmp.Or(p.opts.Embargo, a.decided.Embargo, d.Embargo).UTC().Truncate(time.Second)
	d.Title = cmp.Or(p.opts.Title, a.decided.Title, d.Title)
	for _, creators := range [][]string{a.decided.Creators, p.opts.Creators} {
		if len(creators) > 0 {
			d.Creators = creators
		}
	}
}

func retitle(w *didl.Work, d store.Decisions) {
	var facts metadata.DC
	facts.Add(metadata.Title, d.Title)
	facts.Add(metadata.Creator, d.Creators...)
	restate(w, facts)
}

func restate(w *didl.Work, facts metadata.DC) {
	if len(facts) > 0 {
		dc, mods := w.Part(xmlio.OAIDC), w.Part(xmlio.MODS)
		dc.XML, mods.XML = metadata.Restate(dc.XML, mods.XML, facts)
	}
}

// settleFiles gives each file its access, and the hosted copy that an earlier version had.
// If such a copy may be out of date, it returns when that was last current.
func (p *pipeline) settleFiles(a *arrival, w *didl.Work, r *store.Record, now time.Time) (asOf time.Time) {
	earlier := indexFiles(r.Work.Files)
	access := accessRules{
		arrival: a, decided: r.Decided, fallback: p.opts.DefaultAccess, now: now,
		stated: dates.Later(cmp.Or(w.Modified, r.Work.Modified), cmp.Or(r.Created, now)),
	}
	var files []didl.File
	for _, f := range w.Files {
		old := earlier.before(&f)
		if cause, missing := a.missing[f.Path]; missing && old.Path != f.Path {
			a.findings.Warnf("file-missing", a.line, "no link is served for the file %q: %v; put it beside the document", f.Path, cause)
			continue
		} else if missing {
			f.SHA256, f.Size, f.MediaType = old.SHA256, old.Size, old.MediaType
		}
		if f.Path == "" && old.Path != "" && stillCurrent(old, &f) {
			if !a.copiesChecked {
				asOf = cmp.Or(asOf, doubtedSince(a, &f, r))
			}
			f.Path, f.SHA256, f.Size = old.Path, old.SHA256, old.Size
		}
		access.settle(&f, old)
		files = append(files, f)
	}
	w.Files = files
	distinguishPaths(files)
	return asOf
}

// fileIndex finds the files of an earlier version by URL, path or content.
type fileIndex map[[2]string]*didl.File

func indexFiles(files []didl.File) fileIndex {
	index := fileIndex{}
	for i := range files {
		for _, key := range fileKeys(&files[i]) {
			if key[1] != "" {
				index[key] = &files[i]
			}
		}
	}
	return index
}

func fileKeys(f *didl.File) [3][2]string {
	return [3][2]string{{"url", f.URL}, {"path", f.Path}, {"sha256", f.SHA256}}
}

// before returns what f was in the earlier version, or an empty file if it is new.
func (index fileIndex) before(f *didl.File) *didl.File {
	keys := fileKeys(f)
	return cmp.Or(index[keys[0]], index[keys[1]], index[keys[2]], &didl.File{})
}

// applySets puts r in the sets that its source names now and those that the operator ever chose.
func (p *pipeline) applySets(tx *store.Tx, a *arrival, r *store.Record) error {
	var stated []string
	chosen := slices.Clone(r.Decided.Sets)
	for _, set := range a.sets {
		stated = append(stated, set.Spec)
	}
	named := slices.Clone(a.sets)
	for _, name := range slices.Concat(a.decided.Sets, p.opts.Sets) {
		set := SetOf(name)
		chosen, named = append(chosen, set.Spec), append(named, set)
	}
	for _, set := range named {
		if set.Name == "" {
			continue
		}
		if err := tx.NameSet(set, cmp.Or(a.source, "a deposit")); err != nil {
			return err
		}
	}
	if a.deleted || a.keepsSets { // a tombstone stays in its sets, so that their harvesters see it
		stated = append(stated, r.Sets...)
	}
	for _, name := range p.opts.Unsets {
		isNamed := func(spec string) bool { return spec == SetOf(name).Spec }
		stated, chosen = slices.DeleteFunc(stated, isNamed), slices.DeleteFunc(chosen, isNamed)
	}
	slices.Sort(chosen)
	r.Decided.Sets = slices.Compact(chosen)
	r.Sets = slices.Compact(slices.Sorted(slices.Values(append(stated, r.Decided.Sets...))))
	return nil
}
