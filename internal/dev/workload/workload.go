// Package workload makes up theses for benchmarks and tests: saved ListRecords
// responses of DARE/DRIVER DIDL, about 6 KB a record. The same arguments give the same bytes.
package workload

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/xmlio"
)

// SmallSet holds one of every SmallSetEvery theses.
const (
	SmallSet      = "prizes"
	SmallSetEvery = 400
)

const (
	site       = "https://theses.example.org"
	vocabulary = 30_000
)

// Word returns the word of a rank. Rank 0 is the commonest, and is in nearly every thesis.
func Word(rank int) string {
	syllables := [...]string{"ma", "tor", "li", "sen", "bu", "ka", "rë", "do", "vin", "pe", "sha", "gu", "né", "fo", "tri", "wa", "zel", "hu", "jo", "mi"}
	word := syllables[rank%len(syllables)]
	for rank = rank/len(syllables) + 1; rank > 0; rank /= len(syllables) {
		word += syllables[rank%len(syllables)]
	}
	return word
}

// Identifier returns the persistent identifier of thesis n.
func Identifier(n int) string { return fmt.Sprintf("urn:nbn:nl:ui:99-%d", n) }

// Write puts the theses from first up to end into dir, perFile in a response.
func Write(dir string, first, end, perFile int) error {
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return err
	}
	words := make([]string, vocabulary)
	for rank := range words {
		words[rank] = Word(rank)
	}
	var out []byte
	for start := first; start < end; start += perFile {
		ranks := rand.NewZipf(rand.New(rand.NewPCG(uint64(start), 1)), 1.05, 1, vocabulary-1) // words are as uneven as a language's
		text := func(count int) string {
			chosen := make([]string, count)
			for i := range chosen {
				chosen[i] = words[ranks.Uint64()]
			}
			return strings.Join(chosen, " ")
		}
		out = append(out[:0], `<?xml version="1.0" encoding="UTF-8"?>`+"\n"+`<OAI-PMH xmlns="`+xmlio.OAI+`"><responseDate>2025-06-01T00:00:00Z</responseDate>`+
			`<request verb="ListRecords" metadataPrefix="didl">`+site+"/oai</request><ListRecords>\n"...)
		for n := start; n < min(start+perFile, end); n++ {
			out = appendThesis(out, n, text)
		}
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprintf("%08d.xml", start)), append(out, "</ListRecords></OAI-PMH>\n"...), 0o600); err != nil {
			return err
		}
	}
	return nil
}

func appendThesis(out []byte, n int, text func(words int) string) []byte {
	title, abstract, page, year := text(8), text(120), fmt.Sprint(site, "/thesis/", n), 1990+n%35
	var creators, names string
	for range 1 + n%3 {
		family := text(1)
		creators += "<dc:creator>" + family + ", T.</dc:creator>"
		names += `<name type="personal"><namePart type="family">` + family + `</namePart><namePart type="given">T.</namePart>` +
			`<role><roleTerm authority="marcrelator" type="code">aut</roleTerm></role></name>`
	}
	const genre = "info:eu-repo/semantics/doctoralThesis"
	work := didl.Work{Identifier: Identifier(n), Modified: time.Date(year, 9, 1+n%28, 9, 0, 0, 0, time.UTC), StartPage: page, Metadata: []didl.Metadata{
		{XML: fmt.Sprintf(`<oai_dc:dc xmlns:oai_dc=%q xmlns:dc=%q><dc:title>%s</dc:title>%s<dc:description>%s</dc:description><dc:date>%d</dc:date>`+
			`<dc:type>%s</dc:type><dc:identifier>%s</dc:identifier><dc:language>en</dc:language></oai_dc:dc>`, xmlio.OAIDC, xmlio.DC, title, creators, abstract, year, genre, page)},
		{XML: fmt.Sprintf(`<mods xmlns=%q version="3.6"><titleInfo><title>%s</title></titleInfo>%s<abstract>%s</abstract><genre>%s</genre>`+
			`<originInfo><dateIssued encoding="w3cdtf">%d</dateIssued></originInfo></mods>`, xmlio.MODS, title, names, abstract, genre, year)},
	}}
	for part := range 1 + n/3%3 {
		work.Files = append(work.Files, didl.File{
			Identifier: fmt.Sprint(work.Identifier, "-", part), Modified: work.Modified, MediaType: "application/pdf", URL: fmt.Sprint(page, "/part", part, ".pdf"),
		})
	}
	out = fmt.Appendf(out, "<record><header><identifier>oai:theses.example.org:%d</identifier><datestamp>2025-05-01T00:00:00Z</datestamp><setSpec>faculty:%d</setSpec>", n, n%10)
	if n%SmallSetEvery == 0 {
		out = append(out, "<setSpec>"+SmallSet+"</setSpec>"...)
	}
	return append(work.AppendXML(append(out, "</header><metadata>"...), didl.WriteOptions{}), "</metadata></record>\n"...)
}
