package mpd

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// series is a run of segments of one duration. It is never unrolled in memory.
type series struct {
	time, duration, number uint64
	count, parts           int64 // each of count sequences has parts sub-numbered segments
}

// position names one media segment.
type position struct {
	time, number uint64
	part, index  int64
}

func (r *representation) count() (n int64) {
	for _, s := range r.series {
		n = min(n+s.count*s.parts, maxSegments+1)
	}
	return n
}

func (s series) at(i, index int64) position {
	sequence := uint64(i / s.parts)
	return position{s.time + sequence*s.duration, s.number + sequence, i%s.parts + 1, index}
}

func (r *representation) positions() iter.Seq[position] {
	return func(yield func(position) bool) {
		index := int64(0)
		for _, s := range r.series {
			for i := range s.count * s.parts {
				if !yield(s.at(i, index)) {
					return
				}
				index++
			}
		}
	}
}

// fromEnd returns the last segment for 0, and those that would follow it for 1 and up.
func (r *representation) fromEnd(n int64) position {
	last := r.series[len(r.series)-1]
	return last.at(last.count*last.parts-1+n, r.count()-1+n)
}

// whole returns an attribute as a whole number that is not negative, or fallback if it is absent.
func whole(e *etree.Element, name string, fallback uint64) (uint64, error) {
	text := xmlio.Attr(e, name)
	if text == "" {
		return fallback, nil
	}
	if n := number(text); n != nil && n.IsInt() && n.Num().IsUint64() {
		return n.Num().Uint64(), nil
	}
	return 0, fmt.Errorf("%s=%q is not a whole number", name, text)
}

// ceiling returns a/b rounded up, within what could pass the limit on segments.
func ceiling(a, b *big.Rat) int64 {
	quotient := new(big.Rat).Quo(a, b)
	n := new(big.Int).Neg(new(big.Int).Div(new(big.Int).Neg(quotient.Num()), quotient.Denom()))
	if n.Cmp(big.NewInt(maxSegments)) > 0 {
		return maxSegments + 1
	}
	return int64(max(0, n.Sign())) * n.Int64()
}

func exact(n uint64) *big.Rat { return new(big.Rat).SetUint64(n) }

// enumerate works out the media segments (5.3.9.5.3). length is the Period's, in seconds, or nil.
func (r *representation) enumerate(length *big.Rat, live bool) error {
	r.series = []series{{number: 1, count: 1, parts: 1}}
	if r.info == nil || r.info.Tag == "SegmentBase" {
		return nil
	}
	first, err1 := whole(r.info, "startNumber", 1)
	offset, err2 := whole(r.info, "presentationTimeOffset", 0)
	timescale, err3 := whole(r.info, "timescale", 1)
	last, err4 := whole(r.info, "endNumber", first+maxSegments)
	if err := cmp.Or(err1, err2, err3, err4); err != nil {
		return err
	}
	if r.series[0].number = first; r.info.Tag == "SegmentList" {
		r.list = slices.Collect(xmlio.Children(r.info, "SegmentURL"))
		if r.series[0].count = int64(len(r.list)); len(r.list) == 0 {
			r.series = nil
		}
		return nil
	}
	var ticks *big.Rat
	if length != nil {
		ticks = new(big.Rat).Mul(length, exact(max(timescale, 1)))
	}
	if err := checkTemplate(xmlio.Attr(r.info, "media")); err != nil {
		return err
	}
	if timeline := xmlio.Child(r.info, "SegmentTimeline"); timeline != nil {
		return r.followTimeline(timeline, first, last, offset, ticks)
	}
	each, bounded := number(xmlio.Attr(r.info, "duration")), xmlio.Attr(r.info, "endNumber") != ""
	switch {
	case xmlio.Attr(r.info, "duration") == "": // one segment
		return nil
	case each == nil || each.Sign() <= 0:
		return fmt.Errorf("duration=%q is not a positive number", xmlio.Attr(r.info, "duration"))
	case ticks == nil && !bounded && !live:
		return errors.New("nothing says how long its Period is; add mediaPresentationDuration")
	}
	s := series{time: offset, duration: new(big.Int).Div(each.Num(), each.Denom()).Uint64(), number: first, parts: 1}
	if ticks != nil {
		s.count = ceiling(ticks, each)
		rest := new(big.Rat).Sub(ticks, new(big.Rat).Mul(each, big.NewRat(s.count-1, 1)))
		r.sliver = s.count > 1 && rest.Mul(rest, big.NewRat(4, 1)).Cmp(each) <= 0
	} else if bounded {
		s.count = maxSegments + 1
	}
	r.series = nil
	r.add(s, last)
	return nil
}

// add appends a series as far as the last number.
func (r *representation) add(s series, last uint64) {
	if last >= s.number && s.count > 0 {
		s.count = int64(min(uint64(s.count-1), last-s.number)) + 1
		r.series = append(r.series, s)
	}
}

