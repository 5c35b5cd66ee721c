package oaipmh

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"strings"

	"sheaf/internal/base/fetch"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/inflate"
	"sheaf/internal/base/xmlio"
)

// openReply returns the content of a reply. If that is gzipped, whether or not
// the server says so, its checksum has been verified. A failure is worth another try.
func openReply(ctx context.Context, reply *http.Response) (io.ReadCloser, error) {
	status := fetch.StatusOf(reply)
	if status.Code == http.StatusServiceUnavailable || status.Code == http.StatusTooManyRequests || status.Code == http.StatusForbidden {
		return nil, status
	}
	body := bufio.NewReader(reply.Body)
	if saysGzip(reply) { // A server's warning may stand before the compressed bytes.
		head, _ := body.Peek(body.Size())
		if start := bytes.Index(head, []byte("\x1f\x8b\x08")); start > 0 && !bytes.Contains(head[:start], []byte(rootName)) {
			_, _ = body.Discard(start) // These bytes have been read already.
		}
	}
	if !inflate.IsGzip(body) {
		return io.NopCloser(body), nil
	}
	content, err := inflate.Verified(ctx, body)
	if err != nil && status.Code != http.StatusOK {
		return nil, status
	}
	return content, err
}

// readReply goes by the content, whatever the status and media type: Zenodo
// sends protocol errors as 422, and others send XML as text/html.
func readReply(reply *http.Response, content io.Reader) (*Response, error) {
	status := fetch.StatusOf(reply)
	response, err := readResponse(xmlio.NewLabelledStream(content, charsetOf(reply.Header)))
	_, isCondition := errors.AsType[*Error](err)
	switch {
	case err == nil:
		return response, nil
	case isCondition && status.Code < http.StatusInternalServerError:
		return response, fetch.Permanent(err)
	case status.Code != http.StatusOK:
		return nil, status
	case finding.From(err).Code == "not-oai-pmh" && reply.Request.URL.Query().Get("verb") == "Identify":
		return nil, fetch.Permanent(fmt.Errorf("%w; check the address, which often ends in /oai", err))
	}
	return nil, err
}

// isSpoiltGzip reports whether a failure to read a reply may be due to its compression.
func isSpoiltGzip(reply *http.Response, err error) bool {
	_, isCondition := errors.AsType[*Error](err)
	return err != nil && !isCondition && reply.StatusCode == http.StatusOK && saysGzip(reply)
}

func saysGzip(reply *http.Response) bool {
	return strings.Contains(strings.ToLower(reply.Header.Get("Content-Encoding")), "gzip")
}

// explainRedirect adds to a failure that it may be due to the query that the last server did not get.
func explainRedirect(reply *http.Response, err error) error {
	if !fetch.Withheld(reply) {
		return err
	}
	return fmt.Errorf("%w; the source redirects to %s, which is not given its query; if it has moved there, use its new address", err, reply.Request.URL.Host)
}

// charsetParameter also fits a Content-Type that package mime would refuse, such as one that repeats a parameter.
var charsetParameter = regexp.MustCompile(`(?i);\s*charset\s*=\s*["']?([\w.-]+)`)

func charsetOf(header http.Header) string {
	if match := charsetParameter.FindStringSubmatch(header.Get("Content-Type")); match != nil {
		return match[1]
	}
	return ""
}
