package revise

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/identifier"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// Candidate is a stored work that a submission may be about.
type Candidate struct {
	*model.Work
	Identity model.Identity
	// Taken is set if another work of the same run has already turned out to be this one.
	Taken bool
}

// NewCandidate returns a stored work with its identity.
func NewCandidate(w *model.Work) Candidate {
	return Candidate{Work: w, Identity: w.Basis.Identity(w.UUID, w.IsMirrored())}
}

// Match returns the stored work that a submission is about, or nil if it is a new one. linked has the
// UUIDs from [LinkedUUIDs]. The first rule that applies decides, and the error is a finding that refuses the submission.
func Match(s *model.Submission, id *model.Identity, candidates []Candidate, linked []string) (*Candidate, error) {
	m := matcher{s, id, candidates}
	if found := m.first(func(c *Candidate) bool { return c.UUID == s.Claim.UUID }); found != nil {
		return found, nil
	}
	if move := s.Claim.Move; move != nil && (move.Former.Item != "" || s.Claim.Header != nil) {
		if found := m.forMove(move); found != nil || s.Claim.Given == "" {
			return found, nil
		}
	}
	if h := s.Claim.Header; h != nil {
		mirrored, own := m.byHeader(h), cmp.Or(m.first(func(c *Candidate) bool { return slices.Contains(linked, c.UUID) }), m.byFormerOAI(h))
		if mirrored != nil && mirrored.Served.Identifier == "" && mirrored.State != model.Purged { // A tombstone has no provenance, so it could not be told from a stranger's.
			return cmp.Or(own, mirrored), nil
		}
		return cmp.Or(mirrored, own), nil
	}
	if bag, ok := s.Content.(*model.Export); ok {
		return m.forExport(bag), nil
	}
	if s.Claim.Given != "" {
		if found, err := m.byGivenIdentifier(); found != nil || err != nil {
			return found, err
		}
		// The operator has named it otherwise than a work that goes by an identifier of its own, which resemblance cannot outweigh.
		if found := m.byContent(); found != nil && (found.Identity.Main == "" || slices.Contains(id.Others, found.Identity.Main)) {
			return found, nil
		}
		return nil, nil
	}
	return cmp.Or(m.byOwnLinks(linked), m.byIdentifier(), m.bySharedIdentifier(), m.byContent()), nil
}

type matcher struct {
	submission *model.Submission
	identity   *model.Identity
	candidates []Candidate
}

// first returns the first candidate that fits, a live one before a deleted one.
func (m matcher) first(fits func(*Candidate) bool) (found *Candidate) {
	for i := range m.candidates {
		if c := &m.candidates[i]; fits(c) && (found == nil || c.State == model.Live && found.State != model.Live) {
			found = c
		}
	}
	return found
}

// firstDeposit is first among the works that no source speaks for. A source's work is never overwritten by anything else.
func (m matcher) firstDeposit(fits func(*Candidate) bool) *Candidate {
	return m.first(func(c *Candidate) bool { return !c.IsMirrored() && fits(c) })
}

func (m matcher) byHeader(h *model.Header) *Candidate {
	byKey := m.first(func(c *Candidate) bool { return c.Source == h.Source && c.Key == h.Key })
	if byKey != nil && byKey.Identity.Main == m.identity.Main {
		return byKey
	}
	// A work may have moved into or out of its record's Container, so match by identifier and not by position.
	moved := m.first(func(c *Candidate) bool {
		return c.Source == h.Source && c.Origin.Identifier == h.Origin.Identifier && m.identity.Main != "" && c.Identity.Main == m.identity.Main
	})
	return cmp.Or(moved, byKey)
}

// forExport finds the work of a bag whose UUID is not known here. Resemblance is no proof: the bag's repository told them apart.
func (m matcher) forExport(bag *model.Export) *Candidate {
	byKey := m.first(func(c *Candidate) bool { return c.Source == bag.Source && c.Key == bag.Key })
	if bag.Source != "" {
		return byKey
	}
	return cmp.Or(m.byIdentifier(), m.first(func(c *Candidate) bool { return c == byKey && !conflicts(m.identity, &c.Identity) && !c.Taken }))
}

