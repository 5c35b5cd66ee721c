package mpd

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"sheaf/internal/base/tree"
	"sheaf/internal/input/pack"
	"sheaf/internal/model"
)

// collection is the resources of a presentation, each once however many segments lie in it.
type collection struct {
	*reader
	resources []*resource
	byAddress map[string]*resource
	foreign   bool // some lie on the web
	entries   []pack.ZipEntry
	renamed   []renaming
}

type resource struct {
	address   *url.URL
	file      string // in the tree; empty for one on the web
	path      string // under the work
	mediaType string
	least     int64 // the size that its byte ranges imply
	of        *representation
	media     bool
	optional  bool
	guessed   bool // it would continue a template on the web, where only asking tells if it exists
}

func (c *collection) downloads() bool { return c.Web != nil && c.foreign }

// gather finds every resource, and reports those of the tree that are missing.
func (c *collection) gather() {
	for _, r := range c.representations {
		c.preferLocal(r)
		for _, n := range r.preamble() {
			c.foreign = c.foreign || c.isOnWeb(r, n)
		}
		for at := range r.positions() {
			if c.foreign = c.foreign || c.isOnWeb(r, r.media(at)[0]); c.foreign || r.list == nil {
				break // a template's segments are all in one place
			}
		}
	}
	if c.Facts.Linked = c.foreign && c.Web == nil; c.Facts.Linked {
		c.Findings.Warnf("mpd-linked", 0, "its media lie on another host and stay there; --files downloads them")
	}
	if c.Base != nil && !c.foreign && !slices.ContainsFunc(c.representations, c.isBegunHere) {
		c.Findings.Infof("mpd-linked", 0, "no media lie beside the manifest, so they are taken to be at %s and were not checked", c.Base)
		return
	}
	missing := make([]missed, len(c.representations))
	for i := 0; i < len(c.representations) && !c.Findings.Failed(); i++ {
		missing[i] = c.gatherFor(i)
	}
	for i, r := range c.representations {
		c.reportMissing(r, missing[i])
		c.gatherFurther(i)
	}
	for _, entity := range c.entities {
		if !c.downloads() {
			c.resources = append(c.resources, &resource{address: &url.URL{}, file: entity, path: entity, mediaType: "application/xml"})
		}
	}
}

func (c *collection) isOnWeb(r *representation, n need) bool {
	address, err := r.resolve(c.self, n.ref)
	return err == nil && strings.HasPrefix(address.Scheme, "http")
}

// preferLocal takes a representation's relative BaseURLs over the first ones, if its media lie there.
func (c *collection) preferLocal(r *representation) {
	local := *r
	if local.bases = r.relativeBases; !slices.Equal(r.bases, local.bases) && c.isBegunHere(&local) {
		r.bases = local.bases
	}
}

// isBegunHere reports whether a representation's initialization or first segment lies in the tree.
func (c *collection) isBegunHere(r *representation) bool {
	needs := r.preamble()
	if len(r.series) > 0 {
		needs = append(needs, r.media(r.series[0].at(0, 0))...)
	}
	return slices.ContainsFunc(needs, func(n need) bool {
		address, err := r.resolve(c.self, n.ref)
		if err == nil {
			_, err = c.locate(address)
		}
		return err == nil
	})
}

// missed counts what one representation lacks.
type missed struct {
	count int
	first string
}

func (m *missed) add(name string) { m.count, m.first = m.count+1, cmp.Or(m.first, name) }

func (c *collection) reportMissing(r *representation, m missed) {
	if m.count == 0 {
		return
	}
	what := m.first
	if m.count > 1 {
		what += fmt.Sprintf(" and %d more", m.count-1)
	}
	c.Missing(c.AllowIncomplete, "mpd-segment-missing", c.doc.Line(r.e), fmt.Sprintf("%s, of representation %q", what, r.id()))
}

