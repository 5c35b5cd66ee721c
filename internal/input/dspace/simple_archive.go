package dspace

import (
	"cmp"
	"io/fs"
	"path"
	"strings"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/input"
	"sheaf/internal/metadata"
)

// itemWeight estimates the memory that an item takes besides its record: its deposit licence, and the records that are derived.
const itemWeight = 32 << 10

func readSimpleArchive(run *input.Run, f *input.File) error {
	return run.Submit(f.Name, f.Weight()+itemWeight, func(keeper input.Keeper) []input.Reading {
		it := &item{Reading: input.Reading{Source: f.Name, Format: f.Format}, folder: folderOf(run, f), keeper: keeper}
		return it.finish(it.readArchived())
	})
}

// schemaOf returns X for metadata_X.xml, and "" for any other name.
func schemaOf(name string) string {
	if schema, isNamedSo := strings.CutPrefix(strings.ToLower(name), "metadata_"); isNamedSo && path.Ext(schema) == ".xml" {
		return strings.TrimSuffix(schema, ".xml")
	}
	return ""
}

// archived has what an item's folder says besides dublin_core.xml.
type archived struct {
	texts       map[string]string // of the files contents, handle, collections and relationships
	recordFiles []string
}

func (it *item) readArchived() (metadata.DSpaceObject, error) {
	beside, err := it.readBesideRecord()
	bitstreams := parseContents(beside.texts[contentsFile])
	for _, b := range bitstreams { // Even an item that is refused keeps its files from being read as documents.
		_, _, _ = it.find(b.Path)
	}
	if err != nil {
		return metadata.DSpaceObject{}, err
	}
	records, err := it.readRecords(beside.recordFiles, bitstreams)
	if err != nil {
		return metadata.DSpaceObject{}, err
	}
	handle := cmp.Or(lines(beside.texts[handleFile])...)
	if handle != "" && metadata.ParseHandle(handle) == "" {
		return metadata.DSpaceObject{}, finding.Errorf("dspace-export", 0, "the file %q beside it says %q, which is no handle such as 123/4; correct or remove it", handleFile, handle)
	}
	o := metadata.ReadSimpleArchive(records, handle)
	o.Bitstreams = bitstreams
	for _, line := range lines(beside.texts[collectionsFile]) {
		if collection := metadata.ParseHandle(line); collection != "" {
			o.Parents = append(o.Parents, collection)
		} else {
			o.Unplaced = append(o.Unplaced, metadata.Unplaced{Field: collectionsFile, Text: line})
		}
	}
	for _, line := range lines(beside.texts[relationshipsFile]) {
		o.Unplaced = append(o.Unplaced, metadata.Unplaced{Field: relationshipsFile, Text: line})
	}
	return o, nil
}

// readBesideRecord finds nothing for a record under another name, whose folder may be that of many.
func (it *item) readBesideRecord() (archived, error) {
	beside := archived{texts: map[string]string{}}
	if !it.isWhole && !strings.HasPrefix(strings.ToLower(path.Base(it.manifest.Path)), recordFile) {
		return beside, nil
	}
	entries, err := fs.ReadDir(it.manifest.Tree, it.manifest.Dir())
	if err != nil {
		return beside, err
	}
	var others []string
	for _, entry := range entries {
		name := strings.ToLower(entry.Name())
		if _, hasList := beside.texts[contentsFile]; name == contentsFile+".txt" && !hasList { // An editor has added that to the name.
			name = contentsFile
		}
		switch {
		case entry.IsDir():
		case name == contentsFile || name == handleFile || name == collectionsFile || name == relationshipsFile:
			if beside.texts[name], err = it.readText(entry.Name()); err != nil {
				return beside, inFile(entry.Name(), err)
			}
		case schemaOf(name) != "":
			beside.recordFiles = append(beside.recordFiles, entry.Name())
		case !strings.HasPrefix(name, recordFile) && !input.IsLitter(entry.Name()):
			others = append(others, entry.Name())
		}
	}
	if _, hasList := beside.texts[contentsFile]; !hasList && len(others) > 0 {
		for _, name := range others { // They may be closed data, and must not be read as documents.
			_, _, _ = it.find(name)
		}
		it.Findings.Warnf("lost-part", 0, "the item has no file %q, so the files beside it are left out (files: %d, the first %q); list them there, one on each line", contentsFile, len(others), others[0])
	}
	return beside, nil
}

func (it *item) readRecords(others []string, bitstreams []metadata.Bitstream) ([]metadata.SchemaRecord, error) {
	if path.Base(it.manifest.Path) == contentsFile {
		return nil, finding.Errorf("dspace-export", 0, "the item has no %s; export it again", recordFile)
	}
	root, err := it.parseManifest("dublin_core")
	if err != nil {
		return nil, err
	}
	records := []metadata.SchemaRecord{{Root: root}}
	listed := map[string]bool{}
	for _, b := range bitstreams {
		listed[b.Path] = true
	}
	for _, name := range others {
		if listed[name] { // A data set may well have a file of such a name.
			continue
		}
		content, err := it.read(name)
		if err != nil {
			return nil, inFile(name, err)
		}
		doc, err := xmlio.Parse(content)
		if err == nil {
			err = checkRoot(doc, "dublin_core")
		}
		if err != nil {
			return nil, inFile(name, err)
		}
		for _, repair := range it.repairsOf(doc) {
			it.Findings = append(it.Findings, inFile(name, repair))
		}
		records = append(records, metadata.SchemaRecord{Schema: schemaOf(name), Root: doc.Root})
	}
	return records, nil
}