// byGivenIdentifier takes a deposit before a mirrored work, and the latter only to edit it.
func (m matcher) byGivenIdentifier() (*Candidate, error) {
	given := m.identity.Main
	isMain := func(c *Candidate) bool { return c.Identity.Main == given || c.Identity.Minted == given }
	has := func(c *Candidate) bool { return slices.Contains(c.Identity.Identifiers(), given) }
	onlyEdits := m.submission.Content == nil && len(m.submission.Request.Files) == 0
	for _, fits := range []func(*Candidate) bool{
		func(c *Candidate) bool { return !c.IsMirrored() && isMain(c) },
		func(c *Candidate) bool { return !c.IsMirrored() && has(c) },
		func(c *Candidate) bool { return onlyEdits && isMain(c) },
		func(c *Candidate) bool { return onlyEdits && has(c) },
	} {
		found := m.first(fits)
		if found == nil {
			continue
		}
		if other := m.first(func(c *Candidate) bool { return c != found && c.State == model.Live && fits(c) }); other != nil {
			return nil, finding.Errorf("no-such-work", 0, "several works have the identifier %s; name one by its UUID: %s, %s", m.submission.Claim.Given, found.UUID, other.UUID)
		}
		return found, nil
	}
	return nil, nil
}

// byOwnLinks finds the work whose UUID a row gives, or that a document links to, unless it names itself as another.
// A mirrored work is found only by a document that is Sheaf's output of it, unchanged.
func (m matcher) byOwnLinks(linked []string) *Candidate {
	doc, ok := m.submission.Content.(*model.Document)
	if !ok {
		return m.first(func(c *Candidate) bool { return slices.Contains(linked, c.UUID) })
	}
	return m.first(func(c *Candidate) bool {
		named := slices.Contains(c.Identity.Identifiers(), m.identity.Main)
		if c.IsMirrored() {
			return (named || slices.Contains(linked, c.UUID)) && isOutputOf(c.Work, doc)
		}
		isItsPage := slices.ContainsFunc(doc.Description.Values.Identifiers, func(id metadata.Identifier) bool {
			uuid, path := parseOwnLink(id.Value)
			return uuid == c.UUID && path == ""
		})
		return slices.Contains(linked, c.UUID) && (named || m.identity.Main == "" && isItsPage)
	})
}

func localIdentifiers(id *model.Identity) []string {
	return slices.DeleteFunc(slices.Clone(id.Others), func(key string) bool { return !strings.HasPrefix(key, model.LocalPrefix) })
}

func overlap(a, b []string) bool {
	return slices.ContainsFunc(a, func(key string) bool { return slices.Contains(b, key) })
}

func (m matcher) byIdentifier() *Candidate {
	own := append(m.identity.OwnIdentifiers(), m.identity.Minted)
	main := m.firstDeposit(func(c *Candidate) bool {
		return m.identity.Main != "" && slices.Contains(own, m.identity.Main) && (c.Identity.Main == m.identity.Main || c.Identity.Minted == m.identity.Main)
	})
	stated := m.firstDeposit(func(c *Candidate) bool {
		return c.Identity.Stated != "" && c.Identity.Stated == m.identity.Main && slices.Contains(own, m.identity.Main)
	})
	return cmp.Or(main, stated, m.firstDeposit(func(c *Candidate) bool {
		shared := slices.DeleteFunc(append(slices.Clone(own), m.identity.Others...), func(key string) bool {
			return !slices.Contains(c.Identity.Identifiers(), key) || !slices.Contains(own, key) && !slices.Contains(c.Identity.OwnIdentifiers(), key)
		})
		mine, theirs := identifier.Parse(m.identity.Main), identifier.Parse(c.Identity.Main)
		if mine.Scheme != theirs.Scheme || !mine.Scheme.NamesOneWork() && mine.Scheme != identifier.URI {
			return len(shared) > 0
		}
		// Each goes by an identifier of its own, and a part may list that of the whole beside it.
		// So it takes one of another scheme, and the same title.
		return m.sameTitle(c) && slices.ContainsFunc(shared, func(key string) bool { return identifier.Parse(key).Scheme != mine.Scheme })
	}))
}

