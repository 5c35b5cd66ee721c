package mirror

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"sheaf/didl"
	"sheaf/internal/base/fetch"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/xmlio"
	"sheaf/oaipmh"
	"sheaf/store"
)

// format is a metadata format as sources offer it: under a customary prefix, or by its namespace under one of their own.
type format struct {
	prefixes  string
	namespace string // or its start
	use       formatUse
}

// formatUse says when a harvest takes a format of its own accord.
type formatUse int

const (
	always   formatUse = iota
	forFiles           // it names files, which oai_dc does not
	lastly             // when the source has no oai_dc
)

const dublinCore = "oai_dc"

// formats has the richest first.
var formats = []format{
	{"nl_didl", "", always},
	{"xoai", "http://www.lyncode.com/xoai", forFiles}, // DSpace's didl has neither a file's checksum nor who may read it.
	{"didl", didl.Namespace, always},
	{"mets", "http://www.loc.gov/METS", forFiles},
	{"oai_openaire", "http://namespace.openaire.eu/schema/oaire", forFiles},
	{"xMetaDissPlus", "http://www.d-nb.de/standards/xmetadissplus", forFiles},
	{"rioxx rioxx2", "http://www.rioxx.net/schema/", forFiles},
	{"ore oai_ore", "", forFiles},
	{"marcxml marc21 marc", "http://www.loc.gov/MARC21/slim", forFiles},
	{"edm", "http://www.europeana.eu/schemas/edm", forFiles},
	{"lido oai_lido", "http://www.lido-schema.org", forFiles},
	{"jats nlm pmc_fm", "", forFiles},
	{"ead oai_ead", "urn:isbn:1-931666-22-9", forFiles},
	{"mods", xmlio.MODS, always},
	{dublinCore, xmlio.OAIDC, always},
	{"oai_datacite datacite", "http://datacite.org/schema/kernel", lastly},
	{"dim", "http://www.dspace.org/xmlns/dspace/dim", lastly},
	{"arXiv", "http://arxiv.org/OAI/arXiv/", lastly},
}

// among returns the prefix that the format has among some, or "".
func (f format) among(offered []oaipmh.Format) string {
	for prefix := range strings.FieldsSeq(f.prefixes) {
		if i := slices.IndexFunc(offered, func(o oaipmh.Format) bool { return strings.EqualFold(o.Prefix, prefix) }); i >= 0 {
			return offered[i].Prefix
		}
	}
	// A source may give the namespace of Dublin Core or DIDL to a format that another line names.
	isNamed := func(prefix string) bool {
		return slices.ContainsFunc(formats, func(other format) bool { return slices.Contains(strings.Fields(other.prefixes), prefix) })
	}
	for _, o := range offered {
		if f.namespace != "" && strings.HasPrefix(o.Namespace, f.namespace) && !isNamed(o.Prefix) {
			return o.Prefix
		}
	}
	return ""
}

// candidate is a format to try.
type candidate struct {
	prefix string
	format
}

// candidates returns the formats to try, the richest first. A format that earlier runs took stays among
// them, so that a run without --files, or a source that fails to list its formats, changes no work's format.
func (m *run) candidates() (wanted []candidate, err error) {
	offered, unlisted := m.impatient().Formats(m.ctx)
	if unlisted != nil && m.ctx.Err() == nil {
		m.warnf("its formats cannot be listed: %v", unlisted)
	}
	inUse, err := m.prefixesInUse()
	for _, prefix := range inUse {
		offered = append(offered, oaipmh.Format{Prefix: prefix})
	}
	var others []candidate
	for _, f := range formats {
		switch prefix := f.among(offered); {
		case f.prefixes == dublinCore:
			wanted = append(wanted, candidate{cmp.Or(prefix, dublinCore), f}) // Every source has to offer it, listed or not.
			if prefix != "" {
				return wanted, err
			}
		case prefix == "", m.isSheaf && prefix != "didl" && !slices.Contains(inUse, prefix): // A Sheaf's didl says all that it knows.
		case f.use == always || f.use == forFiles && (m.Files || slices.Contains(inUse, prefix)):
			wanted = append(wanted, candidate{prefix, f})
		default:
			others = append(others, candidate{prefix, f})
		}
	}
	return append(wanted, others...), err
}

// prefixesInUse returns the formats of the lists that hold records of the set that this run asks for.
func (m *run) prefixesInUse() (prefixes []string, err error) {
	for _, p := range m.listsOfTheSet() {
		if holds, err := m.store.HoldsRecords(m.ctx, p); err != nil {
			return nil, err
		} else if holds {
			prefixes = append(prefixes, NameOf(p).Prefix)
		}
	}
	return prefixes, nil
}

func (m *run) listsOfTheSet() []store.Position {
	return slices.DeleteFunc(slices.Clone(m.known), func(p store.Position) bool { return NameOf(p).Set != m.Set })
}

// whyUnusable says why a list that has had its turn gives nothing, so that the next format has to be tried. It is empty for a usable list.
func (l *list) whyUnusable(isNew bool) (string, error) {
	holds, err := l.store.HoldsRecords(l.ctx, l.position)
	switch {
	case err != nil:
		return "", err
	case l.isNotOffered():
		return "is not offered", nil
	case l.whole != nil && l.whole.kind == complete && l.whole.tally.Seen == 0:
		return "is empty", nil
	case holds:
		return "", nil
	case l.failure == nil && (isNew || l.records == 0):
		return "is empty", nil
	case l.failure != nil && isTurnedDown(l.failure, l.name.Prefix == l.Prefix):
		return fmt.Sprintf("fails (%v)", l.failure), nil
	}
	return "", nil
}

func (l *list) isNotOffered() bool {
	return errors.Is(l.failure, oaipmh.ErrCannotDisseminateFormat) && l.records == 0
}

// isTurnedDown reports whether an error may be about the format, as opposed to the source being away, busy or closed to us.
// The operator's own choice of format gives way only to a clear answer.
func isTurnedDown(err error, chosen bool) bool {
	if chosen {
		return errors.Is(err, oaipmh.ErrBadArgument)
	}
	if status, ok := errors.AsType[*fetch.StatusError](err); ok {
		return slices.Contains([]int{http.StatusBadRequest, http.StatusNotFound, http.StatusUnprocessableEntity, http.StatusInternalServerError, http.StatusNotImplemented}, status.Code)
	}
	_, isCondition := errors.AsType[*oaipmh.Error](err)
	_, isUnreadable := errors.AsType[finding.Finding](err)
	return isCondition || isUnreadable
}
