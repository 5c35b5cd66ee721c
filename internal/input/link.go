package input

import (
	"cmp"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/base/mediatype"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// FileOf returns a file as a record describes it, with what the record states of who may read it.
func (r *Reading) FileOf(link metadata.Link) model.File {
	f := model.File{
		URL: link.URL, Name: xmlio.OneLine(link.Name), Description: link.Description, Version: link.Version, Licence: link.Licence, Size: link.Size,
		MediaType: mediatype.OfLink(link.MediaType, link.Name, link.URL), Stated: r.termsOf(link), Former: model.FormerFile{Number: link.Number},
	}
	switch algorithm, hash := link.Checksum.Split(); algorithm {
	case "sha256":
		f.SHA256 = hash
	case "md5":
		f.MD5 = hash
	default:
		f.OtherChecksum = link.Checksum
	}
	return f
}

// termsOf returns what a record says of who may read one of its files.
func (r *Reading) termsOf(link metadata.Link) (terms didl.Terms) {
	level, isLevel := didl.ParseAccess(link.Access)
	until, unreadable := dates.ParseDay(link.EmbargoEnd)
	terms = didl.Terms{Level: level, Until: until}
	if metadata.IsEmbargoTerm(link.Access) {
		terms.Level, isLevel = didl.Open, true
	}
	name := cmp.Or(link.Name, link.URL)
	switch {
	case link.Access != "" && !isLevel:
		r.Findings.Warnf("unknown-access", r.Line, "the access value %q of %s is not understood, so the file is closed; give --access", link.Access, name)
		terms.Doubt = didl.UnknownLevel
	case link.EmbargoEnd != "" && unreadable != nil:
		r.Findings.Warnf("unknown-access", r.Line, "the embargo's end %q of %s is not understood, so the file is closed; give --embargo", link.EmbargoEnd, name)
		terms.Doubt = didl.UnknownEnd
	case metadata.IsEmbargoTerm(link.Access) && until.IsZero():
		r.Findings.Warnf("embargo-without-date", r.Line, "the embargo of %s has no end, so the file is closed; give --embargo", name)
		terms.Doubt = didl.UnknownEnd
	case level == didl.Closed && !until.IsZero():
		terms.Doubt = didl.ClosedOrEmbargoed
	}
	return terms
}
