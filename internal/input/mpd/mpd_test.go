package mpd

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/input/pack"
	"sheaf/internal/input/pack/packtest"
	"sheaf/internal/metadata"
)

// manifest returns ten seconds with one representation; outer goes in its AdaptationSet.
func manifest(outer, inner string) string {
	return `<MPD xmlns:xlink="http://www.w3.org/1999/xlink" mediaPresentationDuration="P0Y0M0DT0H0M10.0S"><Period><AdaptationSet>` + outer +
		`<Representation id="v" bandwidth="9">` + inner + `</Representation></AdaptationSet></Period></MPD>`
}

func timeline(media, entries string) string {
	return `<SegmentTemplate media="` + media + `"><SegmentTimeline>` + entries + `</SegmentTimeline></SegmentTemplate>`
}

func read(t *testing.T, opts Options, content string, files ...string) (*pack.Package, *packtest.Source) {
	src := packtest.New(files...)
	p, err := Read(src, "film/a.mpd", []byte(content), opts)
	require.NoError(t, err)
	return p, src
}

func TestEveryAddressingMode(t *testing.T) {
	base, _ := url.Parse("http://example.org/a/")
	for name, c := range map[string]struct{ outer, inner, want string }{
		"a bare file":       {`<BaseURL>../b/</BaseURL>`, `<BaseURL>v.mp4</BaseURL><BaseURL>other.mp4</BaseURL>`, "1 /b/v.mp4 /b/v.mp4"},
		"a list":            {"", `<SegmentList><SegmentURL media="x"/><SegmentURL media="y z"/></SegmentList>`, "2 /a/x /a/y%20z"},
		"numbers":           {`<SegmentTemplate timescale="1000" duration="3000.0" media="old"/>`, `<SegmentTemplate startNumber="0" media="$RepresentationID$$Number%05d$"/>`, "4 /a/v00000 /a/v00003"},
		"an end number":     {"", `<SegmentTemplate duration="1" endNumber="3" media="$$$Bandwidth$-$Number$"/>`, "3 /a/$9-1 /a/$9-3"},
		"exact arithmetic":  {"", `<SegmentTemplate timescale="30" duration="3" media="$Number$"/>`, "100 /a/1 /a/100"},
		"a timeline":        {timeline("old", `<S d="1" r="99"/>`), timeline("$Time$", `<S t="5" d="2" r="1"/><S d="1"/>`), "3 /a/5 /a/9"},
		"to the next start": {"", timeline("$Time$", `<S t="0" d="2" r="-1"/><S t="6" d="1"/>`), "4 /a/0 /a/6"},
		"to the end":        {`<SegmentTemplate presentationTimeOffset="100"/>`, timeline("$Time$", `<S t="100" d="4" r="-1"/>`), "3 /a/100 /a/108"},
		"sub-numbers":       {"", timeline("$Number$.$SubNumber$", `<S d="4" k="3"/><S n="7" d="4" k="2"/>`), "5 /a/1.1 /a/7.2"},
	} {
		p, _ := read(t, Options{Base: base}, manifest(c.outer, c.inner))
		require.False(t, p.Findings.Failed(), name)
		r := p.Facts.Representations[0]
		require.Equal(t, c.want, strings.ReplaceAll(fmt.Sprint(r.Segments, " ", r.First, " ", r.Last), "http://example.org", ""), name)
	}
}

