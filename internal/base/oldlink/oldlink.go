// Package oldlink reads the addresses that DSpace and EPrints give to their pages and files.
//
// Both systems have many spellings of each address. [Parse] reduces them to a few [Key]s, under which the store
// finds a work that has moved in. The readers of their exports make the same keys from the ids in an export.
package oldlink

import (
	"cmp"
	"net/url"
	"regexp"
	"strings"
)

// Key names a work or a file of an old site. It is a kind, a space and a value.
type Key string

// The kinds of keys. Keys are stored, so these cannot change.
const (
	kindHandle    = "handle"
	kindItem      = "item"
	kindBitstream = "bitstream"
	kindEPrint    = "eprint"
	kindDocument  = "document"
	kindFile      = "file"
	kindPath      = "path"
)

func newKey(kind, value string) Key {
	if value == "" {
		return ""
	}
	return Key(kind + " " + value)
}

// Handle returns the key of a DSpace item, collection or community with a handle such as 123/4.
func Handle(handle string) Key { return newKey(kindHandle, strings.ToLower(handle)) }

// Item returns the key of a DSpace item with a UUID.
func Item(uuid string) Key { return newKey(kindItem, strings.ToLower(uuid)) }

// Bitstream returns the key of a DSpace file with a UUID.
func Bitstream(uuid string) Key { return newKey(kindBitstream, strings.ToLower(uuid)) }

// EPrint returns the key of an eprint with a number.
func EPrint(number string) Key { return newKey(kindEPrint, Number(number)) }

// Document returns the key of an EPrints document with a docid.
func Document(number string) Key { return newKey(kindDocument, Number(number)) }

// File returns the key of an EPrints file with a fileid.
func File(number string) Key { return newKey(kindFile, Number(number)) }

// Path returns the key of an address in no known form, whatever its host. It is empty for a site's home page.
func Path(u *url.URL) Key {
	path := strings.TrimSuffix(u.Path, "/")
	if query := u.Query().Encode(); query != "" {
		path += "?" + query
	}
	return newKey(kindPath, path)
}

// PathText is [Path] for an address as a record gives it.
func PathText(address string) Key {
	u, err := url.Parse(address)
	if err != nil {
		return ""
	}
	return Path(u)
}

// OfOAIIdentifier returns the key of the item that an identifier such as oai:HOST:123/4 or oai:HOST:5 names, or "".
func OfOAIIdentifier(id string) Key {
	switch match := oaiIdentifier.FindStringSubmatch(id); {
	case match == nil:
		return ""
	case match[1] != "":
		return Handle(match[1])
	default:
		return EPrint(match[2])
	}
}

var oaiIdentifier = regexp.MustCompile(`^oai:.+:(?:([^:/\s]+/[^:/\s]+)|(\d+))$`)

// Number returns a number without its leading zeros.
func Number(text string) string {
	if text = strings.TrimSpace(text); text == "" {
		return ""
	}
	return cmp.Or(strings.TrimLeft(text, "0"), "0")
}

// Value returns the handle, UUID, number or path in the key.
func (k Key) Value() string {
	_, value, _ := strings.Cut(string(k), " ")
	return value
}

// Series returns the start that the keys of all items of one site have: their kind, and the prefix of a handle.
func (k Key) Series() Key {
	return k[:max(strings.IndexByte(string(k), ' '), strings.IndexByte(string(k), '/'))+1]
}

// HandleIn returns the key of the handle in the address of a DSpace item's page, or "".
func HandleIn(address string) Key {
	if !strings.Contains(address, "/handle/") {
		return ""
	}
	if parsed := ParseText(address); parsed.Work.IsHandle() && !parsed.IsOfFile() {
		return parsed.Work
	}
	return ""
}

// The starts of the setSpecs that DSpace gives to collections and communities.
const (
	CollectionPrefix = "col_"
	CommunityPrefix  = "com_"
)

// IsCollection reports whether a setSpec is that of a DSpace collection.
func IsCollection(spec string) bool { return strings.HasPrefix(spec, CollectionPrefix) }

// IsPublicHost is false for the names that a site has until someone configures it.
func IsPublicHost(host string) bool {
	return strings.Contains(host, ".") && !strings.HasPrefix(host, "127.")
}

// Identifier returns the key as a work's identifier, if it is a handle or an item's UUID.
func (k Key) Identifier() string {
	switch {
	case k.IsHandle():
		return "hdl:" + k.Value()
	case k.is(kindItem):
		return "urn:uuid:" + k.Value()
	}
	return ""
}

func (k Key) is(kind string) bool { return strings.HasPrefix(string(k), kind+" ") }

// IsHandle reports whether the key holds a handle.
func (k Key) IsHandle() bool { return k.is(kindHandle) }

