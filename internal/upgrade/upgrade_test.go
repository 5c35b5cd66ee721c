package upgrade_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/internal/dev/testrepo"
	"sheaf/internal/metadata"
	"sheaf/internal/revise"
	"sheaf/internal/upgrade"
)

func version(format string, contents ...string) upgrade.Version {
	v := upgrade.Version{Format: format, Work: didl.Work{Identifier: "urn:x:1"}}
	_, records := metadata.Read([]metadata.Record{{XML: metadata.DC{{Element: metadata.DCTitle, Text: "Reeds"}}.XML()}})
	for _, r := range records {
		v.Work.Metadata = append(v.Work.Metadata, didl.Metadata{Namespace: r.Namespace, XML: r.XML})
	}
	for _, content := range contents {
		v.Work.Files = append(v.Work.Files, didl.File{Path: content[:1] + ".pdf", SHA256: content, Access: didl.Open})
	}
	return v
}

func TestFilesThatAddReplacedBecomeEdits(t *testing.T) {
	current := version("deposit", "a2", "b1")
	history := upgrade.History{Versions: []upgrade.Version{version("didl", "a1", "b1", "c1"), current}}
	b := history.Basis()
	require.Equal(t, current.Work.Files, revise.Derive(b).Files)
	var edits []string
	for _, edit := range revise.ListEdits(b) {
		edits = append(edits, edit.Value)
	}
	require.Equal(t, []string{"removed a.pdf", "removed c.pdf", "added a.pdf"}, edits)
}

func TestTheSetsOfADepositOutlastItsEdits(t *testing.T) {
	deposit := version("csv", "a1")
	deposit.Sets = []string{"driver", "theses"}
	history := upgrade.History{Versions: []upgrade.Version{deposit}}
	require.Equal(t, []string{"theses"}, history.Basis().Statement.Sets)
}

func TestAPlainRecordLosesWhatIsPrivateAsInAFreshIngest(t *testing.T) {
	const mods = `<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>Reeds</title></titleInfo><note type="provenance">Sent in by a clerk</note></mods>`
	for _, original := range []string{mods, ""} {
		v := version("mods")
		v.Work.Metadata[1].XML, v.Original = mods, []byte(original)
		history := upgrade.History{Versions: []upgrade.Version{v}}
		b := history.Basis()
		require.Equal(t, []string{"Sent in by a clerk"}, metadata.Texts(b.Statement.Description.Notes))
		for _, part := range revise.Derive(b).Metadata {
			require.NotContains(t, part.XML, "clerk")
		}
	}
}

func TestClosedXMLFromBesideADocumentBecomesAPrivateNote(t *testing.T) {
	const notes = `<notes xmlns="urn:example">What the informants said</notes>`
	closed := testrepo.Statement("<dip:ObjectType>info:eu-repo/semantics/descriptiveMetadata</dip:ObjectType>") + testrepo.Statement("<dcterms:accessRights>closed</dcterms:accessRights>")
	v := version("didl")
	v.Work.Metadata = append(v.Work.Metadata, didl.Metadata{Namespace: "urn:example", XML: notes})
	v.Original = []byte(testrepo.DIDL("urn:x:1", "Reeds", "<Item>"+closed+`<Component><Resource mimeType="application/xml" ref="notes.xml"/></Component></Item>`))
	history := upgrade.History{Versions: []upgrade.Version{v}}
	b := history.Basis()
	require.Contains(t, metadata.Texts(b.Statement.Description.Notes), notes)
	require.NotContains(t, string(new(revise.Derive(b)).AppendXML(nil, didl.WriteOptions{})), "informants")
}
