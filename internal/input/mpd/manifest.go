package mpd

import (
	"cmp"
	"math/big"
	"net/url"
	"regexp"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

const maxSegments = 5_000_000

// representation is a Representation with all that it inherits.
type representation struct {
	e      *etree.Element
	period int
	bases  []string       // the BaseURL of each level, outermost first
	info   *etree.Element // its SegmentTemplate, SegmentList or SegmentBase, merged over the levels; nil if none
	list   []*etree.Element
	series []series
	// relativeBases is bases, but with a relative alternative where a level has one.
	relativeBases []string
	sliver        bool // its last segment is so short that packagers may not write it
}

// attr returns an attribute of the Representation, or else of its AdaptationSet.
func (r *representation) attr(name string) string {
	return cmp.Or(xmlio.Attr(r.e, name), xmlio.Attr(r.e.Parent(), name), xmlio.Attr(xmlio.Child(r.e.Parent(), "ContentComponent"), name))
}

func (r *representation) id() string { return xmlio.Attr(r.e, "id") }

// addBase takes the first BaseURL of a level. Further ones are alternatives.
func (r *representation) addBase(level *etree.Element) {
	first, relative := xmlio.Text(level, "BaseURL"), ""
	for e := range xmlio.Children(level, "BaseURL") {
		if base := xmlio.Text(e); xmlio.Scheme(base) == "" && !strings.HasPrefix(base, "/") {
			relative = cmp.Or(relative, base)
		}
	}
	if first != "" {
		r.bases, r.relativeBases = append(r.bases, first), append(r.relativeBases, cmp.Or(relative, first))
	}
}

func (m *reader) readRepresentations() {
	periods := m.doc.Root.SelectElements("Period")
	lengths := periodLengths(periods, duration(xmlio.Attr(m.doc.Root, "mediaPresentationDuration")))
	total := int64(0)
	for i, period := range periods {
		for set := range xmlio.Children(period, "AdaptationSet") {
			for e := range xmlio.Children(set, "Representation") {
				r := &representation{e: e, period: i, info: mergedInfo(period, set, e)}
				for _, level := range []*etree.Element{m.doc.Root, period, set, e} {
					r.addBase(level)
				}
				if err := r.enumerate(lengths[i], m.Facts.Live); err != nil {
					m.Findings.Errorf("mpd-addressing", m.doc.Line(e), "the segments of representation %q cannot be told: %v", r.id(), err)
					r.series = nil
				}
				if total += r.count(); total > maxSegments || len(m.representations) == maxRepresentations {
					m.Findings.Errorf("limit-segments", m.doc.Line(e), "it has more than the limit of 5 million segments or 100,000 representations")
					m.representations = nil
					return
				}
				m.representations = append(m.representations, r)
			}
		}
	}
}

const maxRepresentations = 100_000

// periodLengths returns each Period's length in seconds, or nil where nothing implies it (5.3.2.1).
func periodLengths(periods []*etree.Element, total *big.Rat) []*big.Rat {
	starts, lengths := make([]*big.Rat, len(periods)+1), make([]*big.Rat, len(periods))
	for i, period := range periods {
		starts[i], lengths[i] = duration(xmlio.Attr(period, "start")), duration(xmlio.Attr(period, "duration"))
		switch {
		case starts[i] != nil:
		case i == 0:
			starts[i] = new(big.Rat)
		case starts[i-1] != nil && lengths[i-1] != nil:
			starts[i] = new(big.Rat).Add(starts[i-1], lengths[i-1])
		}
	}
	starts[len(periods)] = total
	for i := range periods {
		if lengths[i] == nil && starts[i] != nil && starts[i+1] != nil {
			lengths[i] = new(big.Rat).Sub(starts[i+1], starts[i])
		}
	}
	return lengths
}

const decimal = `(?:(\d{1,18}(?:[.,]\d{0,18})?)`

var durationSyntax = regexp.MustCompile(`^P` + decimal + `Y)?` + decimal + `M)?` + decimal + `D)?(?:T` + decimal + `H)?` + decimal + `M)?` + decimal + `S)?)?$`)

// duration returns an xs:duration in exact seconds, or nil.
func duration(text string) *big.Rat {
	match := durationSyntax.FindStringSubmatch(strings.ToUpper(text))
	if match == nil {
		return nil
	}
	const day = 86400
	total := new(big.Rat)
	for i, seconds := range []int64{365 * day, 30 * day, day, 3600, 60, 1} {
		if amount := number(strings.Replace(match[i+1], ",", ".", 1)); amount != nil {
			total.Add(total, amount.Mul(amount, big.NewRat(seconds, 1)))
		}
	}
	return total
}

var numberSyntax = regexp.MustCompile(`^[+-]?\d{1,20}(\.\d{0,20})?$`)

// number also reads "2000000.0", which real manifests write for an integer.
func number(text string) *big.Rat {
	if !numberSyntax.MatchString(text) {
		return nil
	}
	n, _ := new(big.Rat).SetString(text)
	return n
}

// mergedInfo applies 5.3.9.1: attributes are inherited one by one, and child elements of a lower level replace a higher one's.
// The result shares its children with the manifest, and must not be changed.
func mergedInfo(levels ...*etree.Element) *etree.Element {
	kind := ""
	for _, level := range levels {
		for _, name := range []string{"SegmentBase", "SegmentList", "SegmentTemplate"} {
			if xmlio.Child(level, name) != nil {
				kind = name
			}
		}
	}
	if kind == "" {
		return nil
	}
	merged, from := etree.NewElement(kind), map[string]*etree.Element{}
	for _, level := range levels {
		own := xmlio.Child(level, kind)
		if own == nil {
			continue
		}
		for _, a := range own.Attr {
			if a.Space == "" && a.Key != "xmlns" {
				merged.CreateAttr(a.Key, a.Value)
			}
		}
		for child := range xmlio.Children(own, "") {
			from[child.Tag] = own
		}
		if xmlio.Attr(own, "duration") != "" && xmlio.Child(own, "SegmentTimeline") == nil {
			delete(from, "SegmentTimeline")
		}
	}
	for _, name := range []string{"Initialization", "RepresentationIndex", "SegmentTimeline", "BitstreamSwitching", "SegmentURL"} {
		for child := range xmlio.Children(from[name], name) {
			merged.Child = append(merged.Child, child)
		}
	}
	return merged
}

// resolve applies RFC 3986 through each level's BaseURL to ref.
func (r *representation) resolve(manifest *url.URL, ref string) (*url.URL, error) {
	at := manifest
	for _, step := range append(r.bases[:len(r.bases):len(r.bases)], ref) {
		if xmlio.Scheme(step) == "data" {
			at = &url.URL{Scheme: "data", Opaque: step[len("data:"):]}
			continue
		}
		next, err := url.Parse(xmlio.CleanURI(strings.ReplaceAll(step, `\`, "/")))
		if err != nil {
			return nil, err
		}
		if step != "" {
			at = at.ResolveReference(next)
		}
	}
	return at, nil
}
