package harvest_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"sheaf/didl"
	"sheaf/harvest"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
)

func TestAnEditOfTheRightsOpensOnlyTheFilesThatWereThere(t *testing.T) {
	const id, open = "urn:x:1", "info:eu-repo/semantics/openAccess"
	type step func(*testrepo.Repo)
	source := func(rights string, names ...string) step {
		return func(r *testrepo.Repo) {
			var items, files []string
			for _, name := range names {
				items, files = append(items, testrepo.File(name)), append(files, name, "%PDF "+name)
			}
			r.Put(harvest.Options{}, append(files, "w.xml", strings.Replace(testrepo.DIDL(id, "T", items...), "</dc:title>", "</dc:title>"+rights, 1))...)
		}
	}
	closed := func(names ...string) step {
		return source("<dc:rights>info:eu-repo/semantics/closedAccess</dc:rights>", names...)
	}
	embargoed := func(names ...string) step {
		return source("<dc:rights>info:eu-repo/semantics/embargoedAccess</dc:rights><dc:date>info:eu-repo/date/embargoEnd/2099-01-01</dc:date>", names...)
	}
	correct := func(c harvest.Correction) step { return func(r *testrepo.Repo) { r.Correct(id, c, harvest.Options{}) } }
	set := func(field string, values ...string) step {
		return correct(harvest.Correction{Fields: []harvest.FieldValues{{Field: field, Values: values}}})
	}
	reset := func(field string) step { return correct(harvest.Correction{Reset: []string{field}}) }
	add := func(name string) step {
		return func(r *testrepo.Repo) {
			correct(harvest.Correction{AddFiles: []harvest.NewFile{{Name: name, Content: strings.NewReader("%PDF mine")}}})(r)
		}
	}
	sheet := func(rights, files string) step {
		return func(r *testrepo.Repo) {
			r.Ingest(harvest.Options{}, testenv.Files(t, "s.csv", "identifier,title,rights,file\n"+id+",T,info:eu-repo/semantics/"+rights+","+files, "a.pdf", "%PDF a", "b.pdf", "%PDF b")+"/s.csv")
		}
	}
	for name, c := range map[string]struct {
		steps []step
		open  []string
	}{
		"a removed file":     {[]step{closed("a.pdf", "b.pdf"), correct(harvest.Correction{RemoveFiles: []string{"b.pdf"}}), set("rights", open), reset("files")}, []string{"a.pdf"}},
		"a replaced file":    {[]step{closed("a.pdf"), add("a.pdf"), set("rights", open), reset("files")}, nil},
		"a cleared embargo":  {[]step{closed("a.pdf"), set("rights", open), closed("a.pdf", "b.pdf"), set("rights-embargo")}, []string{"a.pdf"}},
		"a dropped embargo":  {[]step{closed("a.pdf"), set("rights", open), closed("a.pdf", "b.pdf"), set("rights-embargo", "2098-01-01"), reset("rights-embargo")}, []string{"a.pdf"}},
		"dropped rights":     {[]step{embargoed("a.pdf"), set("rights-embargo", "2001-01-01"), embargoed("a.pdf", "b.pdf"), set("rights", "Copyright"), reset("rights")}, []string{"a.pdf"}},
		"a silent source":    {[]step{embargoed("a.pdf"), set("rights", open), source("", "a.pdf")}, nil},
		"an end given again": {[]step{embargoed("a.pdf"), set("rights-embargo", "2001-01-01"), add("b.pdf"), set("rights-embargo", "2001-01-01")}, []string{"a.pdf", "b.pdf"}},
		"said again":         {[]step{closed("a.pdf"), set("rights", open), closed("a.pdf", "b.pdf"), add("c.pdf"), set("rights", open)}, []string{"a.pdf", "b.pdf", "c.pdf"}},
		"said in a cell too": {[]step{sheet("closedAccess", "a.pdf"), set("rights", open), sheet("closedAccess", "a.pdf||b.pdf"), sheet("openAccess", "a.pdf||b.pdf")}, []string{"a.pdf", "b.pdf"}},
	} {
		repo := testrepo.New(t)
		for _, step := range c.steps {
			step(repo)
		}
		var opened []string
		for _, f := range repo.Record(id).Work.Files {
			if f.AccessAt(repo.Now()) == didl.Open {
				opened = append(opened, f.Path)
			}
		}
		assert.Equal(t, c.open, opened, name)
	}
}

func TestRightsThatCannotOpenAFileSaySo(t *testing.T) {
	repo := testrepo.New(t)
	repo.Put(harvest.Options{}, "w.xml", testrepo.DIDL("urn:x:1", "T", testrepo.File("https://example.org/a.pdf", "<dcterms:accessRights>closed</dcterms:accessRights>")))
	assert.Contains(t, testrepo.Codes(repo.Edit("urn:x:1", "rights", "info:eu-repo/semantics/openAccess")), "access-kept")
}
