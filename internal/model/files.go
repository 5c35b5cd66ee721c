package model

import (
	"cmp"
	"slices"
	"time"

	"sheaf/didl"
	"sheaf/internal/metadata"
)

// MaxFiles is the most files that one work can have.
const MaxFiles = 100_000

// File is an object file. With a Path it is hosted, with only a URL it is linked, and with both it is a copy of a link.
type File struct {
	Identifier  string       `json:"identifier,omitempty"`
	Modified    time.Time    `json:"modified,omitzero"`
	MediaType   string       `json:"media_type,omitempty"`
	Path        string       `json:"path,omitempty"`
	URL         string       `json:"url,omitempty"`
	Name        string       `json:"name,omitempty"`
	Description string       `json:"description,omitempty"`
	Version     string       `json:"version,omitempty"`
	Licence     string       `json:"licence,omitempty"`
	Size        int64        `json:"size,omitempty"`
	SHA256      string       `json:"sha256,omitempty"`
	MD5         string       `json:"md5,omitempty"`
	Remarks     didl.Remarks `json:"remarks,omitempty"`
	// OtherChecksum is one that the source states in another algorithm. A download is held to it, and it is not served.
	OtherChecksum metadata.Checksum `json:"other_checksum,omitempty"`

	// Stated is what the source says of access to this file itself.
	Stated didl.Terms `json:"stated,omitzero"`
	// ClosedUntil is set if the source writes the embargo in Stated as ClosedAccess beside a date.
	ClosedUntil bool `json:"closed_until,omitempty"`
	// Terms is what holds, by the rules of package revise.
	Terms didl.Terms `json:"terms,omitzero"`

	// Archive is set if the file holds the content of the other stated files, as a presentation's ZIP does.
	Archive bool `json:"archive,omitempty"`
	// Part is the number of the bag that brought it, if the work came in several.
	Part int `json:"part,omitempty"`

	Former FormerFile `json:"former,omitzero"`
}

// FileOf returns a file as a document has it, with nothing said of access.
func FileOf(f didl.File) File {
	return File{
		Identifier: f.Identifier, Modified: f.Modified, MediaType: f.MediaType, Path: f.Path, URL: f.URL, Name: f.Name,
		Description: f.Description, Version: f.Version, Licence: f.Licence, Size: f.Size, SHA256: f.SHA256, MD5: f.MD5, Remarks: f.Remarks,
	}
}

// Served returns the file as it is served. One whose terms are in doubt is closed.
func (f *File) Served() didl.File {
	served := didl.File{
		Identifier: f.Identifier, Modified: f.Modified, MediaType: f.MediaType, Path: f.Path, URL: f.URL, Name: f.Name,
		Description: f.Description, Version: f.Version, Licence: f.Licence, Size: f.Size, SHA256: f.SHA256, MD5: f.MD5, Remarks: f.Remarks,
		Access: f.Terms.Level, Available: f.Terms.Until,
	}
	if f.Terms.Doubt != "" || served.Access == "" {
		served.Access = didl.Closed
	}
	return served
}

// HasChecksum reports whether the file's content is known by any hash.
func (f *File) HasChecksum() bool { return f.SHA256 != "" || f.MD5 != "" || f.OtherChecksum != "" }

// Key is what a file goes by from one version to the next: its link, or else its path.
func (f *File) Key() string { return cmp.Or(f.URL, f.Path) }

// Ref returns what an edit knows the file by.
func (f *File) Ref() FileRef { return FileRef{f.Key(), f.SHA256} }

// FileRef names a file by its key and its content.
type FileRef struct {
	Key    string `json:"key"`
	SHA256 string `json:"sha256,omitempty"`
}

// Asset is served under a work without being an object file, as a segment of a presentation is.
type Asset struct {
	Path      string `json:"path"`
	MediaType string `json:"media_type"`
	SHA256    string `json:"sha256,omitempty"`
	Size      int64  `json:"size,omitempty"`
}

// AllFiles returns the stated files and then the added ones, whether they are served or not.
func (b *Basis) AllFiles() []*File {
	all := make([]*File, 0, len(b.Statement.Files)+len(b.Edits.Added))
	for i := range b.Statement.Files {
		all = append(all, &b.Statement.Files[i])
	}
	for i := range b.Edits.Added {
		all = append(all, &b.Edits.Added[i].File)
	}
	return all
}

// Files returns the files that are served, in reading order.
func (b *Basis) Files() []*File {
	files := b.AllFiles()
	if len(b.Edits.Added)+len(b.Edits.Removed)+len(b.Edits.Order) == 0 {
		return files
	}
	stated, added := files[:len(b.Statement.Files)], files[len(b.Statement.Files):]
	hidden := b.hiddenAmong(stated)
	files = append(slices.DeleteFunc(slices.Clone(stated), func(f *File) bool { return hidden[f] }), added...)
	rank := map[string]int{}
	for i, key := range b.Edits.Order {
		rank[key] = i - len(b.Edits.Order)
	}
	slices.SortStableFunc(files, func(a, b *File) int { return rank[a.Key()] - rank[b.Key()] })
	return files
}

// hiddenAmong finds the stated files that an edit removes or replaces. A removed file that its source renames stays removed.
func (b *Basis) hiddenAmong(stated []*File) map[*File]bool {
	present, keys, contents, hidden := map[FileRef]bool{}, map[string]bool{}, map[string]bool{}, map[*File]bool{}
	for _, f := range stated {
		present[f.Ref()] = true
	}
	for _, removed := range b.Edits.Removed {
		keys[removed.Key] = true
		if removed.SHA256 != "" && !present[removed.FileRef] {
			contents[removed.SHA256] = true
		}
	}
	for i := range b.Edits.Added {
		keys[b.Edits.Added[i].File.Key()] = true
	}
	for _, f := range stated {
		hidden[f] = keys[f.Key()] || contents[f.SHA256]
	}
	return hidden
}

// Assets returns the assets that are served: none once the operator has removed all the files that they came with.
func (b *Basis) Assets() []Asset {
	if len(b.Edits.Assets) > 0 || len(b.Statement.Assets) == 0 {
		return b.Edits.Assets
	}
	for _, hidden := range b.hiddenAmong(b.AllFiles()[:len(b.Statement.Files)]) {
		if !hidden {
			return b.Statement.Assets
		}
	}
	return nil
}

// Contents returns all hosted content that the work needs, also what an edit keeps from being served.
func (b *Basis) Contents() []Asset {
	contents := slices.Concat(b.Statement.Assets, b.Edits.Assets)
	for _, f := range b.AllFiles() {
		if f.Path != "" {
			contents = append(contents, Asset{f.Path, f.MediaType, f.SHA256, f.Size})
		}
	}
	return contents
}

// Pointers returns the address of each file in a list.
func Pointers(files []File) []*File {
	all := make([]*File, len(files))
	for i := range files {
		all[i] = &files[i]
	}
	return all
}