func (r *representation) followTimeline(timeline *etree.Element, first, last, offset uint64, ticks *big.Rat) error {
	if xmlio.Attr(r.info, "endNumber") == "" {
		last = 1<<64 - 1
	}
	entries := timeline.SelectElements("S")
	next := series{number: first}
	r.series = nil
	for i, e := range entries {
		start, err1 := whole(e, "t", next.time)
		each, err2 := whole(e, "d", 0)
		numbered, err3 := whole(e, "n", next.number)
		parts, err4 := whole(e, "k", 1)
		repeats := cmp.Or(number(xmlio.Attr(e, "r")), new(big.Rat))
		if err := cmp.Or(err1, err2, err3, err4); err != nil {
			return err
		}
		if each == 0 {
			return errors.New("an S element has no duration")
		}
		s := series{start, each, numbered, ceiling(repeats, exact(1)) + 1, int64(min(max(parts, 1), maxSegments+1))}
		if repeats.Sign() < 0 { // up to the next start, or the Period's end
			var end *big.Rat
			if i+1 < len(entries) {
				end = number(xmlio.Attr(entries[i+1], "t"))
			} else if ticks != nil {
				end = new(big.Rat).Add(ticks, exact(offset))
			}
			if end != nil {
				s.count = ceiling(end.Sub(end, exact(start)), exact(each))
			}
		}
		r.add(s, last)
		next = series{time: start + uint64(s.count)*each, number: numbered + uint64(s.count)}
	}
	return nil
}

// Substituting left to right makes the $$ in $RepresentationID$$Number$ no escape.
var templateIdentifier = regexp.MustCompile(`\$(?:(RepresentationID|Number|Bandwidth|Time|SubNumber)(?:%0?(\d{0,2})l*([diuxXo]))?)?\$`)

func checkTemplate(template string) error {
	if strings.Contains(templateIdentifier.ReplaceAllString(template, ""), "$") {
		return fmt.Errorf("the template %q has an unknown identifier or a lone $", template)
	}
	return nil
}

// fill substitutes a template's identifiers (5.3.9.4.4).
func (r *representation) fill(template string, at position) string {
	return templateIdentifier.ReplaceAllStringFunc(template, func(found string) string {
		match := templateIdentifier.FindStringSubmatch(found)
		bandwidth, _ := whole(r.e, "bandwidth", 0)
		value := map[string]uint64{"Number": at.number, "Time": at.time, "SubNumber": uint64(at.part), "Bandwidth": bandwidth}[match[1]]
		switch width, _ := strconv.Atoi(match[2]); {
		case match[1] == "":
			return "$"
		case match[1] == "RepresentationID":
			return r.id()
		case strings.ContainsAny(match[3], "xXo"):
			return fmt.Sprintf("%0*"+match[3], width, value)
		default:
			return fmt.Sprintf("%0*d", width, value)
		}
	})
}

// need is a resource that a representation needs, or some byte ranges of it.
type need struct {
	ref    string   // relative to the representation's base; empty for the base itself
	ranges []string // as first-last
	media  bool     // it is a media segment, and no initialization or index
	// Where the manifest says so: an attribute of an element of the merged information.
	owner *etree.Element
	attr  string
	at    position
}

// media returns what one media segment needs: itself, and perhaps its index.
func (r *representation) media(at position) []need {
	switch {
	case r.info == nil:
		return []need{{}}
	case r.info.Tag == "SegmentBase":
		return []need{{ranges: []string{xmlio.Attr(r.info, "indexRange")}}}
	case r.info.Tag == "SegmentTemplate":
		return r.templated(at, "media", "index")
	}
	e := r.list[at.index]
	segment := need{ref: xmlio.Attr(e, "media"), ranges: []string{xmlio.Attr(e, "mediaRange")}, owner: e, attr: "media"}
	if index := xmlio.Attr(e, "index"); index != "" {
		return []need{segment, {ref: index, ranges: []string{xmlio.Attr(e, "indexRange")}, owner: e, attr: "index"}}
	}
	segment.ranges = append(segment.ranges, xmlio.Attr(e, "indexRange"))
	return []need{segment}
}

func (r *representation) templated(at position, attrs ...string) (needs []need) {
	for _, attr := range attrs {
		if template := xmlio.Attr(r.info, attr); template != "" || attr == "media" {
			needs = append(needs, need{ref: r.fill(template, at), owner: r.info, attr: attr, at: at})
		}
	}
	return needs
}

// preamble returns the initialization, index and bitstream switching segments.
func (r *representation) preamble() []need {
	var needs []need
	if r.info != nil && r.info.Tag == "SegmentTemplate" {
		needs = r.templated(position{}, "initialization", "bitstreamSwitching")
	}
	for _, name := range []string{"Initialization", "RepresentationIndex", "BitstreamSwitching"} {
		if e := xmlio.Child(r.info, name); e != nil {
			needs = append(needs, need{ref: xmlio.Attr(e, "sourceURL"), ranges: []string{xmlio.Attr(e, "range")}, owner: e, attr: "sourceURL"})
		}
	}
	return needs
}
