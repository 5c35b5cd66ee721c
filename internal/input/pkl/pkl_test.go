package pkl

import (
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/base64"
	"math/big"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sheaf/internal/base/xmlio"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/input/pack"
	"sheaf/internal/input/pack/packtest"
	"sheaf/internal/metadata"
)

// sample reads the sample package after edit has changed its files.
func sample(t *testing.T, opts Options, edit func(files map[string]string)) *pack.Package {
	files := map[string]string{}
	for _, name := range []string{"pkl.xml", "cpl.xml", "ASSETMAP.xml", "picture.mxf", "sound.mxf"} {
		files[name] = testenv.Read(t, testenv.Sample("cinema/"+name))
	}
	edit(files)
	var flat []string
	for name, content := range files {
		flat = append(flat, "film/"+name, content)
	}
	p, err := Read(packtest.New(flat...), "film/pkl.xml", []byte(files["pkl.xml"]), opts)
	require.NoError(t, err)
	return p
}

func replacing(name, pattern, with string) func(map[string]string) {
	return func(files map[string]string) {
		files[name] = regexp.MustCompile(pattern).ReplaceAllString(files[name], with)
	}
}

func moving(to, mapped string) func(map[string]string) {
	return func(files map[string]string) {
		files[to], files["ASSETMAP.xml"] = files["sound.mxf"], strings.Replace(files["ASSETMAP.xml"], "sound.mxf", mapped, 1)
		delete(files, "sound.mxf")
	}
}

const id = "urn:uuid:5a3f1e00-0000-4000-8000-00000000000"

func TestEveryFileOfThePackageIsAnObjectFileWithItsID(t *testing.T) {
	p := sample(t, Options{}, replacing("pkl.xml", "<AssetList>", "<GroupId>"+strings.ToUpper(id)+"A</GroupId><AssetList>"))
	require.Empty(t, p.Findings)
	var files []string
	for _, f := range p.Files {
		files = append(files, strings.TrimPrefix(f.Identifier, id)+" "+f.Path)
	}
	require.Equal(t, []string{"2 cpl.xml", "3 picture.mxf", "4 sound.mxf", "1 pkl.xml", "5 ASSETMAP.xml"}, files)
	require.Equal(t, []string{id + "1", "The Lock Keeper", "nl", "group:" + id[9:] + "a"}, []string{p.Identifier, p.Description.DC().First(metadata.DCTitle), p.Description.DC().First(metadata.DCLanguage), p.SetSpec})
}

func TestWhatIsWrongWithAPackageIsNamed(t *testing.T) {
	const lastAsset = `(?s)(<Asset>\s*<Id>` + id + `4.*</Asset>)`
	for name, c := range map[string]struct {
		edit   func(map[string]string)
		want   string
		failed bool
	}{
		"a Windows path":        {moving("reel 1/s.mxf", `file:///reel%201\s.mxf`), "", false},
		"renamed and unmapped":  {moving("other.mxf", "gone.mxf"), "", false},
		"no asset map":          {func(f map[string]string) { delete(f, "ASSETMAP.xml") }, "pkl-asset-map", false},
		"a broken volume index": {func(f map[string]string) { f["VOLINDEX"] = "<Vol" }, "pkl-volume-index", false},
		"listed twice alike":    {replacing("pkl.xml", lastAsset, "$1$1"), "pkl-duplicate-asset", false},
		"a version file":        {replacing("pkl.xml", lastAsset, ""), "pkl-version-file", false},
		"a flipped bit":         {replacing("sound.mxf", "^A", "@"), "pkl-hash", true},
		"cut off":               {replacing("sound.mxf", `\n$`, ""), "pkl-size", true},
		"missing":               {func(f map[string]string) { delete(f, "sound.mxf") }, "pkl-asset-missing", true},
		"outside":               {moving("x", "../sound.mxf"), "outside-package", true},
		"no issuer":             {replacing("pkl.xml", "<Issuer>.*", ""), "pkl-element-missing", true},
		"no date":               {replacing("pkl.xml", "2025-09-12T", "soon "), "pkl-value", true},
		"a short hash":          {replacing("pkl.xml", `(?s)(reel 1</AnnotationText>\s*<Hash>)[^<]*(.*)`, "${1}AAAA$2"), "pkl-value", true},
		"a signer alone":        {replacing("pkl.xml", "</AssetList>", "</AssetList><Signer><a/></Signer>"), "pkl-signature", true},
	} {
		p := sample(t, Options{}, c.edit)
		require.Equal(t, c.want, strings.Join(p.Findings.Codes(), " "), name)
		require.Equal(t, c.failed, p.Findings.Failed(), name)
	}
	p := sample(t, Options{AllowIncomplete: true}, func(f map[string]string) { delete(f, "sound.mxf") })
	require.False(t, p.Findings.Failed())
	require.Equal(t, []string{"the asset " + id + "4 (sound.mxf)"}, p.Facts.Missing)
}

