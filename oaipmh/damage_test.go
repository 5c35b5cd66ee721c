package oaipmh_test

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/xmlio"
	"sheaf/oaipmh"
)

const (
	listStart = `<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/" xmlns:m="urn:m"><responseDate>2020-01-02T00:00:00Z</responseDate><request verb="ListRecords">http://example.org/oai</request><ListRecords>`
	listEnd   = `<resumptionToken cursor="0">next</resumptionToken></ListRecords></OAI-PMH>`
)

// payloads hold all that could be taken for the end of a record or the start of another.
var payloads = []string{
	`<m:dc><m:title lang="en">It's a title</m:title><m:creator>Someone</m:creator></m:dc>`,
	`<record xmlns="urn:marc"><leader>00</leader><datafield tag="245"><subfield code="a">Title</subfield></datafield></record>`,
	`<m:record><m:leader>00</m:leader><m:controlfield tag="001">1</m:controlfield></m:record>`,
	`<m:dc><m:title><![CDATA[One <b>bold</b> word]]></m:title><!-- a remark --><m:date>2020</m:date></m:dc>`,
	`<m:dc><!-- <record><header> --><m:title><![CDATA[<record><header>]]></m:title><?note x?></m:dc>`,
	`<m:dc><m:title><![CDATA[</record><resumptionToken>no</resumptionToken></ListRecords>]]></m:title><error>none</error></m:dc>`,
}

func recordOf(id, payload string) string {
	return `<record><header><identifier>` + id + `</identifier><datestamp>2020-01-01</datestamp></header><metadata>` + payload + `</metadata><about><m:note>n</m:note></about></record>`
}

// pageRead is what reading a page gave.
type pageRead struct {
	kept    map[string]string // the content of each record, by identifier
	refused []string          // the source of each
	repairs int
	token   string
	err     error
}

func readPage(r io.Reader) pageRead {
	read := pageRead{kept: map[string]string{}}
	response, err := oaipmh.ReadResponse(r)
	if read.err = err; err != nil {
		return read
	}
	for entry, err := range response.Entries() {
		if read.err = err; err != nil {
			break
		}
		if tree, err := entry.Parse(); err != nil {
			read.refused = append(read.refused, string(entry.Source))
		} else {
			read.kept[tree.Header().Identifier] = xmlio.Essence(xmlio.Extract(tree.Root))
			read.repairs += len(tree.Repairs)
		}
	}
	read.token = response.Token
	return read
}

func readText(text string) pageRead { return readPage(strings.NewReader(text)) }

var markupSyntax = regexp.MustCompile(`<!--.*?-->|<!\[CDATA\[.*?]]>|<[^>]*>`)

// damaged returns a record with one fault somewhere after its identifier.
func damaged(random *rand.Rand, record string) string {
	all := markupSyntax.FindAllStringIndex(record, -1)[4:]
	for {
		place := all[random.IntN(len(all))]
		before, markup, after := record[:place[0]], record[place[0]:place[1]], record[place[1]:]
		pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
		switch way := random.IntN(5); {
		case way == 0 && strings.HasPrefix(markup, "</"):
			return before + after
		case way == 1:
			return before + pick("<!-- ", "<![CDATA[", "<?php ", `<m:a b="`, "<m:a b='c", "< ", "<m:a") + markup + after
		case way == 2:
			return before + pick("</record>", "</metadata>", "</header>", "</m:dc>", "</x>", "</ListRecords>", "</OAI-PMH>") + markup + after
		case way == 3 && markup[1] != '!' && strings.Contains(markup, `">`):
			return before + strings.Replace(markup, `">`, `>`, 1) + after
		case way == 4 && markup[1] != '!' && markup[1] != '?' && strings.Contains(after, "</metadata>"): // It breaks off.
			return before + markup[:1+random.IntN(len(markup)-1)]
		}
	}
}

func TestAFilePastedInWithItsDoctypeIsKeptUnlessItIsAWebPage(t *testing.T) {
	const article = `<m:article><m:title>One &own; two</m:title></m:article>`
	read := readText(listStart +
		recordOf("pasted", `<?xml version="1.0"?><!DOCTYPE article PUBLIC "-//Made up//EN" "article.dtd" [<!ENTITY own "and">]>`+article) +
		recordOf("page", `<!doctype HTML><html><title>Error</title></html>`) +
		recordOf("next", article) + listEnd)
	clean := readText(listStart + recordOf("pasted", strings.Replace(article, "&own;", "and", 1)) + listEnd)
	require.Equal(t, clean.kept, read.kept, "the next record must not see the entity")
	require.Equal(t, []int{1, 1, 2}, []int{len(read.kept), read.repairs, len(read.refused)})
	require.Equal(t, "next", read.token)
}

