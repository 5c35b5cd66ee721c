// Package mss reads a musical slide show (ISO/IEC 23000-4): an MP4 file with
// JPEG slides, MP3 audio, timed text, MPEG-7 and a LASeR scene. It takes each
// out in a form that a browser plays, and decrypts nothing.
package mss

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/beevik/etree"

	"sheaf/didl"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/svg"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/input/pack"
	"sheaf/internal/metadata/inventory"
	"sheaf/internal/model"
)

type reader struct {
	pack.Package
	src                 pack.Source
	file                io.ReaderAt
	slides, audio, text *track
	items               map[uint64]item
	locked              locks
}

// Read describes the slide show that is the file name, whose bytes are in file.
func Read(src pack.Source, name string, file io.ReaderAt, size int64) (*pack.Package, error) {
	movie, err := readMovie(file, size)
	if err != nil {
		return nil, err
	}
	r := &reader{src: src, file: file, items: readItems(movie.find("meta")), locked: locks{slides: map[int]bool{}}}
	r.Facts.Kind = "mss"
	if err := r.readTracks(movie, size); err != nil {
		return nil, err
	}
	scene := r.readMovieMetadata(movie.find("meta"))
	if movie.find("mvex") != nil { // its tables list only the first fragment
		r.slides.samples, r.locked.audio, r.locked.text, r.locked.scene = nil, true, true, true
		r.Findings.Warnf("lost-part", 0, "the MP4 is fragmented, so its slides, audio and text are kept only inside the original; save it unfragmented to have them taken out")
	}
	original, err := src.Take(name)
	if err != nil {
		return nil, err
	}
	r.Fingerprint, r.Archive = "sha256:"+original.SHA256, path.Base(name)
	r.Files = []didl.File{original.File(path.Base(name), "video/mp4", "The original slide show")}
	if err := r.extractSlides(); err != nil {
		return nil, err
	}
	if r.Facts.Audio, err = r.extract(r.audio, r.locked.audio, writeMP3, "audio.mp3", "audio/mpeg", "Audio"); err != nil {
		return nil, err
	}
	if r.Facts.Captions, err = r.extract(r.text, r.locked.text, writeWebVTT, "text.vtt", "text/vtt", "Timed text"); err != nil {
		return nil, err
	}
	if scene != nil && !r.locked.scene {
		err = r.extractScene(scene)
	}
	r.describe()
	return &r.Package, err
}

func (r *reader) readTracks(movie box, size int64) (err error) {
	wanted := map[string]**track{"vide": &r.slides, "soun": &r.audio, "text": &r.text, "sbtl": &r.text}
	for trak := range movie.all("trak") {
		handler := handlerOf(trak.find("mdia"))
		slot := wanted[handler]
		if slot == nil || *slot != nil {
			r.Findings.Warnf("lost-part", 0, "a further track, of type %q, is kept only inside the original", handler)
			continue
		}
		if *slot, err = readTrack(trak, size); err != nil {
			return err
		}
		(*slot).delay = delayOf(trak, movie)
		// The handler is mp7t, or mp71 as the standard misprints it; the content tells.
		if doc := r.xmlOf(trak.find("meta")); doc != nil && doc.Root.Tag == "Mpeg7" {
			(*slot).mpeg7 = doc
		}
	}
	switch {
	case r.slides == nil || r.audio == nil:
		return finding.Errorf("mss-malformed", 0, "a slide show needs a track of slides and one of audio; deposit any other MP4 with sheaf add")
	case len(r.slides.samples) > model.MaxFiles:
		return finding.Errorf("limit-files", 0, "it has %d slides, more than the limit of 100,000 files in a work", len(r.slides.samples))
	}
	for _, t := range []*track{r.slides, r.text} { // times count from the start of the audio, which is played on its own
		if t != nil {
			t.delay -= r.audio.delay
		}
	}
	return nil
}

func (r *reader) xmlOf(meta box) *xmlio.Document {
	content, _ := meta.find("xml ").full()
	if len(content.rest) == 0 {
		return nil
	}
	text := content.rest
	if !bytes.Contains(text[:min(4, len(text))], []byte{0}) { // UTF-8, which may end as a C string does
		text = bytes.TrimRight(text, "\x00")
	}
	doc, err := xmlio.Parse(text)
	if err != nil {
		r.Findings.Warnf("lost-part", 0, "the XML of the %q box cannot be read, and is kept only inside the original: %v", handlerOf(meta), err)
	}
	return doc
}