// bySharedIdentifier goes by a DOI or ISBN, which a chapter may share with its book.
func (m matcher) bySharedIdentifier() *Candidate {
	fits := func(c *Candidate) bool {
		mine, theirs := len(m.identity.OwnIdentifiers()) > 0, len(c.Identity.OwnIdentifiers()) > 0
		if mine && theirs || mine != theirs && !m.sameTitle(c) {
			return false
		}
		// An identifier that was minted here is a weaker sign than a source's, so it takes other files as well as another title.
		otherFiles := !m.anyMarks(c, func(a, b model.Marks) bool {
			return a.Files == "" || b.Files == "" || a.Files == b.Files || a.FileNames == b.FileNames
		})
		if c.Identity.Minted != "" && !m.sameTitle(c) && otherFiles {
			return false
		}
		dois, theirDOIs := m.identity.WithScheme(identifier.DOI), c.Identity.WithScheme(identifier.DOI)
		if len(dois) > 0 && len(theirDOIs) > 0 {
			// A work has one DOI, so one that also lists its book's is told from the book by the other.
			sameDOIs := len(dois) == len(theirDOIs) && !slices.ContainsFunc(dois, func(doi string) bool { return !slices.Contains(theirDOIs, doi) })
			return sameDOIs || dois[0] == theirDOIs[0] && m.sameTitle(c)
		}
		// All the chapters of a book may have only its ISBN, so that needs a second sign.
		isbns := m.identity.WithScheme(identifier.ISBN)
		sameCreators := m.anyMarks(c, func(a, b model.Marks) bool { return a.Creators == b.Creators })
		return overlap(isbns, c.Identity.Identifiers()) && (m.sameTitle(c) || sameCreators && !c.Taken && !overlap(isbns, m.submission.Claim.Common) && m.isOnlyOneWith(isbns))
	}
	return cmp.Or(m.firstDeposit(func(c *Candidate) bool { return m.sameTitle(c) && fits(c) }), m.firstDeposit(fits))
}

func (m matcher) isOnlyOneWith(keys []string) bool {
	count := 0
	for _, c := range m.candidates {
		if !c.IsMirrored() && overlap(keys, c.Identity.Identifiers()) {
			count++
		}
	}
	return count == 1
}

func (m matcher) anyMarks(c *Candidate, agree func(mine, theirs model.Marks) bool) bool {
	return slices.ContainsFunc(m.identity.Marks, func(mine model.Marks) bool {
		return slices.ContainsFunc(c.Identity.Marks, func(theirs model.Marks) bool { return agree(mine, theirs) })
	})
}

// sameTitle also holds for a submission that gives no title, which then cannot differ.
func (m matcher) sameTitle(c *Candidate) bool {
	_, isRow := m.submission.Content.(*model.Row)
	untitled := isRow && !slices.ContainsFunc(m.identity.Marks, func(marks model.Marks) bool { return marks.Title != "" })
	return untitled || m.anyMarks(c, func(a, b model.Marks) bool { return a.Title == b.Title && a.Title != "" })
}

