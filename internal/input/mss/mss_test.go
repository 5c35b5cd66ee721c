package mss

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/base/finding"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/input/pack"
	"sheaf/internal/input/pack/packtest"
	"sheaf/internal/metadata"
	"sheaf/internal/metadata/inventory"
)

func read(content string) (*pack.Package, map[string]string, error) {
	src := packtest.New("a.mp4", content)
	p, err := Read(src, "a.mp4", strings.NewReader(content), int64(len(content)))
	files := map[string]string{}
	for i := 0; err == nil && i < len(p.Files); i++ {
		files[p.Files[i].Path] = src.Kept(p.Files[i].SHA256)
	}
	return p, files, err
}

func paths(p *pack.Package) string {
	var all []string
	for _, f := range p.Files {
		all = append(all, f.Path)
	}
	return strings.Join(all, " ")
}

func show(t testing.TB) string { return testenv.Read(t, testenv.Sample("slide-show.mp4")) }

func TestASlideShowIsTakenApart(t *testing.T) {
	p, files, err := read(show(t))
	require.NoError(t, err)
	require.Empty(t, p.Findings)
	require.Equal(t, "a.mp4 slide-1.jpg slide-2.jpg slide-3.jpg audio.mp3 text.vtt scene.svg", paths(p))
	require.Equal(t, inventory.Slide{Path: "slide-2.jpg", Title: "Noon", Start: 2, End: 4}, p.Facts.Slides[1])
	require.Contains(t, files["text.vtt"], "\n00:00:02.000 --> 00:00:04.000\nover the polder,\n")
	require.Contains(t, files["scene.svg"], `href="slide-3.jpg"`)
	require.Equal(t, []string{"A day over the polder", "Three notes"}, p.Description.DC().All(metadata.DCTitle))
	require.Len(t, p.Records, 2)
}

func TestTheSyntheticShowsAreReadAsExpected(t *testing.T) {
	for _, row := range testenv.Table(t, "corpus/mss/expected.tsv") {
		content := testenv.Read(t, testenv.Corpus(t, "corpus/mss/"+row[0]))
		p, files, err := read(content)
		require.NoError(t, err)
		protected := ""
		for _, asset := range p.Facts.Protected {
			protected += asset.What
		}
		require.True(t, hasBrand([]byte(content), row[1]))
		require.Equal(t, row[2:7], []string{p.Description.DC().First(metadata.DCTitle), p.Description.DC().First(metadata.DCCreator), fmt.Sprint(p.Facts.Slides[2].End), fmt.Sprint(strings.Count(files["text.vtt"], "-->")), protected})
		for i, sum := range strings.Fields(row[7]) {
			if fmt.Sprint("slide ", i+1) == protected {
				require.NotContains(t, paths(p)+files["scene.svg"], fmt.Sprint("slide-", i+1))
			} else {
				require.Equal(t, sum, p.Files[i+1].SHA256)
			}
		}
	}
}

// withMovieXML puts other XML in the show's last box, which is the movie's xml box.
func withMovieXML(content, xml string) string {
	out, at := []byte(content), strings.LastIndex(content, "xml ")
	growth := len(xml) - (len(content) - at - 8)
	for _, kind := range []string{"moov", "meta", "xml "} {
		size := out[strings.LastIndex(content, kind)-4:]
		binary.BigEndian.PutUint32(size, uint32(int(binary.BigEndian.Uint32(size))+growth))
	}
	return string(out[:at+8]) + xml
}

func TestProtectedBytesAreNeverPresented(t *testing.T) {
	for _, c := range []struct{ mediaType, ref, what, left string }{
		{"image/jpeg", "#ffp(item_ID=2)", "slide 2", "slide-1.jpg slide-3.jpg audio.mp3 text.vtt"},
		{"image/jpeg", "#mp (/byte(0, 9))", "the slide track", "audio.mp3 text.vtt"},
		{"audio/mp3", "#mp (/byte(0, 9))", "the audio", "slide-1.jpg slide-2.jpg slide-3.jpg text.vtt"},
	} {
		p, _, err := read(withMovieXML(show(t), `<DIDL><Container><Descriptor><Statement><Info><ToolDescription localID="1"><IPMPToolID>Lock</IPMPToolID></ToolDescription>
			<RightsDescriptor><License><grant><play/></grant></License></RightsDescriptor></Info></Statement></Descriptor><Item><Component><Resource mimeType="application/imp">
			<ProtectedAsset mimeType="`+c.mediaType+`"><Info><IPMPInfoDescriptor><Tool><ToolRef localidref="1"/></Tool></IPMPInfoDescriptor></Info><Contents ref="`+c.ref+`"/></ProtectedAsset>
			</Resource></Component></Item></Container></DIDL>`))
		require.NoError(t, err)
		require.Equal(t, []inventory.Protected{{What: c.what, Tool: "Lock", Licence: "play"}}, p.Facts.Protected)
		require.Equal(t, "a.mp4 "+c.left, paths(p))
	}
}