func TestNoDamageToOneRecordCostsAnotherOrTheToken(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		records := make([]string, 4)
		for i := range records {
			records[i] = recordOf(fmt.Sprint("id", i), payloads[random.IntN(len(payloads))])
		}
		between := []string{"", "\n  "}[random.IntN(2)]
		want := readText(listStart + strings.Join(records, between) + listEnd)
		require.Equal(t, []int{4, 0}, []int{len(want.kept), want.repairs})

		victim := random.IntN(len(records))
		id := fmt.Sprint("id", victim)
		records[victim] = damaged(random, records[victim])
		text := listStart + strings.Join(records, between) + listEnd
		got := readText(text)
		shown := records[victim] + "\n\n" + text
		require.NoError(t, got.err, shown)
		require.Equal(t, "next", got.token, shown)
		if _, kept := got.kept[id]; !kept {
			require.NotEmpty(t, got.refused, shown)
			require.Contains(t, got.refused[0], id, shown)
			delete(want.kept, id)
		} else if got.repairs == 0 { // The damage left it well-formed.
			want.kept[id] = got.kept[id]
		}
		require.Equal(t, want.kept, got.kept, shown)
	}
}

func TestAnEndTagIsSuppliedOnlyWhereItHasOnePlace(t *testing.T) {
	const mods = `<m:mods><m:name><m:part>A</m:part><m:role>B</m:role></m:name><m:genre>C</m:genre><m:info><m:title>D</m:title></m:info></m:mods>`
	for _, c := range []struct {
		payload, missing string
		kept             bool
	}{
		{mods, "</record>", true}, {mods, "</metadata>", true}, {mods, "</header>", true}, {mods, "</about></record>", true},
		{mods, "</m:mods>", true}, {mods, "</m:title>", true}, {mods, "</m:info>", true}, {mods, "</datestamp>", true},
		{payloads[1], "</record>", true}, {payloads[2], "</m:record>", true},
		{mods, "</m:part>", false}, {mods, "</m:name>", false}, {mods, "</m:genre>", false}, {mods, "</identifier>", false},
		{mods, "</m:title></m:info>", false}, {mods, "</m:mods></metadata>", false},
		{`<m:d><m:i><m:i>1</m:i><m:i>2</m:i></m:i></m:d>`, "</m:i>", false},
	} {
		whole := recordOf("b", c.payload)
		want := readText(listStart + whole + listEnd).kept["b"]
		broken, other := strings.Replace(whole, c.missing, "", 1), recordOf("a", c.payload)
		for _, records := range []string{broken + other, other + broken} {
			got := readText(listStart + records + listEnd)
			require.Equal(t, "next", got.token)
			require.Contains(t, got.kept, "a")
			if !c.kept {
				require.Len(t, got.refused, 1, c.missing)
				continue
			}
			require.Equal(t, want, got.kept["b"], c.missing)
			require.NotZero(t, got.repairs, c.missing)
		}
	}
}

func TestARecordWithoutItsStartTagIsRefusedByName(t *testing.T) {
	got := readText(listStart + recordOf("a", payloads[1]) + strings.TrimPrefix(recordOf("lost", payloads[1]), "<record>") + recordOf("c", payloads[1]) + listEnd)
	require.Equal(t, []any{2, 1, "next"}, []any{len(got.kept), len(got.refused), got.token})
	require.Contains(t, got.refused[0], "lost")
}

func TestWellFormedRecordsMayQuoteAResponse(t *testing.T) {
	inner := listStart + recordOf("x", payloads[0]) + recordOf("y", payloads[0]) + listEnd
	split := strings.ReplaceAll(recordOf("x", payloads[3])+recordOf("y", payloads[3]), "]]>", "]]]]><![CDATA[>")
	for _, payload := range []string{inner, recordOf("x", payloads[0]), "<m:a><!--" + inner + "--></m:a>", "<m:a><![CDATA[" + inner + "]]></m:a>", "<m:a><![CDATA[" + split + "]]></m:a>"} {
		got := readText(listStart + recordOf("a", payload) + "<!--" + recordOf("z", payloads[0]) + "-->" + recordOf("b", payload) + listEnd)
		require.NoError(t, got.err)
		require.Equal(t, []any{2, 0, 0, "next"}, []any{len(got.kept), len(got.refused), got.repairs, got.token}, payload)
	}
}

func TestACutIsAnErrorUnlessOnlyEndTagsAreLost(t *testing.T) {
	text := listStart
	for i, payload := range payloads {
		text += recordOf(fmt.Sprint(i), payload)
	}
	text += listEnd
	whole := readText(text)
	for cut := range len(text) {
		got := readText(text[:cut])
		for id, content := range got.kept {
			require.Equal(t, whole.kept[id], content, text[:cut])
		}
		require.Empty(t, got.refused, text[:cut])
		if lost := text[cut:]; len(lost) > len("</ListRecords></OAI-PMH>") || lost[0] == '/' {
			require.Error(t, got.err, text[:cut])
			continue
		}
		require.NoError(t, got.err, text[:cut])
		require.Equal(t, []any{whole.kept, "next", 1}, []any{got.kept, got.token, got.repairs})
	}
	require.NoError(t, readText(listStart+recordOf("a", payloads[0])+"</ListRecords>").err)
	require.Error(t, readText(listStart+recordOf("a", payloads[0])+"</OAI-PMH>").err)
	require.Error(t, readText(listStart+recordOf("a", payloads[0])+"next</resumptionToken></ListRecords></OAI-PMH>").err)
}

