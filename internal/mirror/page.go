package mirror

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/charset"

	"sheaf/internal/base/fetch"
	"sheaf/internal/base/mediatype"
)

// maxPageBytes is how much of a start page or a link set is read.
const maxPageBytes = 8 << 20

// link is a typed link (RFC 8288).
type link struct {
	target    *url.URL
	mediaType string
}

// pageLinks are what a start page says of a work's files.
type pageLinks struct {
	page        *url.URL
	items, pdfs []link
	linkset     *url.URL // where Signposting puts the links that are too many for a header (RFC 9264)
	// ownType is set if the address gave a document and no page.
	ownType string
}

func readPage(response *http.Response) (pageLinks, error) {
	links := pageLinks{page: response.Request.URL}
	body := bufio.NewReader(io.LimitReader(response.Body, maxPageBytes))
	head, _ := body.Peek(3072)
	// Text and XML at a work's address are more likely to be its metadata or a message than its content.
	if kind := mediatype.Of(head, ""); !strings.HasPrefix(kind, "text/") && !strings.HasSuffix(kind, "xml") && !strings.HasSuffix(kind, "json") && kind != mediatype.Unknown {
		links.ownType = kind
		return links, nil
	}
	for _, header := range response.Header.Values("Link") {
		links.addWritten(header, links.page)
	}
	text, err := charset.NewReader(body, response.Header.Get("Content-Type"))
	if err != nil {
		return links, nil //nolint:nilerr // An empty page still has its headers.
	}
	return links, links.addFromHTML(html.NewTokenizer(text))
}

func (l *pageLinks) addFromHTML(tokens *html.Tokenizer) error {
	base := l.page
	for tokens.Next() != html.ErrorToken {
		tag := tokens.Token()
		attribute := func(name string) string {
			if i := slices.IndexFunc(tag.Attr, func(a html.Attribute) bool { return a.Key == name }); i >= 0 {
				return strings.TrimSpace(tag.Attr[i].Val)
			}
			return ""
		}
		switch tag.Data {
		case "base":
			if u, err := l.page.Parse(attribute("href")); err == nil {
				base = u
			}
		case "link":
			l.add(base, attribute("href"), attribute("rel"), attribute("type"))
		case "meta":
			// Digital Commons writes bepress_citation_pdf_url.
			isPDF := strings.HasSuffix(strings.ToLower(attribute("name")+attribute("property")), "citation_pdf_url")
			if u, err := base.Parse(attribute("content")); isPDF && err == nil && attribute("content") != "" {
				l.pdfs = append(l.pdfs, link{u, "application/pdf"})
			}
		}
	}
	if err := tokens.Err(); err != io.EOF { //nolint:errorlint // The tokenizer returns it as it is.
		return err
	}
	return nil
}

func (l *pageLinks) add(base *url.URL, target, relations, mediaType string) {
	u, err := base.Parse(target)
	if err != nil || target == "" {
		return
	}
	for relation := range strings.FieldsSeq(strings.ToLower(relations)) {
		if relation == "item" {
			l.items = append(l.items, link{u, strings.ToLower(mediaType)})
		} else if relation == "linkset" && l.linkset == nil {
			l.linkset = u
		}
	}
}

var (
	writtenLink      = regexp.MustCompile(`<([^>]*)>((?:\s*;\s*[\w*-]+(?:\s*=\s*(?:"(?:[^"\\]|\\.)*"|[^;,\s]*))?)*)`)
	writtenParameter = regexp.MustCompile(`;\s*([\w*-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;,\s]*))`)
)

// addWritten takes links in the syntax of the Link header.
func (l *pageLinks) addWritten(text string, base *url.URL) {
	for _, written := range writtenLink.FindAllStringSubmatch(text, -1) {
		var relations, mediaType string
		for _, parameter := range writtenParameter.FindAllStringSubmatch(written[2], -1) {
			switch value := parameter[2] + parameter[3]; strings.ToLower(parameter[1]) {
			case "rel":
				relations = value
			case "type":
				mediaType = value
			}
		}
		l.add(base, strings.TrimSpace(written[1]), relations, mediaType)
	}
}

// readLinkset takes the items of a link set in either of its forms. They are all of one work, because the set is.
func (l *pageLinks) readLinkset(response *http.Response) error {
	text, err := io.ReadAll(io.LimitReader(response.Body, maxPageBytes))
	if err != nil {
		return err
	}
	if !bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) {
		l.addWritten(string(text), response.Request.URL)
		return nil
	}
	var set struct {
		Linkset []struct {
			Item []struct{ Href, Type string }
		}
	}
	if err := json.Unmarshal(text, &set); err != nil {
		return fetch.Permanent(err)
	}
	for _, context := range set.Linkset {
		for _, item := range context.Item {
			l.add(response.Request.URL, item.Href, "item", item.Type)
		}
	}
	return nil
}