// conflicts reports whether two works have identifiers of one kind, and none of that kind in common.
func conflicts(a, b *model.Identity) bool {
	differ := func(mine, theirs []string) bool { return len(mine) > 0 && len(theirs) > 0 && !overlap(mine, theirs) }
	dois, theirDOIs := a.WithScheme(identifier.DOI), b.WithScheme(identifier.DOI)
	isMinted := b.Minted != "" && slices.ContainsFunc(a.Identifiers(), func(key string) bool { return mintedSyntax.MatchString(key) && key != b.Minted })
	return differ(a.OwnIdentifiers(), b.OwnIdentifiers()) || differ(dois[:min(1, len(dois))], theirDOIs[:min(1, len(theirDOIs))]) || isMinted ||
		differ(a.WithScheme(identifier.ISBN), b.WithScheme(identifier.ISBN)) || differ(a.WithScheme(identifier.URI), b.WithScheme(identifier.URI)) ||
		differ(localIdentifiers(a), localIdentifiers(b)) ||
		a.Main != "" && b.Main != "" && a.Main != b.Main && identifier.Parse(a.Main).Scheme == identifier.Parse(b.Main).Scheme
}

var mintedSyntax = regexp.MustCompile(`^urn:(uuid:|nbn:.*-)[0-9a-f]{8}-[0-9a-f]{4}-7[0-9a-f]{3}-[0-9a-f]{4}-[0-9a-f]{12}$`)

// byContent is for a submission with no identifier that is known. It tries the strongest proof first.
func (m matcher) byContent() *Candidate {
	doc, _ := m.submission.Content.(*model.Document)
	citation := func(a, b model.Marks) bool {
		return a.Title != "" && a.Title == b.Title && a.Creators == b.Creators && a.Date == b.Date
	}
	sameFiles := func(a, b model.Marks) bool { return a.Files != "" && a.Files == b.Files }
	by := func(agree func(a, b model.Marks) bool) func(*Candidate) bool {
		// Packages with other manifests or other media are other packages, whatever they are called.
		return func(c *Candidate) bool {
			return !c.Taken && (m.identity.Package == "" || c.Identity.Package == "") && m.anyMarks(c, agree)
		}
	}
	// What fits two stored works is no proof of either.
	byOnlyOne := func(agree func(a, b model.Marks) bool) func(*Candidate) bool {
		return func(c *Candidate) bool {
			return by(agree)(c) && m.firstDeposit(func(other *Candidate) bool {
				return other != c && other.State == model.Live && m.anyMarks(other, agree)
			}) == nil
		}
	}
	for _, proves := range []func(*Candidate) bool{
		func(c *Candidate) bool {
			return m.identity.Fingerprint != "" && c.Identity.Fingerprint == m.identity.Fingerprint
		},
		func(c *Candidate) bool { return c.State == model.Purged && c.Key == m.submission.Claim.Format5Key },
		func(c *Candidate) bool {
			return m.identity.Package != "" && c.Identity.Package == m.identity.Package && !contradicts(c.Basis.Statement.Assets, doc.Assets)
		},
		func(c *Candidate) bool {
			return (!c.Taken || doc == nil) && (m.identity.Package == "" || c.Identity.Package == "") && m.anyMarks(c, func(a, b model.Marks) bool { return citation(a, b) && a.Files == b.Files })
		},
		by(func(a, b model.Marks) bool { return citation(a, b) && a.FileNames == b.FileNames }),
		by(func(a, b model.Marks) bool { return sameFiles(a, b) && a.Title != "" && a.Title == b.Title }),
		byOnlyOne(func(a, b model.Marks) bool {
			return sameFiles(a, b) && a.Creators != "" && a.Date != "" && a.Creators == b.Creators && a.Date == b.Date && !slices.Contains(m.submission.Claim.Common, a.Files)
		}),
		// A row may gain its first file, or come from a sheet that has no column for files.
		byOnlyOne(func(a, b model.Marks) bool {
			return citation(a, b) && a.Creators+a.Date != "" && (a.Files == "" || b.Files == "") && !slices.Contains(m.submission.Claim.Common, a.Title)
		}),
	} {
		if found := m.firstDeposit(func(c *Candidate) bool { return proves(c) && !conflicts(m.identity, &c.Identity) }); found != nil {
			return found
		}
	}
	return nil
}
