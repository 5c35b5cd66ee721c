package revise

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// maxNamed bounds how many files get a warning of their own. Every change is still among the differences.
const maxNamed = 20

// differences names each change, and warns of each file that is dropped.
func (r *revision) differences(d *metadata.Description) (all []model.Difference) {
	before, next := r.before, r.next
	note := func(field, file, was, now string) {
		if was != now {
			all = append(all, model.Difference{Field: field, File: file, Before: was, After: now})
		}
	}
	note("status", "", describeState(before.State), describeState(next.State))
	note("OAI identifier", "", formerOAI(before), formerOAI(next))
	if before.IsMirrored() && !next.IsMirrored() {
		note("source", "", before.Source, "")
	}
	if before.Served.Identifier == "" || next.State != model.Live && !r.asked {
		return all
	}
	note(model.FieldPersistentID, "", before.Served.Identifier, next.Served.Identifier)
	note("nbn", "", before.Served.NBN, next.Served.NBN)
	earlier := before.Basis.Description()
	fields := metadata.Differing(&earlier, d)
	for _, field := range fields {
		note(string(field), "", field.Show(&earlier), field.Show(d))
	}
	if len(fields) == 0 { // The change is in a part that the description has no place for.
		note(model.FieldMetadata, "", describeRecords(before.Served.Metadata, next.Served.Metadata), describeRecords(next.Served.Metadata, before.Served.Metadata))
	}
	note(model.FieldStartPage, "", before.Served.StartPage, next.Served.StartPage)
	was, now := &before.Served.Landing, &next.Served.Landing
	note("resolves to", "", describeTarget(was), describeTarget(now))
	note("start page identifier", "", was.PageIdentifier, now.PageIdentifier)
	note("start page remarks", "", describeRemarks(was.PageRemarks), describeRemarks(now.PageRemarks))
	if len(before.Served.Files)+len(next.Served.Files) == 0 { // With no files to judge by, the word of its source or operator counts.
		note(model.FieldSets, "", strings.Join(SetsOf(&before.Basis), ", "), strings.Join(next.Sets, ", "))
		if len(fields) == 0 {
			note(model.FieldAccess, "", describeRights(FactsOf(&before.Served, &before.Basis).Rights), describeRights(FactsOf(&next.Served, r.basis).Rights))
		}
	} else {
		note(model.FieldSets, "", strings.Join(chosenSets(before), ", "), strings.Join(chosenSets(next), ", "))
	}
	r.compareFiles(note)
	if len(all) == 0 {
		note(model.FieldMetadata, "", describeMODS(&before.Basis), describeMODS(r.basis))
	}
	if len(all) == 0 {
		note("modified", "", dates.Format(before.Served.Modified), dates.Format(next.Served.Modified))
	}
	if len(all) == 0 {
		note("modified", "", describePartDates(&before.Served), describePartDates(&next.Served))
	}
	return all
}

func (r *revision) compareFiles(note func(field, file, was, now string)) {
	was, now := model.Pointers(EditedFiles(&r.before.Basis)), model.Pointers(EditedFiles(r.basis))
	earlier, served := indexFiles(was), indexFiles(now)
	succeeded := map[*model.File]bool{}
	var order []*model.File
	replaced := false
	for _, f := range now {
		old := earlier.before(f)
		if old == nil || succeeded[old] || old.Key() != f.Key() && served.byKey[old.Key()] != nil {
			note("file", nameOf(f), "", describeContent(f)+", "+DescribeTerms(f.Terms))
			continue
		}
		succeeded[old], order = true, append(order, old)
		replaced = replaced || old.SHA256 != f.SHA256
		note("location", nameOf(f), describePlace(old), describePlace(f))
		note("content", nameOf(f), describeContent(old), describeContent(f))
		note(model.FieldAccess, nameOf(f), DescribeTerms(old.Terms), DescribeTerms(f.Terms))
		note("name", nameOf(f), old.Name, f.Name)
		note("identifier", nameOf(f), old.Identifier, f.Identifier)
		note("remarks", nameOf(f), describeRemarks(old.Remarks), describeRemarks(f.Remarks))
		for _, fact := range factsOf(&model.FileEdit{}) {
			note(fact.name, nameOf(f), *fact.of(old), *fact.of(f))
		}
	}
	var dropped []string
	for _, f := range was {
		if !succeeded[f] {
			note("file", nameOf(f), describeContent(f)+", "+DescribeTerms(f.Terms), "")
			dropped = append(dropped, nameOf(f))
		}
	}
	kept := slices.DeleteFunc(slices.Clone(was), func(f *model.File) bool { return !succeeded[f] })
	note("file order", "", strings.Join(namesOf(kept), ", "), strings.Join(namesOf(order), ", "))
	assets, assetsNow := r.before.Basis.Assets(), r.basis.Assets()
	note("segments", "", describeAssets(assets), describeAssets(assetsNow))
	if lost := lacks(packageContents(nil, assetsNow, 0), packageContents(nil, assets, 0)); len(lost) > 0 {
		dropped = append(dropped, listSome(lost))
	}
	if len(dropped) > maxNamed {
		dropped = append(dropped[:maxNamed], fmt.Sprintf("each of %d more files", len(dropped)-maxNamed))
	}
	for _, f := range now {
		if f.Archive && (len(dropped) > 0 || replaced) && earlier.byRef[f.Ref()] != nil {
			r.findings.Warnf("file-dropped", 0, "%s still holds what was taken out or replaced; remove or close that too", nameOf(f))
		}
	}
	for _, name := range dropped {
		r.findings.Warnf("file-dropped", 0, "%s is no longer among the work's files; version %d has it, and sheaf edit %s --revert %[2]d goes back to that", name, r.before.Version, r.before.UUID)
	}
}