var noises = []string{
	"<br />\n<b>Warning</b>: it's undefined in <b>/srv/x.php</b> on line <b>7</b><br />\n",
	"Notice: 1 < 2, a <b and \"c' in x.php\n",
	"\uFEFF\uFEFFDeprecated: <!-- <![CDATA[ <?php </p></record>",
	"<!DOCTYPE html><html><head><title>It's broken</title><script>if (a<b) c='<'</script></head><body><header>Oh</header><br></body></html>",
	"<font size='1'><table class=x><tr><td>Warning: no <request> in <OAI-PMH/> here</table>",
}

func TestNoiseCostsNothingWhereverItStands(t *testing.T) {
	parts := []string{`<?xml version="1.0" encoding="ISO-8859-2"?>`, listStart, recordOf("a", "<m:a>Dvo\xf8\xe1k</m:a>"), recordOf("b", payloads[3]), listEnd}
	want := readText(strings.Join(parts, ""))
	require.Contains(t, want.kept["a"], "Dvořák")
	for _, noise := range noises {
		for at := range len(parts) + 1 {
			if at == 1 && strings.Contains(noise, "<html>") {
				continue // The declaration is then that of the web page.
			}
			text := strings.Join(parts[:at], "") + noise + strings.Join(parts[at:], "")
			got := readPage(iotest.OneByteReader(strings.NewReader(text)))
			require.NoError(t, got.err, text)
			require.Equal(t, []any{want.kept, 0, "next", at < len(parts)}, []any{got.kept, len(got.refused), got.token, got.repairs > 0}, text)
		}
	}
}

type endless string

func (e endless) Read(p []byte) (int, error) { return copy(p, strings.Repeat(string(e), 100)), nil }

func TestAWebPageIsNoResponseAndTheSearchEnds(t *testing.T) {
	for _, page := range []io.Reader{strings.NewReader(noises[3]), strings.NewReader("Not found"), strings.NewReader(""), endless("<p>x"), endless("x"), endless("<!-- ")} {
		require.Equal(t, "not-oai-pmh", finding.From(readPage(page).err).Code)
	}
}

func TestSavedPagesFollowEachOtherThroughNoiseAndMissingEndTags(t *testing.T) {
	page := `<?xml version="1.0"?>` + listStart + recordOf("a", payloads[0]) + listEnd
	text := strings.TrimSuffix(page, "</ListRecords></OAI-PMH>") + page + noises[0] + strings.TrimSuffix(page, "</OAI-PMH>") + noises[3] + page
	response, err := oaipmh.ReadResponse(strings.NewReader(text))
	for range 4 {
		require.NoError(t, err)
		response, err = response.Next()
	}
	require.ErrorIs(t, err, io.EOF)
}

var unclosed = []string{"<m:a><!-- ", "<m:a><![CDATA[", "<m:a>"}

func listOfBroken(payload string, records int) string {
	broken, _, _ := strings.Cut(recordOf("a", payload), "</metadata>")
	return listStart + strings.Repeat(broken, records) + listEnd
}

func TestEachOfManyBrokenRecordsIsRefusedOnItsOwn(t *testing.T) {
	for _, payload := range unclosed {
		got := readText(listOfBroken(payload, 10_000))
		require.Equal(t, []any{10_000, "next"}, []any{len(got.refused), got.token})
	}
}

// The rate must not fall as the list grows, which it would if each record were searched to the end of the page.
func BenchmarkBrokenRecords(b *testing.B) {
	for _, payload := range unclosed {
		for _, records := range []int{10_000, 40_000} {
			b.Run(fmt.Sprint(payload, records), func(b *testing.B) {
				list := listOfBroken(payload, records)
				b.SetBytes(int64(len(list)))
				for b.Loop() {
					readText(list)
				}
			})
		}
	}
}

func TestARecordPastTheSizeLimitCostsNoOther(t *testing.T) {
	got := readText(listStart + recordOf("a", "<m:a>"+strings.Repeat("x", xmlio.MaxBytes+2<<20)+"</m:a>") + recordOf("b", payloads[1]) + listEnd)
	require.Equal(t, []any{nil, 1, 1, "next"}, []any{got.err, len(got.kept), len(got.refused), got.token})
}

func FuzzReadResponse(f *testing.F) {
	for i, payload := range payloads {
		f.Add([]byte(noises[i%len(noises)] + `<!DOCTYPE a [<!ENTITY e "<b/>"><!ATTLIST b c ID "d">]>` + listStart + recordOf("&e;", payload) + recordOf("b", payload) + listEnd))
	}
	f.Fuzz(func(_ *testing.T, data []byte) { readPage(bytes.NewReader(data)) })
}
