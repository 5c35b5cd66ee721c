package metadata

import (
	"iter"
	"slices"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// inheritedLanguage returns the xml:lang that holds for an element.
func inheritedLanguage(e *etree.Element) string {
	for ; e != nil; e = e.Parent() {
		if lang := xmlio.Attr(e, "lang"); lang != "" {
			return languageTag(lang)
		}
	}
	return ""
}

// everyAt yields all the elements at a path below e, where [xmlio.Child] gives only the first.
func everyAt(e *etree.Element, path ...string) iter.Seq[*etree.Element] {
	return func(yield func(*etree.Element) bool) {
		if len(path) == 0 {
			yield(e)
			return
		}
		for child := range xmlio.Children(e, path[0]) {
			for found := range everyAt(child, path[1:]...) {
				if !yield(found) {
					return
				}
			}
		}
	}
}

// elementsNamed returns the elements of a name at or below e, which may be nil.
func elementsNamed(e *etree.Element, name string) []*etree.Element {
	if e == nil {
		return nil
	}
	return where(slices.Collect(xmlio.Walk(e)), func(e *etree.Element) bool { return e.Tag == name })
}

func removeChildren(parent *etree.Element, name string, which func(*etree.Element) bool) {
	for _, child := range slices.Collect(xmlio.Children(parent, name)) {
		if which(child) {
			parent.RemoveChild(child)
		}
	}
}

// removeEvery removes the elements that unwanted accepts, at any depth.
func removeEvery(root *etree.Element, unwanted func(*etree.Element) bool) {
	removeChildren(root, "", unwanted)
	for child := range xmlio.Children(root, "") {
		removeEvery(child, unwanted)
	}
}