func (c *collection) gatherFor(index int) (missing missed) {
	r := c.representations[index]
	want := func(n need, sliver bool) {
		switch name, err := c.want(index, n, sliver); {
		case errors.Is(err, tree.ErrMissing) && sliver:
			c.Findings.Warnf("mpd-sliver", c.doc.Line(r.e), "%s is not there; it would be only a sliver at the very end", name)
		case errors.Is(err, tree.ErrMissing):
			missing.add(name)
		case errors.Is(err, tree.ErrOutside):
			c.Findings.Errorf("outside-package", c.doc.Line(r.e), "%s leads out of the package; ingest a folder that holds all of it", name)
		case err != nil:
			c.Findings.Errorf("mpd-addressing", c.doc.Line(r.e), "%s: %v", name, err)
		case len(c.resources) > model.MaxFiles:
			c.Findings.Errorf("limit-files", c.doc.Line(r.e), "it has more than the limit of 100,000 files in a work")
		}
	}
	for _, n := range r.preamble() {
		want(n, false)
	}
	count := r.count()
	for at := range r.positions() {
		needs := r.media(at)
		if c.Findings.Failed() || r.list == nil && c.Web == nil && c.isOnWeb(r, needs[0]) {
			break
		}
		needs[0].media = true
		for _, n := range needs {
			want(n, r.sliver && at.index == count-1)
		}
	}
	return missing
}

// gatherFurther keeps files that continue a template: ffmpeg may write one more than it declares.
func (c *collection) gatherFurther(index int) {
	r := c.representations[index]
	for n := int64(1); r.info != nil && r.info.Tag == "SegmentTemplate" && len(r.series) > 0 && len(c.resources) < model.MaxFiles; n++ {
		before, further := len(c.resources), r.media(r.fromEnd(n))[0]
		onWeb, computed := c.isOnWeb(r, further), len(r.info.Child) == 0 && r.period == c.representations[len(c.representations)-1].period
		if onWeb && !computed {
			return
		}
		name, _ := c.want(index, further, true)
		if len(c.resources) == before {
			return
		}
		if c.resources[before].guessed = onWeb; onWeb {
			return
		}
		c.reportExtra(r, name)
	}
}

func (c *collection) reportExtra(r *representation, name string) {
	c.Findings.Warnf("mpd-extra-segment", c.doc.Line(r.e), "%s continues representation %q past what the manifest declares, and is kept", name, r.id())
}

// want adds what a need names to the collection, and returns a name for it.
func (c *collection) want(index int, n need, optional bool) (string, error) {
	r := c.representations[index]
	address, err := r.resolve(c.self, n.ref)
	if err != nil || address.Scheme == "data" {
		return n.ref, err
	}
	found := &resource{address: address, mediaType: cmp.Or(r.attr("mimeType"), "application/octet-stream"), of: r, optional: optional}
	name, key := address.String(), address.String()
	switch {
	case strings.HasPrefix(address.Scheme, "http") && c.Web == nil:
		return name, nil
	case !strings.HasPrefix(address.Scheme, "http"):
		if found.file, err = c.locate(address); err != nil {
			return c.display(r, n.ref), err
		}
		// It is served as the manifest spells it, which may differ from the disk in case.
		found.path = strings.TrimPrefix(address.Path, localRoot)
		if name, key = found.file, found.path; found.file == c.name {
			return name, errors.New("the representation names no media; give it a BaseURL or segment information")
		}
	}
	if c.downloads() {
		found.path, key = c.rename(index, n, key)
	}
	if c.byAddress[key] == nil {
		c.byAddress[key], c.resources = found, append(c.resources, found)
	}
	c.byAddress[key].media = c.byAddress[key].media || n.media
	for _, span := range n.ranges {
		end, err := rangeEnd(span)
		if err != nil {
			return name, err
		}
		c.byAddress[key].least = max(c.byAddress[key].least, end)
	}
	return name, nil
}

func (m *reader) locate(address *url.URL) (string, error) {
	name, inside := strings.CutPrefix(address.Path, localRoot)
	if address.Scheme != localScheme || address.Host != "" || !inside {
		return "", tree.ErrOutside
	}
	found, _, err := m.src.Locate(".", name)
	return found, err
}

// rangeEnd returns the size that a file needs to hold a byte range.
func rangeEnd(span string) (int64, error) {
	if span == "" {
		return 0, nil
	}
	from, to, _ := strings.Cut(span, "-")
	first, err1 := strconv.ParseUint(strings.TrimSpace(from), 10, 62)
	last, err2 := strconv.ParseUint(strings.TrimSpace(cmp.Or(to, from)), 10, 62)
	if err1 != nil || err2 != nil || last < first {
		return 0, fmt.Errorf("%q is no byte range", span)
	}
	return int64(last) + 1, nil
}
