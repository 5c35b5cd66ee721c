package pkl

import (
	"cmp"
	"crypto"
	_ "crypto/sha1" // registers the hashes that lists and signatures name
	_ "crypto/sha256"
	_ "crypto/sha512"
	"encoding/base64"
	"mime"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/dates"
	"sheaf/internal/base/xmlio"
)

const (
	interop = "Interop"
	smpte   = "SMPTE 429-8"
	imf     = "IMF"
)

var standards = map[string]string{
	"http://www.digicine.com/PROTO-ASDCP-PKL-20040311#": interop,
	"http://www.smpte-ra.org/schemas/429-8/2007/PKL":    smpte,
	"http://www.smpte-ra.org/schemas/2067-2/2016/PKL":   imf,
	"http://www.smpte-ra.org/schemas/2067-2/20XX/PKL":   imf,
}

// The children of a list (7.1) and of an asset (7.2), in their order. A ! marks a required one.
var (
	listElements  = []string{"Id!", "AnnotationText", "IconId", "IssueDate!", "Issuer!", "Creator!", "GroupId", "AssetList!", "Signer", "Signature"}
	assetElements = []string{"Id!", "AnnotationText", "Hash", "Size!", "Type!", "OriginalFileName", "HashAlgorithm"}

	uuidSyntax     = regexp.MustCompile(`^(?i)urn:uuid:[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)
	languageSyntax = regexp.MustCompile(`^[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*$`)
)

// asset is an entry of the list.
type asset struct {
	id, annotation, mediaType, originalName string
	size                                    int64
	hash                                    string // in base64; empty if the list has none
	algorithm                               crypto.Hash
	line                                    int

	path string // where it was found, from the tree's root
}

func (a *asset) String() string {
	return strings.TrimSuffix(a.id+" ("+cmp.Or(a.path, a.originalName)+")", " ()")
}

// checkElements holds an element's children to the schema. Only their order is forgiven.
func (r *reader) checkElements(parent *etree.Element, model []string) {
	last, seen := -1, map[string]bool{}
	for e := range xmlio.Children(parent, "") {
		place := slices.IndexFunc(model, func(name string) bool { return strings.TrimSuffix(name, "!") == e.Tag })
		text, line := xmlio.Text(e), r.doc.Line(e)
		_, dated := dates.Parse(text)
		switch language := xmlio.Attr(e, "language"); {
		case place < last:
			r.Findings.Warnf("pkl-order", line, "<%s> does not belong here; <%s> has, in this order: %s", e.Tag, parent.Tag, strings.ReplaceAll(strings.Join(model, ", "), "!", ""))
		case language != "" && !languageSyntax.MatchString(language):
			r.Findings.Warnf("pkl-value", line, "the language %q is no code such as en", language)
		}
		switch {
		case place >= 0 && seen[e.Tag]:
			r.Findings.Errorf("pkl-value", line, "<%s> has two <%s>; keep one", parent.Tag, e.Tag)
		case place >= 0 && strings.HasSuffix(e.Tag, "Id") && !uuidSyntax.MatchString(text):
			r.Findings.Errorf("pkl-value", line, "the %s %q is not urn:uuid: and a UUID; master the package again", e.Tag, text)
		case e.Tag == "IssueDate" && !dated:
			r.Findings.Errorf("pkl-value", line, "the IssueDate %q is no date and time such as 2024-06-30T12:00:00+02:00", text)
		}
		last, seen[e.Tag] = max(last, place), true
	}
	for _, name := range model {
		if name, required := strings.CutSuffix(name, "!"); required && !seen[name] {
			r.Findings.Errorf("pkl-element-missing", r.doc.Line(parent), "<%s> has no <%s>; master the package again", parent.Tag, name)
		}
	}
}

func (r *reader) readAssets() {
	list := xmlio.Child(r.doc.Root, "AssetList")
	known := map[string]*asset{}
	for e := range xmlio.Children(list, "Asset") {
		a := r.readAsset(e)
		switch first := known[a.id]; {
		case first == nil:
			known[a.id], r.assets = a, append(r.assets, a)
		case first.hash == a.hash && first.size == a.size:
			r.Findings.Warnf("pkl-duplicate-asset", a.line, "the asset %s is listed twice alike, and counts once", a)
		default:
			r.Findings.Errorf("pkl-duplicate-asset", a.line, "the asset %s is listed twice, with different sizes or hashes; master the package again", a)
		}
	}
	if list != nil && len(r.assets) == 0 {
		r.Findings.Errorf("pkl-element-missing", r.doc.Line(list), "<AssetList> has no <Asset>; master the package again")
	}
}

func (r *reader) readAsset(e *etree.Element) *asset {
	r.checkElements(e, assetElements)
	a := &asset{
		id: strings.ToLower(xmlio.Text(e, "Id")), annotation: xmlio.OneLine(xmlio.Text(e, "AnnotationText")), mediaType: xmlio.Text(e, "Type"),
		originalName: xmlio.Text(e, "OriginalFileName"), hash: squeeze(xmlio.Text(e, "Hash")), algorithm: crypto.SHA1, line: r.doc.Line(e),
	}
	size, err := strconv.ParseUint(strings.TrimPrefix(xmlio.Text(e, "Size"), "+"), 10, 63)
	if a.size = int64(size); err != nil && xmlio.Child(e, "Size") != nil {
		r.Findings.Errorf("pkl-value", a.line, "the Size %q of %s is no number of bytes", xmlio.Text(e, "Size"), a)
	} else if err == nil && size == 0 {
		r.Findings.Warnf("pkl-value", a.line, "the Size of %s is 0, and has to be positive", a)
	}
	if essence, _, _ := mime.ParseMediaType(a.mediaType); !strings.Contains(essence, "/") {
		r.Findings.Warnf("pkl-value", a.line, "the Type %q of %s is no media type", a.mediaType, a)
		a.mediaType = "application/octet-stream"
	}
	if named := xmlio.Attr(xmlio.Child(e, "HashAlgorithm"), "Algorithm"); named != "" {
		a.algorithm = hashOf(named)
	}
	switch digest, err := base64.StdEncoding.DecodeString(a.hash); {
	case a.hash == "" && r.Facts.Standard == interop:
		r.Findings.Warnf("pkl-no-hash", a.line, "the asset %s has no hash, so only its size can be checked", a)
	case a.hash == "":
		r.Findings.Errorf("pkl-element-missing", a.line, "the asset %s has no <Hash>; master the package again", a)
	case a.algorithm == 0:
		r.Findings.Errorf("pkl-value", a.line, "the HashAlgorithm of %s is not SHA-1 or SHA-2", a)
	case err != nil || len(digest) != a.algorithm.Size():
		r.Findings.Errorf("pkl-value", a.line, "the Hash of %s is not %d bytes in base64", a, a.algorithm.Size())
	}
	return a
}

func squeeze(text string) string { return strings.Join(strings.Fields(text), "") }

// hashOf returns the hash that a digest or signature URI names, or 0.
func hashOf(uri string) crypto.Hash {
	_, name, _ := strings.Cut(uri, "#")
	return map[string]crypto.Hash{"sha1": crypto.SHA1, "sha256": crypto.SHA256, "sha384": crypto.SHA384, "sha512": crypto.SHA512}[strings.TrimPrefix(name, "rsa-")]
}
