package dspace_test

import (
	"archive/zip"
	"bytes"
	"cmp"
	"crypto/md5"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
	"sheaf/internal/input"
	"sheaf/internal/input/scan"
	"sheaf/internal/model"
)

// outcome is a pipeline that only collects what it is given.
type outcome struct {
	input.Keeper
	readings []input.Reading
	sets     []model.Set
	notices  []string
}

func (o *outcome) Submit(_ string, _ int64, read func(input.Keeper) []input.Reading) error {
	for _, r := range read(o) {
		if r.NamedSet != nil {
			o.sets = append(o.sets, r.NamedSet.Set)
		} else {
			o.readings = append(o.readings, r)
		}
	}
	return nil
}

func (o *outcome) Flush() error                { return nil }
func (o *outcome) Notice(text string)          { o.notices = append(o.notices, text) }
func (o *outcome) Expect(int64)                {}
func (o *outcome) Watch(r io.Reader) io.Reader { return r }
func (o *outcome) Err() error                  { return nil }

func (o *outcome) Add(content io.Reader, also ...io.Writer) (input.Content, error) {
	sum := sha256.New()
	size, err := io.Copy(io.MultiWriter(append(also, sum)...), content)
	return input.Content{SHA256: fmt.Sprintf("%x", sum.Sum(nil)), Size: size}, err
}

func readWithin(t testing.TB, maxUnpacked int64, paths ...string) *outcome {
	t.Helper()
	o, scratch := &outcome{}, t.TempDir()
	options := input.Options{Now: testrepo.Start, MaxUnpacked: maxUnpacked, Scratch: func() (string, error) { return os.MkdirTemp(scratch, "") }}
	require.NoError(t, scan.Scanner{Run: &input.Run{Pipeline: o, Options: options}, IsDataFolder: func(string) bool { return false }}.Paths(paths))
	left, err := os.ReadDir(scratch)
	require.NoError(t, err)
	require.Empty(t, left, "temporary copies are removed")
	return o
}

func read(t testing.TB, paths ...string) *outcome { return readWithin(t, 1<<26, paths...) }

// readOne reads a folder of names and contents that gives one reading.
func readOne(t testing.TB, namesAndContents ...string) input.Reading {
	t.Helper()
	o := read(t, testenv.Files(t, namesAndContents...))
	require.Len(t, o.readings, 1)
	return o.readings[0]
}

func documentOf(t testing.TB, r input.Reading) *model.Document {
	t.Helper()
	require.NotNil(t, r.Submission, "%v", r.Findings)
	doc, ok := r.Submission.Content.(*model.Document)
	require.True(t, ok)
	return doc
}

// filesOf gives each file's name with what is stated of access, and says if it is absent.
func filesOf(t testing.TB, r input.Reading) (files []string) {
	t.Helper()
	doc := documentOf(t, r)
	for _, f := range doc.Files {
		text := f.Name + ": " + cmp.Or(string(f.Stated.Doubt), strings.ToLower(strings.TrimSuffix(filepath.Base("/"+string(f.Stated.Level)), "Access")))
		text = strings.Replace(text, ": /", ": unstated", 1)
		if !f.Stated.Until.IsZero() {
			text += " from " + f.Stated.Until.Format("2006-01-02")
		}
		if doc.Absent[f.Path] != nil {
			text += ", absent"
		}
		files = append(files, text)
	}
	return files
}

func zipOf(t testing.TB, namesAndContents ...string) string {
	t.Helper()
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for i := 0; i < len(namesAndContents); i += 2 {
		entry, err := archive.Create(namesAndContents[i])
		require.NoError(t, err)
		_, err = io.WriteString(entry, namesAndContents[i+1])
		require.NoError(t, err)
	}
	require.NoError(t, archive.Close())
	return out.String()
}

// under puts names and contents in a folder.
func under(dir string, namesAndContents []string) (moved []string) {
	for i := 0; i < len(namesAndContents); i += 2 {
		moved = append(moved, dir+"/"+namesAndContents[i], namesAndContents[i+1])
	}
	return moved
}

// All exports below are made up. A field is given as "dc.title=Dunes".

func fieldsAs(layout string, fields []string) (xml string) {
	for _, field := range fields {
		name, text, _ := strings.Cut(field, "=")
		parts := append(strings.Split(name, "."), "none")
		xml += fmt.Sprintf(layout, parts[0], parts[1], parts[2], text)
	}
	return xml
}

func dublinCore(fields ...string) string {
	return "<dublin_core>" + fieldsAs(`<dcvalue element=%[2]q qualifier=%[3]q>%[4]s</dcvalue>`, fields) + "</dublin_core>"
}

func dim(fields ...string) string {
	return `<mdWrap><xmlData><dim xmlns="http://www.dspace.org/xmlns/dspace/dim">` + fieldsAs(`<field mdschema=%q element=%q qualifier=%q>%s</field>`, fields) + `</dim></xmlData></mdWrap>`
}

