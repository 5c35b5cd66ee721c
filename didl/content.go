package didl

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"encoding/base64"
	"fmt"
	"io"
	"mime"
	"net/url"
	"path"
	"regexp"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

const unknownMediaType = "application/octet-stream"

// linkSchemes can be passed on to a reader. Others, such as file: and javascript:, cannot.
var linkSchemes = map[string]bool{
	"http": true, "https": true, "ftp": true, "ftps": true, "sftp": true, "rtsp": true, "rtmp": true, "mms": true,
	"s3": true, "urn": true, "info": true, "hdl": true, "doi": true, "ark": true,
}

func isLink(ref string) bool { return linkSchemes[xmlio.Scheme(ref)] }

// isBareURL reports whether text is a URL written where a ref belongs.
func isBareURL(text string) bool {
	return strings.HasPrefix(xmlio.Scheme(text), "http") && !strings.ContainsAny(text, " \n\t")
}

// relativePath returns the file that a relative reference names. People write
// backslashes and bare percent signs there, and both are taken as meant.
func relativePath(ref string) string {
	if xmlio.Scheme(ref) != "" || ref == "" || ref[0] == '#' {
		return ""
	}
	if decoded, err := url.PathUnescape(ref); err == nil {
		ref = decoded
	}
	return path.Clean(strings.ReplaceAll(ref, `\`, "/"))
}

// inlineData returns the bytes that a Resource or Statement holds, or nil if it holds none.
func inlineData(e *etree.Element) ([]byte, error) {
	if xmlio.Child(e, "") != nil {
		return markup(e), nil
	}
	if ref := xmlio.Attr(e, "ref"); xmlio.Scheme(ref) == "data" {
		return dataURL(ref)
	}
	text := xmlio.RawText(e)
	if strings.TrimSpace(text) == "" {
		return nil, nil
	}
	switch encoding := strings.ToLower(xmlio.Attr(e, "encoding")); encoding {
	case "":
		// 7.2.9: the 2003 edition has no attribute for it; whatever is not text is base64. Later documents may forget theirs.
		meant := isBinaryType(xmlio.Attr(e, "mimeType")) && (xmlio.Namespace(e) == Namespace2003 || unlikeWords.MatchString(text))
		if data, err := decodeBase64(text); err == nil && meant {
			return data, nil
		}
		return []byte(text), nil
	case "base64":
		data, err := decodeBase64(text)
		decompress := decompressors[xmlio.Attr(e, "contentEncoding")]
		if err != nil || decompress == nil {
			return data, err
		}
		content, err := decompress(bytes.NewReader(data))
		if err != nil {
			return nil, err
		}
		return xmlio.ReadAll(content)
	default:
		return nil, fmt.Errorf("the encoding %q is not base64", encoding)
	}
}

// unlikeWords matches text that starts or ends as base64 does, and words do not.
var unlikeWords = regexp.MustCompile(`^\s*\S{16}|=\s*$`)

var decompressors = map[string]func(io.Reader) (io.ReadCloser, error){"gzip": gunzip, "x-gzip": gunzip, "deflate": zlib.NewReader}

func gunzip(r io.Reader) (io.ReadCloser, error) { return gzip.NewReader(r) }

// markup returns the elements in e, with the text between them.
func markup(e *etree.Element) (content []byte) {
	for _, token := range e.Child {
		switch token := token.(type) {
		case *etree.Element:
			content = append(content, extract(token)...)
		case *etree.CharData:
			content = xmlio.AppendText(content, token.Data)
		}
	}
	return bytes.TrimSpace(content)
}

// mediaTypeOf returns the type of a Resource's bytes as they are kept. Its mimeType is that before any contentEncoding.
func mediaTypeOf(resource *etree.Element) string {
	switch encoding := xmlio.Attr(resource, "contentEncoding"); {
	case encoding == "" || encoding == "identity" || decompressors[encoding] != nil && xmlio.Attr(resource, "encoding") != "":
		return xmlio.Attr(resource, "mimeType")
	case strings.HasSuffix(encoding, "gzip"):
		return "application/gzip"
	}
	return unknownMediaType
}

func dataURL(ref string) ([]byte, error) {
	header, body, _ := strings.Cut(ref, ",")
	body, err := url.PathUnescape(body)
	if err != nil || !strings.HasSuffix(header, ";base64") {
		return []byte(body), err
	}
	return decodeBase64(body)
}

func decodeBase64(text string) ([]byte, error) {
	return base64.RawStdEncoding.DecodeString(strings.TrimRight(strings.Join(strings.Fields(text), ""), "="))
}

func appendBase64(dst, data []byte) []byte { return base64.StdEncoding.AppendEncode(dst, data) }

// extract returns a payload as self-contained text, and leaves the tree as it was.
func extract(payload *etree.Element) string {
	declared := len(payload.Attr)
	text := xmlio.Extract(payload)
	payload.Attr = payload.Attr[:declared]
	return text
}

func isXMLType(mediaType string) bool {
	essence, _, _ := mime.ParseMediaType(mediaType)
	return essence == "text/xml" || essence == "application/xml" || essence == "application/rdf+xml" || essence == "application/mods+xml"
}

func isBinaryType(mediaType string) bool {
	return mediaType != "" && !strings.HasPrefix(mediaType, "text/") && !strings.Contains(mediaType, "xml") && !strings.Contains(mediaType, "json")
}
