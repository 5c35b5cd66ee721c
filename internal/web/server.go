// Package web is Sheaf's HTTP server: the OAI-PMH endpoint, pages, downloads and the API.
// routes.go lists every route, and each group of them has its own file.
package web

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"time"

	"sheaf/internal/config"
	"sheaf/internal/feed"
	"sheaf/oaipmh"
	"sheaf/store"
)

const (
	headerTimeout = 15 * time.Second
	idleTimeout   = 2 * time.Minute
	// stallTimeout drops a client that moves no bytes. A slow download may take as long as it needs.
	stallTimeout = time.Minute
	stopTimeout  = 10 * time.Second
)

// Server serves one store.
type Server struct {
	http.Handler
	store    *store.Store
	config   *config.Config
	feed     *feed.Feed
	log      *slog.Logger
	site     site
	pages    pages
	provider *oaipmh.Provider
	metrics  metrics
	counts   countCache
}

// New returns a server whose links start with baseURL.
func New(st *store.Store, cfg *config.Config, baseURL string, log *slog.Logger) (*Server, error) {
	base, err := url.Parse(baseURL)
	if err != nil {
		return nil, err
	}
	s := &Server{
		store: st, config: cfg, log: log,
		feed: &feed.Feed{Store: st, BaseURL: baseURL, Name: cfg.Name, AdminEmail: cfg.AdminEmail},
		site: site{Name: cfg.Name, URL: baseURL, Root: base.EscapedPath()},
	}
	s.provider, s.metrics = &oaipmh.Provider{Repository: s.feed, BaseURL: baseURL + "/oai", PageSize: cfg.PageSize, Logger: log}, newMetrics(st)
	if s.pages, err = parsePages(); err != nil {
		return nil, err
	}
	s.Handler = withoutStalls(under(base.Path, s.routes()))
	return s, nil
}

// Serve answers on listener until ctx ends, and then lets running requests finish.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	server := &http.Server{
		Handler: s, ReadHeaderTimeout: headerTimeout, IdleTimeout: idleTimeout, MaxHeaderBytes: 64 << 10,
		ErrorLog: slog.NewLogLogger(s.log.Handler(), slog.LevelWarn),
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	stopping, cancel := context.WithTimeout(context.WithoutCancel(ctx), stopTimeout)
	defer cancel()
	if err := server.Shutdown(stopping); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return server.Close()
}
