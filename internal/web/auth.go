package web

import (
	"errors"
	"io"
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"sheaf/store"
)

// authorize returns an error unless the request has a token for scope: as a
// bearer token, or as the password for harvesters that know only Basic.
func (s *Server) authorize(c echo.Context, scope store.Scope, refusal string) error {
	_, secret, basic := c.Request().BasicAuth()
	if scheme, rest, _ := strings.Cut(c.Request().Header.Get("Authorization"), " "); !basic && strings.EqualFold(scheme, "Bearer") {
		secret = strings.TrimSpace(rest)
	}
	token, err := s.store.Authenticate(c.Request().Context(), secret)
	switch {
	case errors.Is(err, store.ErrNotFound):
		s.challenge(c)
		return echo.NewHTTPError(http.StatusUnauthorized, refusal)
	case err == nil && !token.Allows(scope):
		return echo.NewHTTPError(http.StatusForbidden, "This token can only read. Ask for one with the scope write.")
	}
	c.Response().Header().Set("Cache-Control", "private, no-store")
	c.Set(tokenKey, token)
	return err
}

// challenge tells a client how to log in. Java, Wget and others send a password only when they are asked for one.
func (s *Server) challenge(c echo.Context) {
	request, header := c.Request(), c.Response().Header()
	// A browser would ask its reader, who has no password. Basic comes first, because some clients read only one challenge.
	if !isBrowser(request) {
		header.Add("WWW-Authenticate", `Basic realm="Sheaf"`)
	}
	header.Add("WWW-Authenticate", `Bearer realm="Sheaf"`)
	// Such a client may send its whole body before it reads the answer, and would see only a broken connection.
	if request.Header.Get("Authorization") == "" && request.Header.Get("Expect") == "" && request.ContentLength <= s.config.MaxUpload {
		_, _ = io.CopyN(io.Discard, request.Body, s.config.MaxUpload) // The answer is the same however the body ends.
	}
}

const tokenKey = "token"

// tokenOf returns the token that a request was authorized with.
func tokenOf(c echo.Context) store.Token {
	token, _ := c.Get(tokenKey).(store.Token)
	return token
}

// actorOf says who makes a request, for the history.
func actorOf(c echo.Context) string {
	token := tokenOf(c)
	if token.Name == "" {
		return "token " + token.ID
	}
	return token.Name + " (token " + token.ID + ")"
}

func (s *Server) require(scope store.Scope) echo.MiddlewareFunc {
	return func(next echo.HandlerFunc) echo.HandlerFunc {
		return func(c echo.Context) error {
			if err := s.authorize(c, scope, "This takes a valid token, sent as Authorization: Bearer TOKEN."); err != nil {
				return err
			}
			return next(c)
		}
	}
}