func describePartDates(w *didl.Work) string {
	all := []time.Time{w.Landing.PageModified}
	for _, m := range w.Metadata {
		all = append(all, m.Modified)
	}
	for _, f := range w.Files {
		all = append(all, f.Modified)
	}
	var texts []string
	for _, date := range slices.DeleteFunc(all, time.Time.IsZero) {
		texts = append(texts, dates.Format(date))
	}
	return "of its parts: " + cmp.Or(strings.Join(texts, ", "), "none")
}

func describeMODS(b *model.Basis) string {
	if hasOwnMODS(b) {
		return "the source's MODS"
	}
	return "derived MODS"
}

func describeTarget(l *didl.Landing) string {
	if l.TargetType == "" {
		return l.Target
	}
	return l.Target + ", " + l.TargetType
}

func describeRemarks(remarks didl.Remarks) string {
	return strings.ReplaceAll(strings.TrimSpace(string(remarks)), "\n", " || ")
}

func describeRights(rights didl.Terms) string {
	if rights == silence {
		return ""
	}
	return DescribeTerms(rights)
}

func nameOf(f *model.File) string { return cmp.Or(f.Path, f.URL) }

func describeState(state model.State) string {
	if state == model.Live {
		return "live"
	}
	return "deleted " + whereDeleted(state)
}

func describePlace(f *model.File) string {
	if f.Path != "" && f.URL != "" {
		return f.Path + ", copied from " + f.URL
	}
	return f.Key()
}

// describeContent is empty for no file.
func describeContent(f *model.File) string {
	switch {
	case f == nil:
		return ""
	case f.SHA256 != "":
		return fmt.Sprintf("%s, %d bytes, SHA-256 %.12s", f.MediaType, f.Size, f.SHA256)
	case f.MD5 != "":
		return fmt.Sprintf("%s, MD5 %.12s", f.MediaType, f.MD5)
	case f.OtherChecksum != "":
		return fmt.Sprintf("%s, %.20s", f.MediaType, f.OtherChecksum)
	case f.Size > 0:
		return fmt.Sprintf("%s, %d bytes", f.MediaType, f.Size)
	}
	return f.MediaType
}

func describeAssets(assets []model.Asset) string {
	if len(assets) == 0 {
		return ""
	}
	return fmt.Sprintf("%d files, %d bytes, list %s", len(assets), hostedBytes(nil, assets), exactHash(fmt.Sprint(assets)))
}

// describeRecords names the records that others does not have.
func describeRecords(records, others []didl.Metadata) string {
	var names []string
	for _, m := range records {
		if !slices.ContainsFunc(others, func(o didl.Metadata) bool {
			return o.XML == m.XML && o.URL == m.URL && o.Identifier == m.Identifier && o.Remarks == m.Remarks
		}) {
			names = append(names, fmt.Sprintf("%s (%d bytes, %s)", cmp.Or(m.URL, m.Namespace), len(m.XML), exactHash(m.Identifier+string(m.Remarks)+m.XML)))
		}
	}
	return strings.Join(names, ", ")
}

// quote puts a value into a message, shortened if it is long.
func quote(text string) string {
	const most = 120
	if runes := []rune(text); len(runes) > most {
		text = string(runes[:most-1]) + "…"
	}
	return `"` + text + `"`
}