// readMovieMetadata notes what is protected, and returns the element that holds the scene, if any.
func (r *reader) readMovieMetadata(meta box) *etree.Element {
	doc := r.xmlOf(meta)
	if doc == nil && handlerOf(meta) == "mp21" {
		r.lockSlides()
		r.locked.audio, r.locked.text = true, true
		r.Findings.Warnf("mss-protected", 0, "what is protected cannot be told, so nothing is taken out of the original")
	}
	if doc == nil {
		return nil
	}
	for _, declaration := range didl.Find(doc.Root, nil) {
		r.readProtection(declaration)
	}
	return doc.Root
}

func (r *reader) read(s sample) ([]byte, error) {
	if s.size > 1<<20 {
		return nil, malformed("a sample of audio or text has %d bytes", s.size)
	}
	data := make([]byte, s.size)
	_, err := io.ReadFull(io.NewSectionReader(r.file, s.offset, s.size), data)
	return data, err
}

func (r *reader) keep(content io.Reader, name, mediaType, description string) error {
	kept, err := r.src.Add(content)
	if err == nil {
		r.Files = append(r.Files, kept.File(name, mediaType, description))
	}
	return err
}

func (r *reader) extractSlides() error {
	titles := r.slideTitles()
	for _, item := range r.items {
		if item.protected {
			r.locked.slides[r.slideHolding(item.offset, item.offset)] = true
		}
	}
	for i, s := range r.slides.samples {
		slide := inventory.Slide{Title: titles[i], Start: r.slides.seconds(s.start), End: r.slides.seconds(s.end)}
		magic, err := r.read(sample{offset: s.offset, size: min(s.size, 3)})
		switch {
		case err != nil:
			return err
		case r.locked.slides[i]:
		case string(magic) != "\xFF\xD8\xFF" || r.slides.encrypted():
			r.Findings.Warnf("lost-part", 0, "slide %d is no JPEG, and is kept only inside the original", i+1)
		default:
			slide.Path = fmt.Sprintf("slide-%0*d.jpg", len(fmt.Sprint(len(r.slides.samples))), i+1)
			if err := r.keep(io.NewSectionReader(r.file, s.offset, s.size), slide.Path, "image/jpeg", cmp.Or(slide.Title, fmt.Sprint("Slide ", i+1))); err != nil {
				return err
			}
		}
		r.Facts.Slides = append(r.Facts.Slides, slide)
	}
	return nil
}

// extract keeps a track as the file that write makes of it, and returns the file's name, or "".
func (r *reader) extract(t *track, locked bool, write func(io.Writer, *track, func(sample) ([]byte, error)) error, name, mediaType, description string) (string, error) {
	if t == nil || locked || t.encrypted() {
		return "", nil
	}
	content, sink := io.Pipe()
	defer content.Close()
	go func() {
		buffered := bufio.NewWriter(sink)
		sink.CloseWithError(cmp.Or(write(buffered, t, r.read), buffered.Flush()))
	}()
	err := r.keep(content, name, mediaType, description)
	if errors.Is(err, errNotMP3) {
		r.Findings.Warnf("lost-part", 0, "the audio is kept only inside the original: %v", errNotMP3)
		return "", nil
	}
	return name, err
}

func (r *reader) extractScene(holder *etree.Element) error {
	byName := map[string]string{}
	for id, item := range r.items {
		byName[item.name] = fmt.Sprint("item_ID=", id)
	}
	scene := svg.Rebuild(holder, func(href string) string {
		if i := r.slideAt(cmp.Or(byName[href], href)); i >= 0 {
			return r.Facts.Slides[i].Path
		}
		return ""
	})
	if scene == "" {
		return nil
	}
	r.Facts.Scene = "scene.svg"
	return r.keep(strings.NewReader(scene), r.Facts.Scene, "image/svg+xml", "The LASeR scene, rebuilt as SVG")
}
