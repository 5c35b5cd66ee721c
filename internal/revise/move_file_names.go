package revise

import (
	"cmp"
	"path"
	"regexp"
	"slices"
	"strconv"

	"sheaf/internal/base/fold"
	"sheaf/internal/base/oldlink"
	"sheaf/internal/model"
)

// A record, an export and an old address each name a file in their own way: by an id, a number, a name or a checksum.

// pairFiles returns, for each given file, the place of the stored one that it is, or -1. The surest sign is tried first.
func pairFiles(given, stored []model.File) []int {
	places, taken := slices.Repeat([]int{-1}, len(given)), make([]bool, len(stored))
	both := func(a, b string) string {
		if a == "" || b == "" {
			return ""
		}
		return a + "\x00" + b
	}
	for _, sign := range []func(*model.File) string{
		func(f *model.File) string { return string(f.Former.ID) },
		func(f *model.File) string { return f.URL },
		func(f *model.File) string { return both(f.Former.Number, oldName(f)) },
		func(f *model.File) string { return both(f.SHA256, oldName(f)) },
		func(f *model.File) string { return both(f.MD5, oldName(f)) },
		func(f *model.File) string { return f.SHA256 },
		func(f *model.File) string { return f.MD5 },
		func(f *model.File) string { return both(sizeOf(f), withoutClashPrefix(oldName(f))) },
		oldName,
	} {
		free := map[string][]int{}
		for i := range stored {
			if key := sign(&stored[i]); key != "" && !taken[i] {
				free[key] = append(free[key], i)
			}
		}
		for i := range given {
			if key := sign(&given[i]); places[i] < 0 && len(free[key]) > 0 {
				places[i], free[key] = free[key][0], free[key][1:]
				taken[places[i]] = true
			}
		}
	}
	// A DIDL may give a file no more than an address. Lists of one length then agree in their order.
	isNameless := func(f *model.File) bool { return oldName(f) == "" && !f.HasChecksum() }
	for i := 0; i < len(given) && len(given) == len(stored); i++ {
		if places[i] < 0 && !taken[i] && isNameless(&given[i]) != isNameless(&stored[i]) && (given[i].URL == "") != (stored[i].URL == "") {
			places[i] = i
		}
	}
	return places
}

// oldName returns what a file was called in its old system, in a form to compare.
func oldName(f *model.File) string {
	name := cmp.Or(f.Name, f.Path, oldlink.ParseText(f.URL).Name)
	if name == "" && f.Former.ID.IsPath() {
		name = linkName(f)
	}
	if name == "" {
		return ""
	}
	return fold.Name(path.Base(name))
}

func sizeOf(f *model.File) string {
	if f.Size == 0 {
		return ""
	}
	return strconv.FormatInt(f.Size, 10)
}

// clashPrefix is what DSpace puts before the second file of one name in a Simple Archive.
var clashPrefix = regexp.MustCompile(`^\d+_`)

func withoutClashPrefix(name string) string { return clashPrefix.ReplaceAllString(name, "") }

// FileAt returns the file that an old address asks for, or nil. It has no path unless it is served from here.
func FileAt(b *model.Basis, address oldlink.Address) *model.File {
	files, name := model.Pointers(EditedFiles(b)), oldName(&model.File{Name: address.Name})
	stated := indexFiles(model.Pointers(b.Statement.Files))
	served := indexFiles(files)
	for _, f := range model.Pointers(b.Statement.Files) { // The address of a removed file must not lead to its namesake.
		if served.byKey[f.Key()] == nil && served.byPath[f.Path] == nil {
			removed := *f
			removed.Name, removed.Path = cmp.Or(f.Name, f.Path), ""
			files = append(files, &removed)
		}
	}
	formerOf := func(f *model.File) *model.FormerFile { // The operator's file stands for the one that it replaces.
		return &cmp.Or(stated.byKey[f.Key()], stated.byPath[f.Path], f).Former
	}
	hasNumber := func(f *model.File) bool { return address.Number != "" && formerOf(f).Number == address.Number }
	hasName := func(f *model.File) bool {
		inAddress := oldName(&model.File{Name: oldlink.ParseText(f.URL).Name})
		return name != "" && (oldName(f) == name || inAddress == name)
	}
	for _, isIt := range []func(*model.File) bool{
		func(f *model.File) bool {
			return address.File != "" && (formerOf(f).ID == address.File || formerOf(f).Document == address.File)
		},
		func(f *model.File) bool { return hasNumber(f) && hasName(f) },
		// DSpace goes by the number, and EPrints by the name within a document.
		func(f *model.File) bool { return hasNumber(f) && address.Work.IsHandle() },
		hasName,
		func(f *model.File) bool { return hasNumber(f) && name == "" && formerOf(f).Document != "" },
		func(f *model.File) bool { return hasNumber(f) && name == "" },
	} {
		if i := slices.IndexFunc(files, isIt); i >= 0 {
			return files[i]
		}
	}
	return nil
}
