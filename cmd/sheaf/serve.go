package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"sync"

	"github.com/spf13/cobra"

	"sheaf/harvest"
	"sheaf/internal/config"
	"sheaf/internal/schedule"
	"sheaf/internal/web"
	"sheaf/store"
)

func serveCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve [PATH...]",
		Short: "Serve the repository, after taking in any PATHs",
		Example: `  sheaf serve theses/
  sheaf serve --listen :8080 --base-url https://repository.example.org`,
		RunE: func(cmd *cobra.Command, paths []string) error { return a.serve(cmd.Context(), paths) },
	}
	addSetting(cmd, "listen", "the `ADDRESS` and port to listen on (default 127.0.0.1:8080)")
	addSetting(cmd, "base-url", "the public `URL` of the site's root (default: the one last given, or else the listen address)")
	addSetting(cmd, "page-size", "`N` records in an OAI-PMH response (default 200)")
	return cmd
}

func (a *app) serve(ctx context.Context, paths []string) error {
	for _, path := range paths {
		if !mayExist(path) {
			return fmt.Errorf("%s: there is no such file or folder; check the path", path)
		}
	}
	// Listening comes first, so that a busy port shows before a long ingest.
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", a.config.Listen)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen", err)
	}
	defer listener.Close()
	if err := a.prepare(ctx, paths); err != nil {
		return err
	}
	host, _, _ := net.SplitHostPort(a.config.Listen)
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	local := localURL(net.JoinHostPort(host, port))
	info, err := a.store.Info(ctx)
	if err != nil {
		return err
	}
	// The public URL is remembered, so that a start without the setting changes no record's links.
	baseURL := cmp.Or(a.config.BaseURL, info.BaseURL, local)
	log := slog.New(slog.NewTextHandler(os.Stderr, nil))
	if a.config.LogJSON {
		log = slog.New(slog.NewJSONHandler(os.Stderr, nil))
	}
	server, err := web.New(a.store, a.config, baseURL, log)
	if err != nil {
		return err
	}
	if err := a.greet(ctx, info, baseURL, local); err != nil {
		return err
	}
	ctx, stop := context.WithCancel(ctx)
	var background sync.WaitGroup
	defer background.Wait()
	defer stop()
	background.Go(func() { schedule.Run(ctx, a.store, a.config, log) })
	return server.Serve(ctx, listener)
}

func (a *app) prepare(ctx context.Context, paths []string) error {
	if err := a.create(ctx); err != nil {
		return err
	}
	if a.config.BaseURL != "" {
		if err := a.store.SetBaseURL(ctx, a.config.BaseURL); err != nil {
			return err
		}
	}
	opts := a.config.Harvest(harvest.Options{})
	report := a.report(&opts)
	report.quiet = true
	if err := report.done(harvest.Ingest(ctx, a.store, paths, opts)); !errors.Is(err, errReported) {
		return err
	}
	return nil // a refused document does not keep the others from being served
}

func (a *app) greet(ctx context.Context, info store.Info, baseURL, local string) error {
	works, err := a.store.Count(ctx, "")
	if err != nil {
		return err
	}
	if info.Identifier == store.DefaultIdentifier {
		a.notef("warning: the repository identifier is the placeholder %s; before anyone harvests, run: sheaf reidentify YOUR.DOMAIN", info.Identifier)
	}
	if a.config.AdminEmail == config.PlaceholderEmail {
		a.notef("warning: admin_email is a placeholder; set it in %s, which sheaf init writes", config.FileName)
	}
	if a.config.BaseURL == "" && info.BaseURL != "" {
		a.notef("Links say %s, the public URL that was last given; --base-url changes it", info.BaseURL)
	} else if host, _, _ := net.SplitHostPort(a.config.Listen); a.config.BaseURL == "" && isEverywhere(host) {
		a.notef("warning: links in records will say %s; give the public address with --base-url", local)
	}
	if baseURL != local {
		a.notef("Listening on %s", local)
	}
	_, _ = fmt.Fprintf(a.out, "Serving %s at %s\n  %[2]s/oai?verb=Identify\n  %[2]s/oai?verb=ListRecords&metadataPrefix=didl\n", plural(works, "work"), baseURL)
	return a.out.Flush()
}

func isEverywhere(host string) bool { return host == "" || net.ParseIP(host).IsUnspecified() }

func localURL(listen string) string {
	host, port, _ := net.SplitHostPort(listen)
	if isEverywhere(host) {
		host = "localhost"
	}
	return "http://" + net.JoinHostPort(host, port)
}