// IsPath reports whether the key holds an address in no known form.
func (k Key) IsPath() bool { return k.is(kindPath) }

// IsWorldwide reports whether no other site can have the key. A DSpace that has
// registered no prefix for its handles uses 123456789 or a word, as many others do.
func (k Key) IsWorldwide() bool {
	prefix, _, _ := strings.Cut(k.Value(), "/")
	isRegistered := prefix != "" && prefix != "123456789" && prefix[0] >= '0' && prefix[0] <= '9'
	return k.IsHandle() && isRegistered || k.is(kindItem) || k.is(kindBitstream)
}

// Address is what an old address asks for.
type Address struct {
	Work Key // empty if the address names only a file
	// File is set if the address gives a file's own id.
	File Key
	// Number is DSpace's sequence number or EPrints' position, and Name the file's name. Either may be empty.
	Number, Name string
}

// IsOfFile reports whether the address asks for a file, and not for a page.
func (a Address) IsOfFile() bool { return a.File != "" || a.Number != "" || a.Name != "" }

const (
	uuid   = `([0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12})`
	handle = `([^/]+/[^/;]+)`
	// A site may lie under a path of its own, such as /jspui, /xmlui or /dspace/jspui.
	anyRoot = `^(?:/[^/]+){0,3}?`
)

// form is one way to spell an address. Its function gets what the pattern's groups matched.
type form struct {
	pattern *regexp.Regexp
	read    func(groups []string, query url.Values) Address
}

var forms = []form{
	{regexp.MustCompile(anyRoot + `/bitstreams?/(?:id/)?` + uuid + `(?:/.*)?$`), func(g []string, _ url.Values) Address {
		return Address{File: Bitstream(g[0])}
	}},
	{regexp.MustCompile(anyRoot + `/bitstream/handle/` + handle + `/(.*)$`), func(g []string, query url.Values) Address {
		return Address{Work: Handle(g[0]), Number: sequence(query.Get("sequence")), Name: g[1]}
	}},
	{regexp.MustCompile(anyRoot + `/bitstream/` + handle + `/(-?\d+)(?:/(.*))?$`), func(g []string, _ url.Values) Address {
		return Address{Work: Handle(g[0]), Number: sequence(g[1]), Name: g[2]}
	}},
	{regexp.MustCompile(anyRoot + `/(?:bitstream|html)/` + handle + `/(.+)$`), func(g []string, query url.Values) Address {
		return Address{Work: Handle(g[0]), Number: sequence(query.Get("sequence")), Name: g[1]}
	}},
	{regexp.MustCompile(anyRoot + `/handle/` + handle + `(?:[/;].*)?$`), func(g []string, _ url.Values) Address {
		return Address{Work: Handle(g[0])}
	}},
	{regexp.MustCompile(anyRoot + `/(?:items|entities/[^/]+)/` + uuid + `(?:/full)?/?$`), func(g []string, _ url.Values) Address {
		return Address{Work: Item(g[0])}
	}},
	{regexp.MustCompile(anyRoot + `/id/document/(\d+)(?:/.*)?$`), func(g []string, _ url.Values) Address {
		return Address{File: Document(g[0])}
	}},
	{regexp.MustCompile(anyRoot + `/id/file/(\d+)(?:/.*)?$`), func(g []string, _ url.Values) Address {
		return Address{File: File(g[0])}
	}},
	{regexp.MustCompile(anyRoot + `/id/eprint/` + eprintAndFile), readEPrint},
	{regexp.MustCompile(`^(?:/eprints?)?(?:/archive|/secure)?/` + eprintAndFile), readEPrint},
}

const eprintAndFile = `(\d+)(?:/|/index\.html|/(\d+)(?:/(.*))?)?$`

func readEPrint(g []string, _ url.Values) Address {
	return Address{Work: EPrint(g[0]), Number: Number(g[1]), Name: g[2]}
}

// sequence leaves out the -1 that DSpace writes for a file which has no number.
func sequence(text string) string {
	if strings.HasPrefix(text, "-") {
		return ""
	}
	return Number(text)
}

// Parse returns what an address asks for. It is the zero Address if neither system has such addresses.
func Parse(u *url.URL) Address {
	path, _, _ := strings.Cut(u.Path, ";jsessionid=")
	for strings.Contains(path, "//") {
		path = strings.ReplaceAll(path, "//", "/")
	}
	for _, f := range forms {
		if groups := f.pattern.FindStringSubmatch(path); groups != nil {
			return f.read(groups[1:], u.Query())
		}
	}
	return Address{}
}

// ParseText is [Parse] for an address as a record gives it.
func ParseText(address string) Address {
	u, err := url.Parse(address)
	if err != nil {
		return Address{}
	}
	return Parse(u)
}
