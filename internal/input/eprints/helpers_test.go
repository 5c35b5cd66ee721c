package eprints

import (
	"crypto/md5"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/require"

	"sheaf/internal/base/tree"
	"sheaf/internal/input"
	"sheaf/internal/model"
)

// collector is a pipeline that keeps what it is given, and a keeper that only measures.
type collector struct {
	input.Keeper
	readings []input.Reading
	notices  []string
	kept     []input.Content
}

func (c *collector) Submit(_ string, _ int64, read func(input.Keeper) []input.Reading) error {
	for _, reading := range read(c) {
		if reading.NamedSet == nil {
			c.readings = append(c.readings, reading)
		}
	}
	return nil
}

func (c *collector) Flush() error                { return nil }
func (c *collector) Notice(text string)          { c.notices = append(c.notices, text) }
func (c *collector) Expect(int64)                {}
func (c *collector) Watch(r io.Reader) io.Reader { return r }
func (c *collector) Err() error                  { return nil }

func (c *collector) Add(content io.Reader, also ...io.Writer) (input.Content, error) {
	sum := sha256.New()
	size, err := io.Copy(io.MultiWriter(append(also, sum)...), content)
	c.kept = append(c.kept, input.Content{SHA256: fmt.Sprintf("%x", sum.Sum(nil)), Size: size})
	return c.kept[len(c.kept)-1], err
}

func collect(t testing.TB, export string) *collector {
	t.Helper()
	c := &collector{}
	folder := &input.Tree{Tree: &tree.Tree{FS: fstest.MapFS{"export.xml": {Data: []byte(export)}}, Dir: "."}}
	require.NoError(t, Format.Read(&input.Run{Pipeline: c}, &input.File{Tree: folder, Path: "export.xml", Name: "export.xml"}))
	return c
}

// only returns the reading of an export with one eprint, which has to be taken.
func only(t *testing.T, eprint string) (input.Reading, *model.Document) {
	t.Helper()
	readings := collect(t, Export(eprint)).readings
	require.Len(t, readings, 1)
	require.False(t, readings[0].Refused(), readings[0].Findings)
	return readings[0], readings[0].Submission.Content.(*model.Document)
}

// Export returns a made-up export.
func Export(eprints ...string) string {
	return "<?xml version='1.0' encoding='utf-8'?>\n<eprints xmlns='http://eprints.org/ep2/data/2.0'>\n" + strings.Join(eprints, "") + "</eprints>\n"
}

// EPrint returns a made-up eprint in the archive. Of a field that it has twice, the given one counts.
func EPrint(number int, fields ...string) string {
	all := strings.Join(fields, "")
	for _, usual := range [][2]string{
		{"eprint_status", "archive"}, {"datestamp", "2019-05-06 07:08:09"}, {"lastmod", "2021-02-03 04:05:06"}, {"title", fmt.Sprint("Made-up work ", number)},
	} {
		if !strings.Contains(all, "<"+usual[0]+">") {
			all += Field(usual[0], usual[1])
		}
	}
	return fmt.Sprintf("<eprint id='https://EPrints.example.org/id/eprint/%d'><eprintid>%[1]d</eprintid>%s</eprint>\n", number, all)
}

// Field returns an element.
func Field(name string, content ...string) string {
	return "<" + name + ">" + strings.Join(content, "") + "</" + name + ">"
}

// Document returns a document at a position, with its fields and files.
func Document(pos int, fields string, files ...string) string {
	return fmt.Sprintf("<document><docid>%d</docid>%s<pos>%d</pos>%s</document>", 70+pos, Field("files", files...), pos, fields)
}

// Embedded returns a file with its content and checksum.
func Embedded(name, content string) string {
	var lines strings.Builder
	for text := base64.StdEncoding.EncodeToString([]byte(content)); text != ""; text = text[min(76, len(text)):] {
		lines.WriteString(text[:min(76, len(text))] + "\n")
	}
	return fmt.Sprintf("<file><filename>%s</filename><hash>%x</hash><hash_type>MD5</hash_type><filesize>%d</filesize><data encoding='base64'>%s</data></file>",
		name, md5.Sum([]byte(content)), len(content), &lines)
}

func linked(name string) string {
	return Field("file", Field("filename", name), Field("filesize", "12"), Field("url", "https://eprints.example.org/1/1/"+name))
}

func hashOf(content string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(content))) }

// Public and Thumbnail are fields of a document.
const (
	Public    = "<security>public</security>"
	Thumbnail = Public + `<relation><item><type>http://eprints.org/relation/isVolatileVersionOf</type><uri>/id/document/71</uri></item>
<item><type>http://eprints.org/relation/issmallThumbnailVersionOf</type><uri>/id/document/71</uri></item></relation>`
)