const (
	anyone = `<Context CONTEXTCLASS="GENERAL PUBLIC"><Permissions DISPLAY="true"/></Context>`
	staff  = `<Context CONTEXTCLASS="MANAGED GRP"><UserName>Staff</UserName><Permissions DISPLAY="true"/></Context>`
	nobody = " "
)

func anyoneWith(attributes string) string { return strings.Replace(anyone, ">", " "+attributes+">", 1) }

func rights(contexts string) string {
	if contexts == "" {
		return ""
	}
	return `<rightsMD><mdWrap><xmlData><RightsDeclarationMD xmlns="http://cosimo.stanford.edu/sdr/metsrights/">` + contexts + `</RightsDeclarationMD></xmlData></mdWrap></rightsMD>`
}

type bitstream struct{ bundle, name, content, policies, href string }

type aip struct {
	kind, handle, policies, bundlePolicies string
	fields, technical                      []string
	files                                  []bitstream
	primary                                int
}

// entries returns the names and contents of the package's files, mets.xml first.
func (a aip) entries() (entries []string) {
	var sections, groups, pointer string
	for i, b := range a.files {
		href := cmp.Or(b.href, fmt.Sprintf("bitstream_%d%s", i+1, filepath.Ext(b.name)))
		sections += fmt.Sprintf(`<amdSec ID="a%d"><techMD><objectIdentifierValue>https://old.example.org/bitstream/%s/%[1]d/x</objectIdentifierValue></techMD>%[3]s<sourceMD>%s</sourceMD></amdSec>`,
			i+1, a.handle, rights(b.policies), dim("dc.title="+b.name))
		groups += fmt.Sprintf(`<fileGrp USE=%q ADMID="bundle"><file ID="f%d" SEQ="%[2]d" ADMID="a%[2]d" SIZE="%d" CHECKSUMTYPE="MD5" CHECKSUM="%x"><FLocat xlink:href=%q/></file></fileGrp>`,
			cmp.Or(b.bundle, "ORIGINAL"), i+1, len(b.content), md5.Sum([]byte(b.content)), href)
		if strings.HasPrefix(href, "bitstream_") {
			entries = append(entries, href, b.content)
		}
	}
	if a.primary > 0 {
		pointer = fmt.Sprintf(`<fptr FILEID="f%d"/>`, a.primary)
	}
	return append([]string{"mets.xml", fmt.Sprintf(`<mets xmlns="http://www.loc.gov/METS/" xmlns:xlink="http://www.w3.org/1999/xlink" OBJID="hdl:%s" TYPE="DSpace %s"
 PROFILE="http://www.dspace.org/schema/aip/mets_aip_1_0.xsd"><metsHdr LASTMODDATE="2024-05-06T07:08:09"/><dmdSec ID="d">%s</dmdSec>
<amdSec ID="a">%s<sourceMD>%s</sourceMD></amdSec><amdSec ID="bundle">%s</amdSec>%s<fileSec>%s</fileSec>
<structMap TYPE="LOGICAL"><div DMDID="d" ADMID="a">%s</div></structMap></mets>`,
		a.handle, cmp.Or(a.kind, "ITEM"), dim(a.fields...), rights(a.policies), dim(a.technical...), rights(a.bundlePolicies), sections, groups, pointer)}, entries...)
}

func container(kind, handle, name, parent string) aip {
	return aip{kind: kind, handle: handle, fields: []string{"dc.title=" + name}, technical: []string{"dc.relation.isPartOf=hdl:" + parent}}
}

const (
	depositor = "ada@example.org"
	licence   = "I, the depositor, let the library keep a copy."
)

// thesisAIP and thesisArchived are one item in either export.
func thesisAIP(number int) aip {
	return aip{
		handle: fmt.Sprint("99999/", number), policies: anyone, fields: thesisFields(number),
		technical: []string{"dc.creator=" + depositor, "dc.relation.isPartOf=hdl:99999/3"},
		files: []bitstream{
			{name: "thesis.pdf", content: fmt.Sprint("%PDF-1.4 ", number), policies: anyone}, {bundle: "LICENSE", name: "license.txt", content: licence},
			{bundle: "TEXT", name: "thesis.pdf.txt", content: "words"},
		},
	}
}

func thesisArchived(number int) []string {
	return []string{
		"dublin_core.xml", dublinCore(thesisFields(number)...), "handle", fmt.Sprintln("99999/" + fmt.Sprint(number)), "collections", "99999/3\n",
		"contents", "thesis.pdf\tbundle:ORIGINAL\nlicense.txt\tbundle:LICENSE\nthesis.pdf.txt\tbundle:TEXT\n",
		"thesis.pdf", fmt.Sprint("%PDF-1.4 ", number), "license.txt", licence, "thesis.pdf.txt", "words",
	}
}

func thesisFields(number int) []string {
	return []string{
		fmt.Sprint("dc.title=Dunes ", number), "dc.contributor.author=Sample, Ada", "dc.date.issued=2020", "dc.date.accessioned=2021-02-03T04:05:06Z",
		"dc.description.provenance=Submitted by Ada Sample (" + depositor + ")",
	}
}
