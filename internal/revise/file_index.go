package revise

import (
	"cmp"
	"slices"

	"sheaf/didl"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// fileIndex finds files by what they go by.
type fileIndex struct {
	byRef                    map[model.FileRef]*model.File
	byKey, byPath, byContent map[string]*model.File
}

func indexFiles(files []*model.File) (index fileIndex) {
	if len(files) == 0 {
		return index
	}
	index = fileIndex{map[model.FileRef]*model.File{}, map[string]*model.File{}, map[string]*model.File{}, map[string]*model.File{}}
	for _, f := range slices.Backward(files) { // The first of its kind stays in the index.
		index.byRef[f.Ref()], index.byKey[f.Key()], index.byPath[f.Path], index.byContent[f.SHA256] = f, f, f, f
	}
	delete(index.byPath, "")
	delete(index.byContent, "")
	return index
}

// before returns the file that f succeeds: the one with its link or path, or else its content. It is nil if f is new.
func (index fileIndex) before(f *model.File) *model.File {
	return cmp.Or(index.byRef[f.Ref()], index.byKey[f.Key()], index.byPath[f.Path], index.byContent[f.SHA256])
}

// termsItHad returns the terms of the file that f succeeds. If it has one file's name and another's content, the stricter hold.
func (index fileIndex) termsItHad(f *model.File) (terms didl.Terms, known bool) {
	if same := index.byRef[f.Ref()]; same != nil {
		return same.Terms, true
	}
	for _, old := range []*model.File{index.byKey[f.Key()], index.byPath[f.Path], index.byContent[f.SHA256]} {
		if old != nil {
			terms, known = stricter(terms, old.Terms), true
		}
	}
	return terms, known
}

func indexEdits(edits []model.FileEdit) map[model.FileRef]*model.FileEdit {
	if len(edits) == 0 {
		return nil
	}
	index := make(map[model.FileRef]*model.FileEdit, len(edits))
	for i := range edits {
		index[edits[i].FileRef] = &edits[i]
	}
	return index
}

// fileFact is something besides access that the operator can set for one file.
type fileFact struct {
	name   string
	edited **string
	of     func(*model.File) *string
}

func factsOf(edit *model.FileEdit) []fileFact {
	return []fileFact{
		{string(metadata.FieldLicence), &edit.Licence, func(f *model.File) *string { return &f.Licence }},
		{string(metadata.FieldVersion), &edit.Version, func(f *model.File) *string { return &f.Version }},
		{string(metadata.FieldAbstract), &edit.Description, func(f *model.File) *string { return &f.Description }},
	}
}