func TestTimesCountFromTheAudio(t *testing.T) {
	content := show(t)
	edit := strings.Index(content, "elst") + len("elst") + 8
	p, _, err := read(content[:edit] + "\x00\x00\x05\xdc\xff\xff\xff\xff" + content[edit+8:]) // the slides wait for 1500 ms
	require.NoError(t, err)
	require.Equal(t, 3.5, p.Facts.Slides[1].Start)
}

func TestAFragmentedShowIsKeptWholeAndNotInPart(t *testing.T) {
	content := show(t)
	movie := strings.LastIndex(content, "moov") - 4
	size := binary.BigEndian.AppendUint32(nil, uint32(len(content)-movie+9))
	p, _, err := read(content[:movie] + string(size) + content[movie+4:] + "\x00\x00\x00\x09mvex.")
	require.NoError(t, err)
	require.Equal(t, []any{"a.mp4", []string{"lost-part"}}, []any{paths(p), p.Findings.Codes()})
}

func TestSizesAndCountsAreNotBelieved(t *testing.T) {
	content := show(t)
	patched := func(kind string, offset int) string {
		at := strings.Index(content, kind) + offset
		return content[:at] + "\x00\x10\x00\x00" + content[at+4:]
	}
	for _, damaged := range []string{content[:len(content)-1], patched("mdat", -4), patched("stsz", 12), patched("stsz", 16), patched("stco", 12)} {
		_, _, err := read(damaged)
		require.Equal(t, "mss-malformed", finding.From(err).Code)
	}
}

// rearrange makes MP3onMP4 access units of MPEG-1 mono frames at 32 kHz.
func rearrange(mp3 []byte) (units [][]byte) {
	const head = 4 + 17
	var data []byte
	var starts []int
	for len(mp3) > 0 {
		size := 144000*kilobitsMPEG1[mp3[2]>>4]/32000 + int(mp3[2]>>1&1)
		starts, units = append(starts, len(data)-(int(mp3[4])<<1|int(mp3[5]>>7))), append(units, bytes.Clone(mp3[:head]))
		data, mp3 = append(data, mp3[head:size]...), mp3[size:]
	}
	starts = append(starts, len(data))
	for i := range units {
		units[i] = append(units[i], data[starts[i]:starts[i+1]]...)
		units[i][0], units[i][1] = byte(len(units[i])>>4), byte(len(units[i])<<4)|units[i][1]&15
	}
	return units
}

func TestRearrangedAudioBecomesMP3ThatSoundsTheSame(t *testing.T) {
	_, files, err := read(show(t))
	require.NoError(t, err)
	units := rearrange([]byte(files["audio.mp3"]))
	const esds = "\x00\x00\x00\x24esds\x00\x00\x00\x00\x03\x00\x00\x00\x00\x04\x00\x40............\x05\x02\xF8\x4A"
	audio := &track{format: "mp4a", entry: box(strings.Repeat("\x00", 28) + esds)}
	for i := range units {
		audio.samples = append(audio.samples, sample{offset: int64(i)})
	}
	var out strings.Builder
	require.NoError(t, writeMP3(&out, audio, func(s sample) ([]byte, error) { return units[s.offset], nil }))
	require.Len(t, out.String(), len(files["audio.mp3"]))
	decode := func(mp3 string) string {
		return testenv.Run(t, mp3, "ffmpeg", "-v", "error", "-f", "mp3", "-i", "-", "-f", "md5", "-")
	}
	require.Equal(t, decode(files["audio.mp3"]), decode(out.String()))
}

func FuzzRead(f *testing.F) {
	content := show(f)
	movie := strings.LastIndex(content, "moov") - 4
	f.Add(content[movie:]) // only the boxes are worth mutating
	f.Fuzz(func(t *testing.T, boxes string) {
		_, files, err := read(content[:movie] + boxes)
		for name, extracted := range files {
			require.NoError(t, err)
			require.LessOrEqual(t, len(extracted), 64*(movie+len(boxes)), name)
		}
	})
}
