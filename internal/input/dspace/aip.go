package dspace

import (
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/oldlink"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/input"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// aipWeight estimates the memory that a package's manifest takes, which its ZIP does not show.
const aipWeight = 24 << 10

// openPackage gives an item the folder of a mets.xml, or the inside of a ZIP, for as long as read runs.
func openPackage(run *input.Run, f *input.File, keeper input.Keeper, read func(*item, *etree.Element) []input.Reading) []input.Reading {
	it := &item{Reading: input.Reading{Source: f.Name, Format: f.Format}, keeper: keeper}
	if f.MediaType == "XML" || strings.HasSuffix(f.Path, manifestFile) {
		it.folder = folderOf(run, f)
	} else {
		archive, err := f.OpenZIP(run)
		if err != nil {
			return []input.Reading{f.Refusal(err)}
		}
		defer archive.Close()
		it.folder = newFolder(run, &input.File{Tree: archive.Tree, Path: manifestFile}, true)
	}
	root, err := it.parseManifest("mets")
	if err != nil {
		return []input.Reading{f.Refusal(err)}
	}
	return read(it, root)
}

func readItem(run *input.Run, f *input.File) error {
	return run.Submit(f.Name, aipWeight+itemWeight, func(keeper input.Keeper) []input.Reading {
		return openPackage(run, f, keeper, func(it *item, root *etree.Element) []input.Reading {
			it.findReferences(root)
			return it.finish(metadata.ReadAIP(root), nil)
		})
	})
}

// findReferences accounts for the copies of licences that a manifest refers to. It lists each among its files too.
func (it *item) findReferences(root *etree.Element) {
	for e := range xmlio.Walk(root) {
		if e.Tag == "mdRef" {
			_, _, _ = it.find(xmlio.Attr(e, "href")) // One that is missing loses nothing.
		}
	}
}

// readContainer reads a collection or a community as a set. The package of the whole site has only its users and groups.
func readContainer(run *input.Run, f *input.File) error {
	var said string
	readings := openPackage(run, f, nil, func(it *item, root *etree.Element) []input.Reading {
		o := metadata.ReadAIP(root)
		_, kind, _ := strings.Cut(strings.ToLower(xmlio.Attr(root, "TYPE")), " ")
		prefix := communityPrefix
		switch {
		case kind == "site":
			said = "passed over: it is the package of the site itself, which holds only its users and groups; each item has a package of its own in the same folder"
			return nil
		case o.Handle == "":
			return []input.Reading{f.Refusal(finding.Errorf("dspace-export", 0, "the %s has no handle, so no item can name it; export it again", kind))}
		case kind == "collection":
			prefix = collectionPrefix
		}
		set := model.Set{Spec: specOf(prefix, o.Handle), Name: o.Description.Title()}
		f.Tree.Sets.Add(set, specsOf(communityPrefix, o.Parents))
		said = "the " + kind + " " + set.Name + " is the set " + set.Spec
		if run.Validating {
			return []input.Reading{{Source: f.Name, Format: f.Format, Findings: it.Findings}}
		}
		return []input.Reading{{NamedSet: &input.NamedSet{Set: set, Source: model.NamedByDeposit}}}
	})
	if said != "" {
		run.Noticef("%s: %s", f.Name, said)
	}
	return run.Deliver(readings...)
}

// DSpace's OAI-PMH server starts the specs of its sets with these.
const (
	collectionPrefix = oldlink.CollectionPrefix
	communityPrefix  = oldlink.CommunityPrefix
)

func specOf(prefix, handle string) string {
	return model.SetOf(prefix + strings.ReplaceAll(handle, "/", "_")).Spec
}

func specsOf(prefix string, handles []string) (specs []string) {
	for _, handle := range handles {
		specs = append(specs, specOf(prefix, handle))
	}
	return specs
}
