package store

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"sheaf/internal/base/identifier"
	"sheaf/internal/model"
)

// ByKey returns the work that a source knows by key, or nil.
func (tx *Tx) ByKey(source, key string) (*Record, error) {
	return tx.q.byKey(tx.ctx, source, key)
}

// ByKey is [Tx.ByKey] outside a write.
func (s *Store) ByKey(ctx context.Context, source, key string) (*Record, error) {
	return s.read().byKey(ctx, source, key)
}

func (q session) byKey(ctx context.Context, source, key string) (*Record, error) {
	r, err := q.record(ctx, `SELECT record FROM works WHERE source = ? AND source_key = ?`, source, indexKey(key))
	if errors.Is(err, ErrNotFound) {
		return nil, nil
	}
	return r, err
}

// Under returns the works of a source whose key is the given one, alone or with a space and more.
func (tx *Tx) Under(source, key string) ([]*Record, error) {
	key = indexKey(key)
	return tx.q.records(tx.ctx, `SELECT record FROM works WHERE source = ? AND source_key >= ? AND source_key < ?`, source, key, key+"!")
}

// ByIdentifier returns the works that have a persistent identifier in any spelling, oldest first.
func (tx *Tx) ByIdentifier(id string) ([]*Record, error) { return tx.q.byIdentifier(tx.ctx, id) }

// ByIdentifier returns the works that have a persistent identifier in any spelling, oldest
// first. If none has it as its persistent one, it returns those that have it among their others.
func (s *Store) ByIdentifier(ctx context.Context, id string) ([]*Record, error) {
	return s.read().byAnyIdentifier(ctx, id)
}

func (q session) byIdentifier(ctx context.Context, id string) ([]*Record, error) {
	key := identifier.Key(id)
	if key == "" {
		return nil, nil
	}
	return q.records(ctx, `SELECT record FROM works WHERE identifier = ? ORDER BY id LIMIT 100`, indexKey(key))
}

// Get returns the work with a UUID, or ErrNotFound.
func (s *Store) Get(ctx context.Context, uuid string) (*Record, error) {
	return s.read().byUUID(ctx, uuid)
}

func (q session) byUUID(ctx context.Context, uuid string) (*Record, error) {
	return q.record(ctx, `SELECT record FROM works WHERE uuid = ?`, storable(strings.ToLower(uuid)))
}

// Find returns the work that id names: its UUID, its OAI identifier, or any
// identifier that only one work has. An identifier that was minted
// for a work, or that a deposit is known by, goes on naming it when it has another.
func (s *Store) Find(ctx context.Context, id string) (*Record, error) {
	info, err := s.Info(ctx)
	if err != nil {
		return nil, err
	}
	return s.read().find(ctx, info, id)
}

// ByUUID returns the work with one of Sheaf's own UUIDs, or ErrNotFound. Unlike Find, it does not look among the works' identifiers.
func (tx *Tx) ByUUID(uuid string) (*Record, error) { return tx.q.byUUID(tx.ctx, uuid) }

// Find is [Store.Find] inside a write.
func (tx *Tx) Find(id string) (*Record, error) { return tx.q.find(tx.ctx, tx.info, id) }

var minted = regexp.MustCompile(`^urn:(?:uuid:|nbn:.*-)([0-9a-f-]{36})$`)

// byAnyIdentifier returns the works that an identifier names, by the first way that finds any.
func (q session) byAnyIdentifier(ctx context.Context, id string) ([]*Record, error) {
	parsed := identifier.Parse(id)
	key := parsed.Key()
	all, err := q.byIdentifier(ctx, id)
	if err != nil || len(all) > 0 || key == "" {
		return all, err
	}
	if all, err = q.byNames(ctx, []string{key}, nil); err != nil || len(all) > 0 {
		return all, err
	}
	all, err = q.records(ctx, `SELECT record FROM works WHERE uuid = ? OR source = '' AND source_key = ?`, indexKey(minted.ReplaceAllString(key, "$1")), indexKey(key))
	if err != nil || len(all) > 0 || parsed.Scheme != identifier.NBN {
		return all, err
	}
	// A URN:NBN that was typed in another case.
	lower := strings.ToLower(key)
	if all, err = q.byIdentifier(ctx, lower); err != nil {
		return nil, err
	}
	others, err := q.byNames(ctx, []string{lower, model.CaselessKey(key)}, nil)
	return append(all, others...), err
}

var beforeUUIDInPage = regexp.MustCompile(`^https?://.*/works/`)

func (q session) find(ctx context.Context, info Info, id string) (*Record, error) {
	id = strings.TrimSpace(id)
	if r, err := q.byUUID(ctx, strings.TrimPrefix(beforeUUIDInPage.ReplaceAllString(id, ""), info.OAIIdentifier(""))); !errors.Is(err, ErrNotFound) {
		return r, err
	}
	if r, err := q.byFormerOAI(ctx, id); !errors.Is(err, ErrNotFound) {
		return r, err
	}
	all, err := q.byAnyIdentifier(ctx, id)
	if err != nil {
		return nil, err
	}
	var live []string
	var found *Record
	for _, r := range all {
		if r.State == Live {
			live = append(live, r.UUID)
		}
		if found == nil || r.State == Live {
			found = r
		}
	}
	switch {
	case found == nil:
		return nil, fmt.Errorf("work %s: %w", id, ErrNotFound)
	case len(live) > 1:
		return nil, fmt.Errorf("%s: %w; name one by its UUID: %s", id, ErrAmbiguous, strings.Join(live, ", "))
	}
	return found, nil
}

// indexKey keeps an absurdly long key out of the indexes.
func indexKey(key string) string {
	if len(key) <= 512 {
		return storable(key)
	}
	return hashedName(key)
}

// storable returns text as every database accepts it: valid UTF-8 with no NUL.
func storable(text string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(text, "\uFFFD"), "\x00", "\uFFFD")
}

func hashedName(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:])
}
