package oaipmh_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/base/xmlio"
	"sheaf/oaipmh"
)

func TestTheEncodingIsTheMarksThenTheHeadersThenTheDeclarations(t *testing.T) {
	const czech, latin2, russian, cp1251 = "Dvořák", "Dvo\xf8\xe1k", "Привет", "\xcf\xf0\xe8\xe2\xe5\xf2"
	for name, c := range map[string]struct{ mark, label, declared, text, want string }{
		"only a header":                     {"", "ISO-8859-2", "", latin2, czech},
		"the header outranks":               {"", `"iso-8859-2"`, "ISO-8859-1", latin2, czech},
		"also a declaration of UTF-8":       {"", "ISO-8859-2", "UTF-8", latin2, czech},
		"the mark outranks":                 {"\uFEFF", "ISO-8859-2", "", czech, czech},
		"UTF-8 under a server's default":    {"", "ISO-8859-1", "UTF-8", czech, czech},
		"the same with a stray byte":        {"", "ISO-8859-1", "UTF-8", czech + "\xe9", czech + "é"},
		"Cyrillic under a server's default": {"", "ISO-8859-1", "windows-1251", cp1251, russian},
		"a header that is not true":         {"", "UTF-8", "ISO-8859-2", latin2, czech},
		"a mark that is not true":           {"\uFEFF", "", "ISO-8859-2", latin2, czech},
		"a declaration that is not true":    {"", "UTF-8", "Shift_JIS", czech, czech},
		"an unknown header":                 {"", "none", "ISO-8859-2", latin2, czech},
		"an encoding with shifts":           {"", "ISO-2022-JP", "", "\x1b$B<+<g\x1b(B", "自主"},
	} {
		t.Run(name, func(t *testing.T) {
			body := listStart + recordOf("a", "<m:a>"+c.text+"</m:a>") + "</ListRecords></OAI-PMH>"
			if c.declared != "" {
				body = `<?xml version="1.0" encoding="` + c.declared + `"?>` + body
			}
			client, _ := script(t, sends(200, c.mark+body, "Content-Type", "text/xml; charset="+c.label))
			var source []byte
			require.NoError(t, client.Walk(t.Context(), oaipmh.ListRequest{}, func(entry oaipmh.Entry) error {
				tree, err := entry.Parse()
				require.NoError(t, err)
				require.Equal(t, c.want, xmlio.Text(tree.Root, "metadata"))
				source = entry.Source
				return nil
			}, func(oaipmh.Checkpoint) error { return nil }))
			require.Contains(t, readPage(bytes.NewReader(source)).kept["a"], c.want, "read again on its own")
		})
	}
}

func TestOtherVerbsSurviveNoiseAndMissingEndTags(t *testing.T) {
	serving := func(verb, content string) *oaipmh.Client {
		client, _ := script(t, ok(noises[0]+"<OAI-PMH><responseDate>2020-01-01<request>x</request><"+verb+">"+noises[1]+content+"</"+verb+"></OAI-PMH>"))
		return client
	}
	identity, err := serving("Identify", "<repositoryName>Name<baseURL>here</baseURL><description><a><baseURL>there</baseURL></b></description><granularity>hh").Identify(t.Context())
	require.NoError(t, err)
	require.Equal(t, oaipmh.Identity{Name: "Name", BaseURL: "here"}, identity)

	const format = "<metadataFormat><metadataPrefix>p</metadataPrefix>"
	formats, err := serving("ListMetadataFormats", format+format+"</metadataFormat>"+noises[0]+format+"<schema/>").Formats(t.Context())
	require.NoError(t, err)
	require.Len(t, formats, 3)

	var got []string
	for set, err := range serving("ListSets", "<set><setSpec>a</setSpec><set><setSpec>b</setSpec></set>").Sets(t.Context()) {
		require.NoError(t, err)
		got = append(got, set.Spec)
	}
	for header, err := range serving("ListIdentifiers", "<header><identifier>c</identifier><header><identifier>d</identifier></header>").Headers(t.Context(), oaipmh.ListRequest{}) {
		require.NoError(t, err)
		got = append(got, header.Identifier)
	}
	require.Equal(t, []string{"a", "b", "c", "d"}, got)
}

// stored returns content as gzip in which its text can still be found and changed.
func stored(content string) string {
	var out strings.Builder
	w, _ := gzip.NewWriterLevel(&out, gzip.NoCompression)
	_, _ = io.WriteString(w, content)
	_ = w.Close()
	return out.String()
}

func TestAPageThatFailsItsChecksumIsAskedForAgain(t *testing.T) {
	text := page("", "good", "b")
	spoil := func(zipped string) string { return strings.Replace(zipped, "good", "evil", 1) }
	for name, body := range map[string]string{
		"one member":         spoil(stored(text)),
		"the first of two":   spoil(stored(text[:200])) + stored(text[200:]),
		"the inner of two":   stored(spoil(stored(text))),
		"long after the end": spoil(stored(text + strings.Repeat(" ", 1<<20))),
		"cut off":            spoil(stored(text))[:len(text)],
	} {
		client, requests := script(t, ok(body), ok(stored(text[:200])+stored(text[200:])+noises[0]))
		require.Equal(t, "good b", harvest(t, client), name)
		require.Len(t, requests(), 2, name)
	}
}

func TestCookiesLastAndStayAtTheirSite(t *testing.T) {
	elsewhere, arrived := script(t, ok(page("", "b")))
	client, sent := script(t, sends(302, "", "Set-Cookie", "s=1", "Location", "/"), ok(page(token("t"), "a")), sends(302, "", "Location", elsewhere.BaseURL))
	require.Equal(t, "a b", harvest(t, client))
	require.Equal(t, []string{"s=1", "s=1", ""}, []string{sent()[1].Header.Get("Cookie"), sent()[2].Header.Get("Cookie"), arrived()[0].Header.Get("Cookie")})
}

func TestACookieGoesBackAsItCame(t *testing.T) {
	for _, cookie := range []string{`s={"id":"a b"}`, `app[user]=1`, `s=a,b`, `s="quoted"`, `s=a\b=`, `s=é`, `s=`} {
		client, sent := script(t, sends(302, "", "Set-Cookie", cookie+"; Path=/; HttpOnly", "Location", "/"), ok(page("", "a")))
		require.Equal(t, "a", harvest(t, client))
		require.Equal(t, cookie, sent()[1].Header.Get("Cookie"))
	}
}

func TestTheBaseURLsQueryIsNeitherPassedOnNorPrinted(t *testing.T) {
	elsewhere, arrived := script(t, sends(404, ""))
	client, _ := script(t, func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, elsewhere.BaseURL+"?"+r.URL.RawQuery, http.StatusFound)
	})
	client.BaseURL += "?apikey=secret"
	_, err := client.Identify(t.Context())
	require.ErrorContains(t, err, "use its new address")
	require.NotContains(t, err.Error(), "secret")
	require.Equal(t, []string{"verb=Identify", ""}, []string{arrived()[0].URL.RawQuery, arrived()[0].Referer()})
}
