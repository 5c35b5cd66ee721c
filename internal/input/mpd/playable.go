package mpd

import (
	"fmt"
	"hash/crc32"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// renaming is an address that the playable manifest gives another way.
type renaming struct {
	index int            // of the representation
	owner *etree.Element // nil for the representation's BaseURL
	attr  string
	value string
}

var plainExtension = regexp.MustCompile(`^\.[A-Za-z0-9]{1,8}$`)

// rename gives a resource a path of its own under the work, since addresses on
// the web may differ only in host or query. It also returns what tells that resource from others.
func (c *collection) rename(index int, n need, address string) (local, key string) {
	r := c.representations[index]
	source, _, _ := strings.Cut(address, "?")
	extension := plainExtension.FindString(path.Ext(source))
	change := renaming{index, n.owner, n.attr, ""}
	if template := xmlio.Attr(n.owner, n.attr); n.owner == r.info && n.owner != nil && template != "" {
		change.value = fmt.Sprintf("media/%d/%s", index+1, n.attr)
		for _, name := range []string{"Number", "Time", "SubNumber"} {
			if strings.Contains(template, "$"+name) {
				change.value += "-$" + name + "$"
			}
		}
		template, _, _ = strings.Cut(template, "?")
		change.value += plainExtension.FindString(path.Ext(template))
		local = r.fill(change.value, n.at)
		key = local
	} else {
		local, key = fmt.Sprintf("media/%08x-%d%s", crc32.ChecksumIEEE([]byte(address)), len(c.resources)+1, extension), address
		if known := c.byAddress[key]; known != nil {
			local = known.path
		}
		if change.value = local; n.ref == "" {
			change.owner = nil
		}
	}
	if len(c.renamed) == 0 || c.renamed[len(c.renamed)-1] != change {
		c.renamed = append(c.renamed, change)
	}
	return local, key
}

// playable returns the manifest with each representation given its own
// addressing, which points at the copies.
func (c *collection) playable() []byte {
	copies, bases := map[int]map[*etree.Element]*etree.Element{}, map[int]string{}
	for i, r := range c.representations {
		if r.info == nil {
			continue
		}
		own := r.info.Copy()
		copies[i] = map[*etree.Element]*etree.Element{r.info: own}
		for j, child := range r.info.Child {
			original, _ := child.(*etree.Element)
			copies[i][original], _ = own.Child[j].(*etree.Element)
			xmlio.CarryNamespaces(copies[i][original], original.Parent())
		}
	}
	for _, change := range c.renamed {
		if change.owner == nil {
			bases[change.index] = change.value
		}
	}
	for _, change := range c.renamed {
		if change.owner != nil && bases[change.index] != "" { // it is resolved against that base, which lies in media/
			change.value = strings.TrimPrefix(change.value, "media/")
		}
		if change.owner != nil {
			copies[change.index][change.owner].CreateAttr(change.attr, change.value)
		}
	}
	for _, e := range slices.Collect(xmlio.Walk(c.doc.Root)) {
		if slices.Contains([]string{"BaseURL", "Location", "SegmentBase", "SegmentList", "SegmentTemplate"}, e.Tag) {
			e.Parent().RemoveChild(e)
		}
	}
	for i, r := range c.representations {
		if bases[i] != "" {
			base := r.e.CreateElement("BaseURL")
			base.Space = r.e.Space
			base.SetText(bases[i])
		}
		if own := copies[i][r.info]; own != nil {
			own.Space = r.e.Space
			r.e.AddChild(own)
		}
	}
	return []byte(`<?xml version="1.0" encoding="UTF-8"?>` + "\n" + xmlio.Extract(c.doc.Root) + "\n")
}
