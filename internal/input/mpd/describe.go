package mpd

import (
	"cmp"
	"math/big"
	"net/url"
	"path"
	"slices"
	"strings"

	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata"
	"sheaf/internal/metadata/inventory"
)

func (m *reader) summarize() {
	m.Facts.Representations = []inventory.Representation{}
	for _, r := range m.representations {
		bandwidth, _ := whole(r.e, "bandwidth", 0)
		fact := inventory.Representation{
			Period: r.period, ID: r.id(), Segments: r.count(), MediaType: r.attr("mimeType"), Codecs: r.attr("codecs"),
			Language: r.attr("lang"), Bandwidth: int64(min(bandwidth, 1<<62)),
		}
		if r.attr("width") != "" && r.attr("height") != "" {
			fact.Picture = r.attr("width") + "×" + r.attr("height")
		}
		if fact.Segments > 0 {
			fact.First, fact.Last = m.display(r, r.media(r.series[0].at(0, 0))[0].ref), m.display(r, r.media(r.fromEnd(0))[0].ref)
		}
		m.Facts.Representations = append(m.Facts.Representations, fact)
	}
}

// display returns an address for people: against the base if there is one, and else from the manifest's folder.
func (m *reader) display(r *representation, ref string) string {
	from := m.self
	if m.Base != nil {
		if from = m.Base; from.Path == "" || strings.HasSuffix(from.Path, "/") {
			from = from.ResolveReference(&url.URL{Path: path.Base(m.name)})
		}
	}
	address, err := r.resolve(from, ref)
	if err != nil {
		return ref
	}
	folder := m.self.ResolveReference(&url.URL{Path: "."}).String()
	if text, beside := strings.CutPrefix(address.String(), folder); address.Scheme == localScheme && beside {
		return text
	} else if address.Scheme == localScheme {
		return strings.Join(r.bases, "") + ref
	}
	return address.String()
}

// protectionSystems names the usual ContentProtection schemes.
var protectionSystems = map[string]string{
	"urn:mpeg:dash:mp4protection:2011":              "Common Encryption",
	"urn:uuid:edef8ba9-79d6-4ace-a3c8-27dcd51d21ed": "Widevine",
	"urn:uuid:9a04f079-9840-4286-ab92-e65be0885f95": "PlayReady",
	"urn:uuid:94ce86fb-07ff-4f43-adb8-93d2fa968ca2": "FairPlay",
	"urn:uuid:e2719d58-a985-b3c9-781a-b030af78d30e": "ClearKey",
}

func (m *reader) describe() {
	d := &m.Description
	for info := range xmlio.Children(m.doc.Root, "ProgramInformation") {
		language := xmlio.Attr(info, "lang")
		d.AddIn(language, metadata.DCTitle, xmlio.OneLine(xmlio.Text(info, "Title")))
		d.AddIn(language, metadata.DCSource, xmlio.OneLine(xmlio.Text(info, "Source")))
		d.AddIn(language, metadata.DCRights, xmlio.OneLine(xmlio.Text(info, "Copyright")))
		d.Add(metadata.DCRelation, xmlio.Attr(info, "moreInformationURL"))
	}
	if day, _, _ := strings.Cut(xmlio.Attr(m.doc.Root, "publishTime"), "T"); !m.Facts.Live {
		d.Add(metadata.DCDate, day)
	}
	d.Add(metadata.DCFormat, mediaType)
	if length := duration(xmlio.Attr(m.doc.Root, "mediaPresentationDuration")); length != nil && length.Cmp(big.NewRat(1e9, 1)) < 0 {
		seconds, _ := length.Float64()
		d.Technical.Seconds = seconds
		d.Add(metadata.DCFormat, "Duration: "+cmp.Or(d.Technical.Duration(), "0s"))
	}
	var codecs, pictures, subtitles, roles, protections []string
	kind := "Sound"
	for i, r := range m.representations {
		fact := m.Facts.Representations[i]
		codecs, pictures = append(codecs, fact.Codecs), append(pictures, fact.Picture)
		switch content := r.attr("contentType") + " " + fact.MediaType + " " + fact.Codecs; {
		case strings.Contains(content, "video"):
			kind = "MovingImage"
		case strings.Contains(content, "text") || strings.Contains(content, "ttml") || strings.Contains(content, "stpp") || strings.Contains(content, "wvtt"):
			subtitles = append(subtitles, cmp.Or(fact.Language, "unknown language"))
		}
		if fact.Language != "und" {
			d.Add(metadata.DCLanguage, fact.Language)
		}
	}
	for e := range xmlio.Walk(m.doc.Root) {
		switch scheme := xmlio.Attr(e, "schemeIdUri"); e.Tag {
		case "ContentComponent":
			if language := xmlio.Attr(e, "lang"); language != "und" {
				d.Add(metadata.DCLanguage, language)
			}
		case "Role":
			roles = append(roles, xmlio.Attr(e, "value"))
		case "ContentProtection":
			protections = append(protections, cmp.Or(protectionSystems[strings.ToLower(scheme)], scheme))
		}
	}
	d.Add(metadata.DCType, metadata.Semantics+"other", kind)
	d.Add(metadata.DCFormat, listed("Codecs", codecs), listed("Resolutions", pictures))
	d.Add(metadata.DCDescription, listed("Subtitles", subtitles), listed("Roles", roles), listed("Incomplete. Missing", m.Facts.Missing))
	d.Add(metadata.DCRights, listed("Protected with", protections))
	d.Technical.Picture, d.Technical.Encryption = distinct(pictures), distinct(protections)
	if m.Facts.Live {
		d.Add(metadata.DCDescription, "A live presentation, whose media are not captured.")
	}
}

func distinct(values []string) string {
	return strings.Join(slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(values))), func(v string) bool { return v == "" }), ", ")
}

func listed(label string, values []string) string {
	if text := distinct(values); text != "" {
		return label + ": " + text
	}
	return ""
}
