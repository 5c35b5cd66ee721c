package mss

import (
	"math"
	"strings"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/xmlio"
)

// maxSamples is about fourteen hours of MP3.
const maxSamples = 2_000_000

type track struct {
	format    string // of its sample entry, such as "mp4a"
	entry     box
	timescale float64
	delay     float64 // seconds before its first sample
	samples   []sample
	mpeg7     *xmlio.Document
}

type sample struct {
	offset, size int64
	start, end   uint64 // in the track's timescale
}

func (t *track) seconds(ticks uint64) float64 { return max(0, t.delay+float64(ticks)/t.timescale) }

func (t *track) encrypted() bool { return strings.HasPrefix(t.format, "enc") }

func handlerOf(b box) string {
	c, _ := b.find("hdlr").full()
	c.uint(4)
	return string(c.bytes(4))
}

// timescaleOf reads the header of a movie or of a track's media.
func timescaleOf(header box) float64 {
	c, version := header.full()
	c.bytes(8 << min(version, 1))
	return float64(c.uint(4))
}

// delayOf returns the seconds of the empty edit that a track starts with, if it does.
func delayOf(trak, movie box) float64 {
	edits, version := trak.find("edts", "elst").full()
	width := 4 << min(version, 1)
	_, length, from, timescale := edits.uint(4), edits.uint(width), edits.uint(width), timescaleOf(movie.find("mvhd"))
	if uint32(from) != math.MaxUint32 || timescale == 0 {
		return 0
	}
	return float64(length) / timescale
}

// readTrack reads a track's sample table. Its samples together cannot be larger than the file.
func readTrack(trak box, fileSize int64) (*track, error) {
	table := trak.find("mdia", "minf", "stbl")
	t := &track{timescale: timescaleOf(trak.find("mdia", "mdhd"))}
	descriptions, _ := table.find("stsd").full()
	descriptions.uint(4)
	if kind, size, ok := descriptions.header(uint64(len(descriptions.rest))); ok {
		t.format, t.entry = kind, descriptions.bytes(int(size))
	}
	sizes, _ := table.find("stsz").full()
	fixed, count := sizes.uint(4), sizes.uint(4)
	switch {
	case t.timescale == 0 || sizes.short:
		return nil, malformed("a track has no timescale or sample sizes")
	case count > maxSamples:
		return nil, finding.Errorf("limit-files", 0, "a track has %d samples, more than the limit of two million", count)
	case fixed == 0 && count*4 > uint64(len(sizes.rest)), fixed*count > uint64(fileSize):
		return nil, malformed("a track claims %d samples that are not there", count)
	}
	t.samples = make([]sample, count)
	total := int64(0)
	for i := range t.samples {
		if t.samples[i].size = int64(fixed); fixed == 0 {
			t.samples[i].size = int64(sizes.uint(4))
		}
		total += t.samples[i].size
	}
	if !t.place(table, fileSize) || total > fileSize {
		return nil, malformed("a track's samples lie outside the file")
	}
	t.time(table)
	return t, nil
}

// place gives each sample its offset, and reports whether all have one inside the file.
func (t *track) place(table box, fileSize int64) bool {
	width, chunks := 4, table.find("stco")
	if chunks == nil {
		width, chunks = 8, table.find("co64")
	}
	offsets, _ := chunks.full()
	runs, _ := table.find("stsc").full()
	chunkCount, runCount := offsets.uint(4), runs.uint(4)
	rest, nextRun, perChunk := t.samples, runs.uint(4), uint64(0)
	for chunk := uint64(1); chunk <= chunkCount && len(rest) > 0 && !offsets.short; chunk++ {
		if chunk == nextRun && runCount > 0 {
			perChunk, _, nextRun = runs.uint(4), runs.uint(4), runs.uint(4)
			runCount--
		}
		at := offsets.uint(width)
		for range min(perChunk, uint64(len(rest))) {
			if offsets.short || at > uint64(fileSize) || rest[0].size > fileSize-int64(at) {
				return false
			}
			rest[0].offset, at, rest = int64(at), at+uint64(rest[0].size), rest[1:]
		}
	}
	return len(rest) == 0
}

func (t *track) time(table box) {
	runs, _ := table.find("stts").full()
	runs.uint(4)
	var now, left, each uint64
	for i := range t.samples {
		for left == 0 && !runs.short {
			left, each = runs.uint(4), runs.uint(4)
		}
		t.samples[i].start, t.samples[i].end = now, now+each
		now, left = now+each, max(left, 1)-1
	}
}

// decoderConfig returns the object type and the specific configuration of an mp4a entry (ISO/IEC 14496-1).
func (t *track) decoderConfig() (objectType byte, specific []byte) {
	const audioEntryFields = 28
	c, _ := t.entry[min(audioEntryFields, len(t.entry)):].find("esds").full()
	for len(c.rest) > 0 {
		tag, length := c.uint(1), 0
		for more := true; more; {
			b := c.uint(1)
			length, more = length<<7&0xFFFFFFF|int(b&0x7F), b&0x80 != 0
		}
		switch tag {
		case 3:
			c.bytes(3)
		case 4:
			objectType = byte(c.uint(1))
			c.bytes(12)
		case 5:
			return objectType, c.bytes(length)
		default:
			c.bytes(length)
		}
	}
	return objectType, nil
}

// item is an entry of the movie's meta box, by which descriptions and the scene name a slide.
type item struct {
	name      string
	offset    int64
	protected bool
}

func readItems(meta box) map[uint64]item {
	items := map[uint64]item{}
	infos, version := meta.find("iinf").full()
	infos.uint(2 << min(version, 1))
	for entry := range box(infos.rest).all("infe") {
		c, version := entry.full()
		id, protection := c.uint(2<<(min(version, 3)/3)), c.uint(2)
		if version >= 2 {
			c.uint(4)
		}
		items[id] = item{name: c.text(), protected: protection != 0, offset: -1}
	}
	c, version := meta.find("iloc").full()
	widths, idWidth := int(c.uint(2)), 2<<(min(version, 2)/2)
	offsetWidth, lengthWidth, baseWidth, indexWidth := widths>>12, widths>>8&15, widths>>4&15, min(version, 1)*(widths&15)
	for count := c.uint(idWidth); count > 0 && !c.short; count-- {
		id := c.uint(idWidth)
		c.bytes(2 + 2*min(version, 1))
		base, extents := c.uint(baseWidth), int(c.uint(2))
		first := cursor{rest: c.bytes(extents * (indexWidth + offsetWidth + lengthWidth))}
		first.bytes(indexWidth)
		located := items[id]
		located.offset = int64(base + first.uint(offsetWidth))
		items[id] = located
	}
	return items
}
