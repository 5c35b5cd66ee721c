package store

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"strings"
	"time"
)

// Scope is what a token allows.
type Scope string

// ScopeRead opens files that are not public. ScopeWrite also deposits and deletes.
const (
	ScopeRead  Scope = "read"
	ScopeWrite Scope = "write"
)

// Token describes an access token. Its secret is never stored.
type Token struct {
	ID      string    `json:"id"`
	Scope   Scope     `json:"scope"`
	Name    string    `json:"name"`
	Created time.Time `json:"created"`
}

// Allows reports whether the token is good for a scope.
func (t Token) Allows(scope Scope) bool { return t.Scope == scope || t.Scope == ScopeWrite }

// CreateToken makes a token, and returns the secret for the only time.
func (s *Store) CreateToken(ctx context.Context, scope Scope, name string) (token Token, secret string, err error) {
	token = Token{ID: strings.ToLower(rand.Text()[:8]), Scope: scope, Name: storable(name)}
	secret = "sheaf_" + token.ID + "_" + rand.Text()
	err = s.Update(ctx, func(tx *Tx) error {
		token.Created = tx.now
		return tx.q.exec(ctx, `INSERT INTO tokens VALUES (?, ?, ?, ?, ?)`, token.ID, hashedName(secret), string(scope), token.Name, tx.now.Unix())
	})
	return token, secret, err
}

func (q session) tokens(ctx context.Context, where string, args ...any) ([]Token, error) {
	return collect(ctx, q, func(t *Token) []any { return []any{&t.ID, &t.Scope, &t.Name, (*unixTime)(&t.Created)} },
		`SELECT id, scope, name, created FROM tokens `+where+` ORDER BY created, id`, args...)
}

// Tokens lists the tokens, oldest first.
func (s *Store) Tokens(ctx context.Context) ([]Token, error) { return s.read().tokens(ctx, "") }

// Authenticate returns the token that has a secret, or ErrNotFound.
func (s *Store) Authenticate(ctx context.Context, secret string) (Token, error) {
	tokens, err := s.read().tokens(ctx, `WHERE sha256 = ?`, hashedName(secret))
	if err != nil || len(tokens) == 0 {
		return Token{}, cmp.Or(err, ErrNotFound)
	}
	return tokens[0], nil
}

// RevokeToken removes the token with an ID or a secret.
func (s *Store) RevokeToken(ctx context.Context, idOrSecret string) (revoked Token, err error) {
	err = s.Update(ctx, func(tx *Tx) error {
		tokens, err := tx.q.tokens(ctx, `WHERE id = ? OR sha256 = ?`, storable(idOrSecret), hashedName(idOrSecret))
		if err != nil || len(tokens) == 0 {
			return cmp.Or(err, fmt.Errorf("the token: %w", ErrNotFound))
		}
		revoked = tokens[0]
		return tx.q.exec(ctx, `DELETE FROM tokens WHERE id = ?`, revoked.ID)
	})
	return revoked, err
}
