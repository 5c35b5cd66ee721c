package revise

import (
	"slices"
	"time"

	"sheaf/didl"
	"sheaf/internal/guideline"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// A source's document may say just what is served. It is told from Sheaf's own by what only Sheaf adds.

// MayBeOwnOutput reports whether a submission has a mark of what Sheaf serves for a work. linked is from [LinkedUUIDs].
func MayBeOwnOutput(s *model.Submission, w *model.Work, linked []string) bool {
	doc, isDocument := s.Content.(*model.Document)
	if isLinked := slices.Contains(linked, w.UUID); isLinked || !isDocument || s.Claim.Header != nil {
		return isLinked
	}
	return isDerivedMODS(doc) || model.IsMinted(doc.NBN, w.UUID)
}

// hasAddedNBN reports whether a document has the work's minted URN:NBN, although its source has not taken that over.
func hasAddedNBN(w *model.Work, doc *model.Document) bool {
	nbn := w.Served.NBN
	return model.IsMinted(nbn, w.UUID) && doc.Description.Values.HasIdentifier(nbn) && !w.Basis.Statement.Description.HasIdentifier(nbn)
}

// isDerivedMODS reports whether a document is a MODS record alone, as Sheaf writes them. That has no links to know it by.
func isDerivedMODS(doc *model.Document) bool {
	return doc.Scope == model.DescriptionOnly && slices.ContainsFunc(doc.Records, func(r metadata.Record) bool { return !r.Derived && metadata.LooksDerived(r.XML) })
}

func lacksDublinCore(records []metadata.Record) bool { return len(records) > 0 && records[0].Derived }

// output is one version of a work, to compare a document with.
type output struct {
	*model.Work
	standing guideline.Work
}

func outputOf(w *model.Work) output {
	return output{w, guideline.Work{UUID: w.UUID, Served: &w.Served, Facts: new(FactsOf(&w.Served, &w.Basis)), At: w.Saved}}
}

// isOutputOf reports whether a document is a version in one of the formats that it is served in, also by signs that a source could give too.
func isOutputOf(w *model.Work, doc *model.Document) bool {
	o := outputOf(w)
	return o.isSurely(doc) || o.isUnmarkedDIDL(doc) || isPlainServedFormat(doc) && o.hasLeftSignsIn(doc) && o.saysAll(doc)
}

func isPlainServedFormat(doc *model.Document) bool {
	return doc.Scope != model.WholeWork && slices.ContainsFunc(metadata.Own(doc.Records), metadata.Record.IsServedFormat)
}

// isSurely reports whether a document is the version's output, and has a mark that only Sheaf gives.
func (o output) isSurely(doc *model.Document) bool {
	switch {
	case doc.Scope == model.WholeWork:
		return o.isDIDL(doc) && o.hasRecords(doc)
	case len(doc.Records) > described && doc.Records[0].Derived && doc.Records[1].Derived:
		return o.isPublication(doc)
	case o.isMODSWithAdditions(doc):
		return true
	case isDerivedMODS(doc) && !hasOwnMODS(&o.Basis), lacksDublinCore(doc.Records) && o.hasEditedMODS():
		return o.hasExactly(metadata.Own(doc.Records))
	}
	return slices.ContainsFunc(metadata.Values(doc.Description.Values.Identifiers), o.isOwnLink) && o.saysAll(doc)
}

func (o output) saysAll(doc *model.Document) bool {
	return o.hasRights(rightsOf(&doc.Description.Values)) && o.hasRecords(doc)
}

func (o output) isOwnLink(address string) bool {
	uuid, _ := parseOwnLink(address)
	return uuid == o.UUID
}

func (o output) isDIDL(doc *model.Document) bool {
	served := &o.Served
	isMarked := o.isOwnLink(doc.StartPage) || model.IsMinted(doc.NBN, o.UUID) || slices.ContainsFunc(doc.Files, func(f model.File) bool { return o.isOwnLink(f.URL) })
	// A new public address or an upgrade moves the date of a version, and an earlier release served no landing and no remarks.
	isEarlier := isMarked && doc.Modified.Before(served.Modified)
	isCurrent := doc.Modified.Equal(served.Modified) && (isMarked || !served.Modified.Equal(o.Basis.Statement.Modified))
	return (isEarlier || isCurrent) && o.hasParts(doc, isEarlier)
}

// isUnmarkedDIDL reports whether a document has the version's date and all that didl or nl_didl serves, and is not what its source sent.
// A work whose page and files lie elsewhere has no link of Sheaf's to know it by.
func (o output) isUnmarkedDIDL(doc *model.Document) bool {
	if doc.Scope != model.WholeWork || !doc.Modified.Equal(o.Served.Modified) || doc.Identifier != o.Served.Identifier || !o.hasParts(doc, false) {
		return false
	}
	own, stated := metadata.Own(doc.Records), &o.Basis.Statement
	// A source's own MODS alone may be that source, which has withdrawn its other records.
	isNL := len(own) == 1 && own[0].IsMODS() && (!hasOwnMODS(&o.Basis) || len(metadata.Own(stated.Records)) == 1)
	hasAllRecords := isNL || len(own) == len(o.Served.Metadata)
	hasStatedRemarks := slices.EqualFunc(doc.Files, stated.Files, func(a, b model.File) bool { return a.Remarks == b.Remarks })
	return hasAllRecords && o.hasRecords(doc) && (!hasStatedRemarks || !sameRecords(doc.Records, stated.Records))
}

// hasParts reports whether a document has the version's start page and files.
func (o output) hasParts(doc *model.Document, isEarlier bool) bool {
	served := &o.Served
	samePage := doc.StartPage == served.StartPage || served.StartPage == "" && o.isOwnLink(doc.StartPage)
	return samePage && (doc.Landing == served.Landing || isEarlier && doc.Landing == didl.Landing{}) &&
		slices.EqualFunc(doc.Files, served.Files, func(f model.File, served didl.File) bool {
			hasRemarks := f.Remarks == served.RemarksAt(time.Time{}) || f.Remarks == served.RemarksAt(served.Available)
			return isServedFile(f, served) && (hasRemarks || isEarlier && f.Remarks == "")
		})
}

func isServedFile(f model.File, served didl.File) bool {
	_, path := parseOwnLink(f.URL)
	sameFile := f.SHA256 == served.SHA256 && (f.SHA256 != "" || f.URL == served.URL || path != "" && path == served.Path)
	sameFile = sameFile && (f.MediaType == served.MediaType || served.MediaType == "")
	if f.Stated.Doubt == didl.ClosedOrEmbargoed {
		f.Stated = didl.Terms{Level: didl.Open, Until: f.Stated.Until}
	}
	// DIDL:NL has no place for an embargo after which the file is still not open.
	hidesEmbargo := f.Stated.Until.IsZero() && f.Stated.Level != didl.Open && served.Access != didl.Open && !served.Available.IsZero()
	return sameFile && f.Identifier == served.Identifier && f.Name == served.Name && f.Description == served.Description && f.Version == served.Version &&
		f.Licence == served.Licence && (hidesEmbargo || f.Stated == didl.Terms{Level: served.Access, Until: served.Available})
}

// isPublication reports whether a document is the version as OpenAIRE or DataCite gets it. Both always name Sheaf's page.
func (o output) isPublication(doc *model.Document) bool {
	identifiers, d := metadata.Values(doc.Description.Values.Identifiers), o.Basis.Description()
	page := slices.IndexFunc(identifiers, o.isOwnLink)
	return page >= 0 && o.atAnyTime(func(standing guideline.Work) bool {
		return standing.Publication(&d, identifiers[page]).IsWrittenAs(doc.Records[described])
	})
}

// isMODSWithAdditions reports whether a document is the version's MODS with what only the format mods adds to it.
func (o output) isMODSWithAdditions(doc *model.Document) bool {
	own := metadata.Own(doc.Records)
	return len(own) == 1 && own[0].IsMODS() && o.atAnyTime(func(standing guideline.Work) bool {
		served := metadata.Record{Namespace: own[0].Namespace, XML: string(standing.AppendMODS(nil))}
		isStored := slices.ContainsFunc(o.Served.Metadata, func(m didl.Metadata) bool { return m.XML == served.XML })
		return !isStored && metadata.IsServedAs(served, own[0], nil)
	})
}

// atAnyTime reports whether something holds of the version as it was saved, or after one of its embargoes.
func (o output) atAnyTime(holds func(guideline.Work) bool) bool {
	const maxEmbargoes = 10
	standing := o.standing
	for range maxEmbargoes {
		if holds(standing) {
			return true
		}
		if standing.At = standing.NextChange(); standing.At.IsZero() {
			break
		}
	}
	return false
}

// hasEditedMODS reports whether an edit shows in a source's MODS. That has no links of Sheaf's, so it is known only by this.
func (o output) hasEditedMODS() bool {
	stated := o.Basis.Statement.Records
	i := slices.IndexFunc(stated, metadata.Record.IsMODS)
	return len(o.Basis.Edits.Fields) > 0 && i >= 0 && recordsOf(&o.Basis, new(o.Basis.Description()))[1].XML != stated[i].XML
}

// hasLeftSignsIn reports whether a plain record has what Sheaf adds to the work's own: the start page, a minted URN:NBN or the leading values.
func (o output) hasLeftSignsIn(doc *model.Document) bool {
	// A source that sent no Dublin Core names the page itself.
	hasPage := slices.Contains(metadata.Values(doc.Description.Values.Identifiers), o.Served.StartPage)
	if lacksDublinCore(doc.Records) {
		return hasPage && !lacksDublinCore(o.Basis.Statement.Records) || isDerivedMODS(doc) && !hasOwnMODS(&o.Basis)
	}
	leading, given := o.standing.Facts.Leading, metadata.ParseDC(doc.Records[0].XML)
	return hasPage || hasAddedNBN(o.Work, doc) ||
		len(o.Served.Files) == 0 && len(leading) > 0 && !slices.ContainsFunc(leading, func(v metadata.Value) bool { return !slices.Contains(given, v) })
}

// hasRights reports whether rights are the work's own, or the term that oai_dc gives for it or for one of its files.
func (o output) hasRights(rights didl.Terms) bool {
	isServed := func(standing guideline.Work) bool {
		access := standing.Access()
		served := metadata.Description{Rights: []metadata.Text{{Text: metadata.Semantics + access.Term()}}, EmbargoEnd: access.Day()}
		return access.Level != "" && rights == rightsOf(&served)
	}
	if rights == silence || o.atAnyTime(isServed) {
		return true
	}
	if len(o.Served.Files) == 0 {
		return rights == rightsOf(new(o.Basis.Description())) || rights == o.Basis.Access.Rights
	}
	return slices.ContainsFunc(o.Served.Files, func(f didl.File) bool {
		return f.Access == rights.Level && rights.Doubt == "" && (rights.Until.IsZero() || rights.Until.Equal(f.Available.Truncate(24*time.Hour)))
	})
}

// hasExactly reports whether the version is served with each of some MODS records, element for element.
func (o output) hasExactly(records []metadata.Record) bool {
	return len(records) > 0 && !slices.ContainsFunc(records, func(record metadata.Record) bool {
		return !record.IsMODS() || !slices.ContainsFunc(o.Served.Metadata, func(m didl.Metadata) bool {
			return metadata.IsServedAs(metadata.Record{Namespace: m.Namespace, XML: m.XML}, record, nil)
		})
	})
}

// hasRecords reports whether the version is served with each of a document's own records.
func (o output) hasRecords(doc *model.Document) bool {
	served, mediaTypes := &o.Served, o.standing.MediaTypes()
	isAdded := func(v metadata.Value) bool {
		isSurrounding := o.isOwnLink(v.Text) || slices.Contains([]string{served.StartPage, served.Identifier, served.NBN}, v.Text)
		return v.Element == metadata.DCIdentifier && isSurrounding || v.Element == metadata.DCFormat && slices.Contains(mediaTypes, v.Text) ||
			slices.Contains(o.standing.Facts.Leading, metadata.Value{Element: v.Element, Text: v.Text})
	}
	return !slices.ContainsFunc(metadata.Own(doc.Records), func(record metadata.Record) bool {
		return !slices.ContainsFunc(served.Metadata, func(m didl.Metadata) bool {
			return (record.Remarks == string(m.Remarks) || record.Remarks == "") &&
				metadata.IsServedAs(metadata.Record{Namespace: m.Namespace, XML: m.XML, URL: m.URL, Derived: !hasOwnMODS(&o.Basis)}, record, isAdded)
		})
	})
}
