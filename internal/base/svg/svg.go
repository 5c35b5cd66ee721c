// Package svg makes a drawing from a stranger safe to put into a page.
package svg

import (
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

var (
	// Table 1 of the standard, and text.
	sceneElements = strings.Fields(`g image animate animateTransform animateMotion mpath animateColor set path rect circle ellipse line polyline polygon text`)
	// What can be drawn, and so also animated.
	drawingAttrs = strings.Fields(`x y width height viewBox preserveAspectRatio transform opacity visibility display color fill fill-opacity fill-rule
		stroke stroke-width stroke-opacity stroke-linecap stroke-linejoin stroke-dasharray d points cx cy r rx ry x1 y1 x2 y2
		font-family font-size font-style font-weight text-anchor`)
	timingAttrs = strings.Fields(`id attributeName type begin dur end repeatCount repeatDur restart calcMode values keyTimes keySplines keyPoints
		from to by additive accumulate path rotate`)
	// No colon, slash or backslash, so no address; url( is looked for as well.
	plainValue = regexp.MustCompile(`^[\p{L}\w\s#%(),.;'+-]*$`)
	clockValue = regexp.MustCompile(`^[\d\s:.;]*$`)
)

// Rebuild rebuilds a LASeR scene, which is SVG from a stranger, from the elements
// and attributes that are known to be harmless. picture gives the address for
// an image's reference, or "" to leave the image out. It returns "" if there is no scene in root.
func Rebuild(root *etree.Element, picture func(href string) string) string {
	for e := range xmlio.Walk(root) {
		if e.Tag != "svg" {
			continue
		}
		if svg := rebuild(e, picture); svg != nil {
			svg.CreateAttr("xmlns", "http://www.w3.org/2000/svg")
			if width, height := xmlio.Attr(svg, "width"), xmlio.Attr(svg, "height"); xmlio.Attr(svg, "viewBox") == "" && width != "" {
				svg.CreateAttr("viewBox", "0 0 "+strings.TrimSuffix(width, "px")+" "+strings.TrimSuffix(height, "px")) // so that it scales
			}
			return string(xmlio.Append(nil, svg))
		}
	}
	return ""
}

func rebuild(e *etree.Element, picture func(string) string) *etree.Element {
	safe := etree.NewElement(strings.TrimSuffix(e.Tag, "Color")) // browsers have dropped animateColor for animate
	for _, a := range e.Attr {
		known := a.Space == "" && (slices.Contains(drawingAttrs, a.Key) || slices.Contains(timingAttrs, a.Key))
		if known && (plainValue.MatchString(a.Value) || clockValue.MatchString(a.Value)) && !strings.Contains(strings.ToLower(a.Value), "url(") {
			safe.CreateAttr(a.Key, a.Value)
		}
	}
	href, animated := xmlio.Attr(e, "href"), xmlio.Attr(e, "attributeName")
	switch {
	case animated != "" && !slices.Contains(drawingAttrs, animated), e.Tag == "image" && picture(href) == "":
		return nil
	case e.Tag == "image":
		safe.CreateAttr("href", picture(href))
	case strings.HasPrefix(href, "#") && xmlio.IsName(href[1:]):
		safe.CreateAttr("href", href)
	}
	for _, token := range e.Child {
		if text, ok := token.(*etree.CharData); ok && e.Tag == "text" {
			safe.CreateText(text.Data)
		}
		if child, ok := token.(*etree.Element); ok && slices.Contains(sceneElements, child.Tag) {
			if rebuilt := rebuild(child, picture); rebuilt != nil {
				safe.AddChild(rebuilt)
			}
		}
	}
	return safe
}