func TestASignatureMustCoverTheListAndLeadToARoot(t *testing.T) {
	issue := func(serial int64, issuer *x509.Certificate, issuerKey *rsa.PrivateKey) (*x509.Certificate, *rsa.PrivateKey, string) {
		key, err := rsa.GenerateKey(rand.Reader, 1024)
		require.NoError(t, err)
		template := &x509.Certificate{SerialNumber: big.NewInt(serial), Subject: pkix.Name{CommonName: "made up"}, NotAfter: time.Unix(1, 0)}
		if issuer == nil {
			issuer, issuerKey = template, key
		}
		der, err := x509.CreateCertificate(rand.Reader, template, issuer, &key.PublicKey, issuerKey)
		require.NoError(t, err)
		return template, key, "<X509Data><X509Certificate>" + base64.StdEncoding.EncodeToString(der) + "</X509Certificate></X509Data>"
	}
	root, rootKey, rootXML := issue(1, nil, nil)
	_, key, leafXML := issue(2, root, rootKey)
	sign := func(list, uri string) string {
		list = strings.Replace(list, "</PackingList>", `<Signer><X509Data><X509IssuerSerial><X509SerialNumber>2</X509SerialNumber></X509IssuerSerial></X509Data></Signer>`+
			`<Signature xmlns="`+dsig+`"><SignedInfo><CanonicalizationMethod Algorithm="`+canonicalXML+`"/><SignatureMethod Algorithm="http://www.w3.org/2001/04/xmldsig-more#rsa-sha256"/>`+
			`<Reference URI="`+uri+`"><Transforms><Transform Algorithm="`+dsig+`enveloped-signature"/></Transforms><DigestMethod Algorithm="`+dsig+`sha1"/>`+
			`<DigestValue>DIGEST</DigestValue></Reference></SignedInfo><SignatureValue>VALUE</SignatureValue><KeyInfo>`+leafXML+rootXML+`</KeyInfo></Signature></PackingList>`, 1)
		doc, _ := xmlio.ParseString(list)
		list = strings.Replace(list, "DIGEST", base64.StdEncoding.EncodeToString(digest(crypto.SHA1, xmlio.Canonical(doc.Root, xmlio.Child(doc.Root, "Signature")))), 1)
		doc, _ = xmlio.ParseString(list)
		value, err := rsa.SignPKCS1v15(nil, key, crypto.SHA256, digest(crypto.SHA256, xmlio.Canonical(xmlio.Child(doc.Root, "Signature", "SignedInfo"), nil)))
		require.NoError(t, err)
		return strings.Replace(list, "VALUE", base64.StdEncoding.EncodeToString(value), 1)
	}
	for _, c := range []struct{ uri, old, edited, verdict, says string }{
		{"", "<Issuer>", "<!-- a remark --><Issuer>", "valid", "expired on 1970"},
		{"", rootXML, "<X509Data><X509Certificate>AAAA</X509Certificate></X509Data>", "valid", "cannot be read"},
		{"", "Film Lab", "Film Lab 2", "invalid", "changed after"},
		{"", rootXML, "", "invalid", "no certificate in KeyInfo issued"},
		{"", leafXML, "", "invalid", "none of the certificates"},
		{"#part", "", "", "invalid", "cover the whole list"},
	} {
		p := sample(t, Options{Now: time.Now()}, func(f map[string]string) {
			f["pkl.xml"] = strings.Replace(sign(f["pkl.xml"], c.uri), c.old, c.edited, 1)
		})
		require.Equal(t, c.verdict, p.Facts.Signature, c.says)
		require.Equal(t, c.verdict == "invalid", p.Findings.Failed())
		var said string
		for _, f := range p.Findings {
			said += f.Message
		}
		require.Contains(t, said, c.says)
	}
}
