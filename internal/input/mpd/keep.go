package mpd

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"path"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"sheaf/didl"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/input"
	"sheaf/internal/input/pack"
)

const takesAtOnce = 3

// keep makes the work's files: the manifest, and if there are media, a ZIP of everything.
func (c *collection) keep(manifest []byte) error {
	// It is the same presentation however many of its media have come.
	c.Manifest, c.KnownByManifest = fmt.Sprintf("%x", sha256.Sum256(c.identity(manifest))), true
	if (c.remote || c.foreign) && !c.Facts.Live {
		c.Facts.Manifest = "mpd:" + c.Manifest
	}
	if c.URL != nil && len(c.resources) == 0 {
		c.Facts.Linked = true
		c.Files = []didl.File{{URL: xmlio.CleanURI(c.URL.String()), MediaType: mediaType, Description: "Manifest"}}
		return nil
	}
	name := c.name
	if c.downloads() {
		name = path.Base(name)
		if err := c.add("original/"+name, manifest); err != nil {
			return err
		}
		manifest = c.playable()
	}
	if err := c.takeResources(); err != nil {
		return err
	}
	if err := c.add(name, manifest); err != nil || c.Findings.Failed() {
		return err
	}
	c.trimPaths()
	c.Files, c.Assets = c.Assets[len(c.Assets)-1:], c.Assets[:len(c.Assets)-1:len(c.Assets)-1]
	if c.Files[0].Description = "Manifest"; len(c.Assets) == 0 {
		return nil
	}
	archive, err := c.src.Zip(c.entries)
	c.Files = append(c.Files, archive.File(strings.TrimSuffix(c.Files[0].Path, path.Ext(name))+".zip", "application/zip", "The manifest and all its media"))
	c.Archive = c.Files[1].Path
	if c.Facts.Manifest != "" && !c.downloads() { // Some media are here, and tell it from another with the same manifest.
		c.Facts.Manifest += archive.SHA256
	}
	return err
}

func (m *reader) identity(manifest []byte) []byte {
	switch {
	case m.URL == nil:
		return manifest
	case m.Facts.Live: // its text changes by the second
		return []byte(m.URL.String())
	}
	return append([]byte(m.URL.String()), manifest...)
}

func (c *collection) add(name string, manifest []byte) error {
	return c.record(name, mediaType, func(also ...io.Writer) (pack.Content, error) { return c.src.Add(bytes.NewReader(manifest), also...) })
}

type taken struct {
	pack.ZipEntry
	boxes *boxWalker
	err   error
}

func take(name string, keep func(also ...io.Writer) (pack.Content, error)) taken {
	sum, boxes := crc32.NewIEEE(), &boxWalker{}
	content, err := keep(sum, boxes)
	return taken{pack.ZipEntry{Path: name, CRC32: sum.Sum32(), Content: content}, boxes, err}
}

func (c *collection) record(name, mediaType string, keep func(also ...io.Writer) (pack.Content, error)) error {
	t := take(name, keep)
	c.entries, c.Assets = append(c.entries, t.ZipEntry), append(c.Assets, t.File(name, mediaType, ""))
	return t.err
}

func (c *collection) takeResources() error {
	results := make([]taken, len(c.resources))
	var all errgroup.Group
	all.SetLimit(takesAtOnce)
	for i, r := range c.resources {
		all.Go(func() error {
			results[i] = take(r.path, func(also ...io.Writer) (pack.Content, error) {
				if r.file == "" {
					return c.Web.Keep(r.address.String(), c.remote, also...)
				}
				return c.src.Take(r.file, also...)
			})
			if _, ok := errors.AsType[*input.DownloadError](results[i].err); ok {
				return nil
			}
			return results[i].err
		})
	}
	if err := all.Wait(); err != nil {
		return err
	}
	missing, boxed := map[*representation]missed{}, map[*representation]bool{}
	for i, r := range c.resources {
		boxed[r.of] = boxed[r.of] || results[i].boxes.known()
	}
	for i, r := range c.resources {
		t, name := results[i], cmp.Or(r.file, r.address.String())
		switch cutOff := t.boxes.cutOff(r.media) || boxed[r.of] && t.boxes.blank() && !r.optional; {
		case r.guessed && (t.err != nil || cutOff || t.boxes.blank()):
		case t.err != nil && r.optional:
			c.Findings.Warnf("mpd-sliver", c.doc.Line(r.of.e), "%s could not be had (%v); it would be only a sliver at the very end", name, t.err)
		case t.err != nil:
			m := missing[r.of]
			m.add(fmt.Sprintf("%s (%v)", name, t.err))
			missing[r.of] = m
		case t.Size < r.least:
			c.Findings.Errorf("mpd-range", c.doc.Line(r.of.e), "%s has %d bytes, and a byte range needs %d; copy it again", name, t.Size, r.least)
		case cutOff:
			c.Findings.Errorf("mpd-segment-cut-off", c.doc.Line(r.of.e), "%s is cut off, or holds no media; copy it again", name)
		default:
			if c.entries, c.Assets = append(c.entries, t.ZipEntry), append(c.Assets, t.File(r.path, r.mediaType, "")); r.guessed {
				c.reportExtra(r.of, name)
			}
		}
	}
	for _, r := range c.representations {
		c.reportMissing(r, missing[r])
	}
	return nil
}

// trimPaths makes paths start from the innermost folder that holds them all, and puts the archive in a fixed order.
func (c *collection) trimPaths() {
	root := path.Dir(c.entries[len(c.entries)-1].Path)
	for root != "." && slices.ContainsFunc(c.entries, func(e pack.ZipEntry) bool { return !strings.HasPrefix(e.Path, root+"/") }) {
		root = path.Dir(root)
	}
	for i := range c.entries {
		name := strings.TrimPrefix(c.entries[i].Path, root+"/")
		c.entries[i].Path, c.Assets[i].Path, c.Assets[i].Name = name, name, name
	}
	slices.SortFunc(c.entries, func(a, b pack.ZipEntry) int { return strings.Compare(a.Path, b.Path) })
}
