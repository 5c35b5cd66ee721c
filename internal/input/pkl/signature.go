package pkl

import (
	"bytes"
	"cmp"
	"crypto"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

const (
	dsig          = "http://www.w3.org/2000/09/xmldsig#"
	canonicalXML  = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315"
	maxChainLinks = 16
)

// checkSignature applies 5.9 and 5.10. Every chain carries its own root, so a
// good signature shows that the list is unaltered, and not who made it.
func (r *reader) checkSignature() {
	present := func(name string) *etree.Element { // some tools write the two elements empty
		if e := xmlio.Child(r.doc.Root, name); xmlio.Child(e, "") != nil {
			return e
		}
		return nil
	}
	signer, signature := present("Signer"), present("Signature")
	if r.Facts.Signature = "none"; signer == nil && signature == nil {
		return
	}
	err := errors.New("a list has both Signer and Signature or neither")
	if signer != nil && signature != nil {
		err = r.verifySignature(signer, signature)
	}
	if r.Facts.Signature = "valid"; err != nil {
		r.Facts.Signature = "invalid"
		r.Findings.Errorf("pkl-signature", r.doc.Line(cmp.Or(signature, signer)), "the signature is not valid: %v; get the list again from its issuer", err)
	}
}

func algorithm(e *etree.Element, path ...string) string {
	return xmlio.Attr(xmlio.Child(e, path...), "Algorithm")
}

func count(e *etree.Element, name string) int { return len(slices.Collect(xmlio.Children(e, name))) }

func decoded(e *etree.Element, path ...string) []byte {
	data, _ := base64.StdEncoding.DecodeString(squeeze(xmlio.Text(e, path...))) // what is not base64 then matches nothing
	return data
}

func digest(hash crypto.Hash, content []byte) []byte {
	sum := hash.New()
	sum.Write(content)
	return sum.Sum(nil)
}

func (r *reader) verifySignature(signer, signature *etree.Element) error {
	info := xmlio.Child(signature, "SignedInfo")
	reference := xmlio.Child(info, "Reference")
	digestHash, signatureHash := hashOf(algorithm(reference, "DigestMethod")), hashOf(algorithm(info, "SignatureMethod"))
	switch {
	case xmlio.Namespace(signature) != dsig || count(signature, "SignedInfo") != 1 || count(info, "Reference") != 1 || count(signature, "Object") != 0:
		return errors.New("it must be an XML signature with one Reference and no Object")
	case xmlio.Attr(reference, "URI") != "" || count(xmlio.Child(reference, "Transforms"), "") != 1 ||
		algorithm(reference, "Transforms", "Transform") != dsig+"enveloped-signature":
		return errors.New(`it must cover the whole list, with URI="" and only the enveloped-signature transform`)
	case algorithm(info, "CanonicalizationMethod") != canonicalXML || digestHash == 0 || signatureHash == 0:
		return errors.New("it must use Canonical XML 1.0, and RSA with SHA-1 or SHA-2")
	case !bytes.Equal(digest(digestHash, xmlio.Canonical(r.doc.Root, signature)), decoded(reference, "DigestValue")):
		return errors.New("the list was changed after it was signed")
	}
	if r.Facts.Standard == smpte && (digestHash != crypto.SHA1 || signatureHash != crypto.SHA256) {
		r.Findings.Warnf("pkl-signature-method", r.doc.Line(info), "SMPTE 429-8 asks for a SHA-1 digest signed with rsa-sha256")
	}
	chain, whole := r.certificates(signature)
	signed := digest(signatureHash, xmlio.Canonical(info, nil))
	i := slices.IndexFunc(chain, func(c *x509.Certificate) bool {
		key, isRSA := c.PublicKey.(*rsa.PublicKey)
		return isRSA && rsa.VerifyPKCS1v15(key, signatureHash, signed, decoded(signature, "SignatureValue")) == nil
	})
	if i < 0 {
		return errors.New("none of the certificates in KeyInfo made it")
	}
	r.Facts.Signer = chain[i].Subject.CommonName
	if serial := xmlio.Text(signer, "X509Data", "X509IssuerSerial", "X509SerialNumber"); serial != chain[i].SerialNumber.String() {
		r.Findings.Warnf("pkl-signer", r.doc.Line(signer), "Signer names the certificate %q, but %s made the signature", serial, chain[i].SerialNumber)
	}
	if r.Now.After(chain[i].NotAfter) {
		r.Findings.Infof("pkl-certificate-expired", r.doc.Line(signature), "the signer's certificate expired on %s, which does not affect the list", chain[i].NotAfter.Format(time.DateOnly))
	}
	return checkChain(chain[i], chain, whole)
}

// certificates returns those of KeyInfo, and whether all of them could be read.
func (r *reader) certificates(signature *etree.Element) (chain []*x509.Certificate, whole bool) {
	whole = true
	for data := range xmlio.Children(xmlio.Child(signature, "KeyInfo"), "X509Data") {
		for e := range xmlio.Children(data, "X509Certificate") {
			if certificate, err := x509.ParseCertificate(decoded(e)); err != nil {
				whole = false
				r.Findings.Warnf("pkl-certificate", r.doc.Line(e), "a certificate cannot be read, so the chain is checked only up to it: %v", err)
			} else if len(chain) < maxChainLinks {
				chain = append(chain, certificate)
			}
		}
	}
	return chain, whole
}

// checkChain follows signatures up to a root. x509's Verify would refuse SHA-1
// and expired certificates, which most real chains have.
func checkChain(link *x509.Certificate, chain []*x509.Certificate, whole bool) error {
	for range maxChainLinks {
		i := slices.IndexFunc(chain, func(issuer *x509.Certificate) bool {
			return issuer.CheckSignature(link.SignatureAlgorithm, link.RawTBSCertificate, link.Signature) == nil
		})
		if i < 0 && whole {
			return fmt.Errorf("no certificate in KeyInfo issued that of %q", link.Subject.CommonName)
		}
		if i < 0 || chain[i].Equal(link) {
			return nil
		}
		link = chain[i]
	}
	return errors.New("the certificates do not lead to a root")
}
