package mpd

import (
	"errors"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/charset"
	"sheaf/internal/base/tree"
	"sheaf/internal/base/xmlio"
)

const (
	resolveToZero  = "urn:mpeg:dash:resolve-to-zero:2013"
	maxXLinkDepth  = 4
	maxXLinks      = 1000
	maxEntityBytes = 16 << 20
)

var (
	linkable    = []string{"Period", "AdaptationSet", "SegmentList", "EventStream", "InitializationSet"}
	declaration = regexp.MustCompile(`<\?xml\s[^>]*>`)
)

// resolveXLinks replaces remote elements by what they name (5.5). One that
// cannot be resolved keeps its inline content, and a Period its index.
func (m *reader) resolveXLinks(parent *etree.Element, from *url.URL, depth int) {
	for _, e := range parent.ChildElements() {
		href := xmlio.Attr(e, "href")
		if href == "" || !slices.Contains(linkable, e.Tag) {
			m.resolveXLinks(e, from, depth)
			continue
		}
		entity, address, err := m.entity(from, href, depth)
		if errors.Is(err, tree.ErrOutside) {
			m.Findings.Errorf("outside-package", m.doc.Line(e), "the XLink %q leads out of the package; put the file inside it", href)
		} else if err != nil {
			m.Findings.Warnf("mpd-xlink", m.doc.Line(e), "the XLink %q was not followed, so this <%s> keeps its inline content: %v", href, e.Tag, err)
		}
		if err != nil {
			m.resolveXLinks(e, from, depth)
			continue
		}
		m.resolveXLinks(entity, address, depth+1)
		for _, replacement := range entity.SelectElements(e.Tag) {
			parent.InsertChildAt(e.Index(), replacement)
		}
		parent.RemoveChild(e)
	}
}

// entity returns a holder of the elements that an XLink names, of which there may be several or none.
func (m *reader) entity(from *url.URL, href string, depth int) (*etree.Element, *url.URL, error) {
	if href == resolveToZero {
		return etree.NewElement("entity"), from, nil
	}
	address, err := from.Parse(xmlio.CleanURI(href))
	var content []byte
	switch m.xlinks++; {
	case err != nil:
	case depth == maxXLinkDepth || m.xlinks > maxXLinks || m.entityBytes > maxEntityBytes:
		err = errors.New("XLinks pass the limit of 4 levels, 1000 links or 16 MiB")
	case !strings.HasPrefix(address.Scheme, "http"):
		content, err = m.localEntity(address)
	case m.Web == nil:
		err = errors.New("it is on the web, which takes --files")
	default:
		content, err = m.Web.Read(address.String(), m.remote)
		m.remote = true
	}
	if m.entityBytes += len(content); err != nil {
		return nil, nil, err
	}
	text, _ := charset.Decode(content)
	doc, err := xmlio.ParseString("<entity>" + declaration.ReplaceAllString(text, "") + "</entity>")
	return doc.Root, address, err
}

func (m *reader) localEntity(address *url.URL) ([]byte, error) {
	name, err := m.locate(address)
	if err != nil {
		return nil, err
	}
	file, err := m.src.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if !slices.Contains(m.entities, name) && name != m.name {
		m.entities = append(m.entities, name)
	}
	return xmlio.ReadAll(file)
}