func TestALocalPresentationIsCheckedAndKeptWhole(t *testing.T) {
	numbered := func(duration string) string {
		return manifest("", `<SegmentTemplate timescale="10" duration="`+duration+`" initialization="data:;base64,AA==" media="$Number$.m4s"/>`)
	}
	ranged := manifest("", `<BaseURL>../media/v.mp4</BaseURL><SegmentBase indexRange="2-9"><Initialization range="0-1"/></SegmentBase>`)
	box := func(kind string) string { return "\x00\x00\x00\x0a" + kind + ".." }
	const cluster = "\x1f\x43\xb6\x75\x40\x03..."
	linked := `<MPD xmlns:xlink="http://www.w3.org/1999/xlink"><Period xlink:href="urn:mpeg:dash:resolve-to-zero:2013"/><Period xlink:href="%s"/></MPD>`
	period := `<?xml version="1.0"?><Period><AdaptationSet><Representation><BaseURL>1.m4s</BaseURL></Representation></AdaptationSet></Period>`
	for name, c := range map[string]struct {
		manifest   string
		files      []string
		codes, zip string
	}{
		"complete":                {numbered("50"), []string{"film/1.m4s", "", "film/2.m4s", "", "film/notes.txt", ""}, "", "1.m4s 2.m4s a.mpd"},
		"one more":                {numbered("100"), []string{"film/1.m4s", "", "film/2.m4s", ""}, "mpd-extra-segment", "1.m4s 2.m4s a.mpd"},
		"no final sliver":         {numbered("99"), []string{"film/1.m4s", ""}, "mpd-sliver", "1.m4s a.mpd"},
		"a missing segment":       {numbered("50"), []string{"film/1.m4s", ""}, "mpd-segment-missing", ""},
		"a cut-off segment":       {numbered("100"), []string{"film/1.m4s", "\x00\x00\x00\x20stypcut"}, "mpd-segment-cut-off", ""},
		"an empty segment":        {numbered("50"), []string{"film/1.m4s", box("moof") + box("mdat"), "film/2.m4s", ""}, "mpd-segment-cut-off", ""},
		"a segment of zeros":      {numbered("50"), []string{"film/1.m4s", box("moof") + box("mdat"), "film/2.m4s", string(make([]byte, 99))}, "mpd-segment-cut-off", ""},
		"a fragment without data": {numbered("100"), []string{"film/1.m4s", box("styp") + box("moof")}, "mpd-segment-cut-off", ""},
		"nothing after the index": {ranged, []string{"media/v.mp4", box("ftyp") + box("moov") + box("sidx")}, "mpd-segment-cut-off", ""},
		"a WebM cluster":          {numbered("100"), []string{"film/1.m4s", cluster + cluster}, "", "1.m4s a.mpd"},
		"a cut-off WebM cluster":  {numbered("100"), []string{"film/1.m4s", cluster + cluster[:8]}, "mpd-segment-cut-off", ""},
		"another case on disk":    {numbered("100"), []string{"film/1.M4S", ""}, "", "1.m4s a.mpd"},
		"a local alternative":     {manifest(`<BaseURL>https://example.org/</BaseURL><BaseURL>./</BaseURL>`, `<BaseURL>v.mp4</BaseURL>`), []string{"film/v.mp4", ""}, "", "a.mpd v.mp4"},
		"ranges":                  {ranged, []string{"media/v.mp4", "0123456789"}, "", "film/a.mpd media/v.mp4"},
		"a range too far":         {ranged, []string{"media/v.mp4", "012345678"}, "mpd-range", ""},
		"a path outside":          {manifest("", `<BaseURL>../../v.mp4</BaseURL>`), nil, "outside-package", ""},
		"a file URL":              {manifest("", `<BaseURL>file:///outside/tree/v.mp4</BaseURL>`), []string{"v.mp4", ""}, "outside-package", ""},
		"an XLink":                {fmt.Sprintf(linked, "p.xml"), []string{"film/p.xml", period + period[21:], "film/1.m4s", ""}, "", "1.m4s a.mpd p.xml"},
		"an XLink to itself":      {fmt.Sprintf(linked, "p.xml"), []string{"film/p.xml", `<Period xlink:href="p.xml"/>`}, "mpd-xlink mpd-empty", "a.mpd p.xml"},
		"a billion repeats":       {manifest("", timeline("$Time$", `<S d="1" r="99999999999999999"/>`)), nil, "limit-segments", ""},
		"media elsewhere":         {manifest("", `<BaseURL>https://example.org/v.mp4</BaseURL>`), nil, "mpd-linked", ""},
		"live":                    {strings.Replace(numbered("50"), "<MPD", `<MPD type="dynamic"`, 1), nil, "mpd-live", ""},
	} {
		p, src := read(t, Options{}, c.manifest, c.files...)
		require.Equal(t, c.codes, strings.Join(p.Findings.Codes(), " "), name)
		if c.zip != "" {
			require.Len(t, p.Files, 2, name)
			require.Equal(t, c.zip, src.Kept(p.Files[1].SHA256), name)
		}
	}
	p, _ := read(t, Options{AllowIncomplete: true}, numbered("20"), "film/2.m4s", "")
	require.Equal(t, []string{`1.m4s and 3 more, of representation "v"`}, p.Facts.Missing)
	require.Len(t, p.Files, 2)
}

func TestAManifestDescribesItsWork(t *testing.T) {
	p, _ := read(t, Options{}, `<MPD mediaPresentationDuration="PT1M30S"><ProgramInformation><Title>Film</Title><Copyright>Ours</Copyright></ProgramInformation>
		<BaseURL>https://example.org/</BaseURL><Period><AdaptationSet mimeType="video/mp4" codecs="avc1"><Role value="main"/>
		<ContentComponent/><ContentComponent lang="fy"/>
		<ContentProtection schemeIdUri="urn:uuid:EDEF8BA9-79d6-4ace-a3c8-27dcd51d21ed"/><Representation width="16" height="9"/></AdaptationSet>
		<AdaptationSet mimeType="text/vtt" lang="nl"><Representation/></AdaptationSet></Period></MPD>`)
	for element, want := range map[metadata.Element][]string{
		metadata.DCTitle: {"Film"}, metadata.DCLanguage: {"nl", "fy"}, metadata.DCRights: {"Ours", "Protected with: Widevine"},
		metadata.DCFormat: {mediaType, "Duration: 1m30s", "Codecs: avc1", "Resolutions: 16×9"}, metadata.DCDescription: {"Subtitles: nl", "Roles: main"},
	} {
		require.Equal(t, want, p.Description.DC().All(element))
	}
}

func FuzzRead(f *testing.F) {
	f.Add(manifest(timeline("$Time$", `<S t="0" d="2" r="-1" k="2"/>`), `<BaseURL>b/</BaseURL>`))
	f.Add(manifest(`<SegmentTemplate duration="3" startNumber="1" endNumber="9" initialization="i" media="$Number%02d$"/>`, ""))
	f.Add(manifest("", `<SegmentList xlink:href="x"><Initialization sourceURL="i" range="0-1"/><SegmentURL media="01" mediaRange="0-2" index="i"/></SegmentList>`))
	f.Fuzz(func(t *testing.T, content string) {
		base, _ := url.Parse("http://example.org/")
		p, err := Read(packtest.New("i", "abc", "01", "abc"), "a.mpd", []byte(content), Options{AllowIncomplete: true, Base: base})
		if err != nil {
			return
		}
		for _, r := range p.Facts.Representations {
			require.True(t, r.Segments >= 0 && r.Segments <= maxSegments)
		}
	})
}
