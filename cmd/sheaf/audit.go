package main

import (
	"cmp"
	"context"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"sheaf/store"
)

func auditCommand(a *app) *cobra.Command {
	var (
		opts  store.AuditOptions
		clean bool
	)
	cmd := &cobra.Command{
		Use:   "audit",
		Short: "Check that every work and file is intact",
		Long: `Check the database, hash every hosted and in-place file again, and check that
each work can be served. It can run beside serve. What it finds shows in a work's
history and on its start page. Ingesting a good copy repairs a damaged file.`,
		Example: `  sheaf audit
  sheaf audit --oldest 5000 --clean`,
		Args: noArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if opts.Oldest < 0 {
				return usagef("--oldest: %d is no number of works", opts.Oldest)
			}
			return a.audit(cmd.Context(), opts, clean)
		},
	}
	cmd.Flags().IntVar(&opts.Oldest, "oldest", 0, "only the `N` works that were audited longest ago")
	cmd.Flags().BoolVar(&clean, "clean", false, "also remove what an interrupted ingest or harvest left behind")
	return a.addJSON(cmd)
}

func (a *app) audit(ctx context.Context, opts store.AuditOptions, clean bool) error {
	if err := a.open(ctx); err != nil {
		return err
	}
	feed, err := a.feed(ctx)
	if err != nil {
		return err
	}
	report := a.newReporter()
	opts.Servable, opts.Report, opts.Progress = feed.Check, report.problem, report.progress
	tally, err := a.store.Audit(ctx, opts)
	if err = report.summary(err, "Audited %s and %s", tally); err != nil || !clean {
		return err
	}
	removed, err := a.store.Sweep(ctx)
	a.notef("Removed %s (%s) that no work has", plural(removed.Files, "file"), size(removed.Bytes))
	return err
}

func (r *reporter) problem(p store.Problem) {
	r.locked(func() {
		r.app.print(p, "%-10s  %s", p.Kind, strings.TrimLeft(cmp.Or(p.ID, p.UUID)+"  "+strings.TrimPrefix(p.Path+": "+p.Message, ": "), " "))
	})
}

// summary ends a pass over the repository, and turns a problem into exit status 1. did has a place for the works and one for the files.
func (r *reporter) summary(err error, did string, t store.Tally) error {
	if err = r.done(err); err != nil {
		return err
	}
	r.app.print(t, did+" (%s): %s", plural(t.Works, "work"), plural(t.Files, "file"), size(t.Bytes), plural(t.Problems, "problem"))
	if t.Problems > 0 {
		return errReported
	}
	return nil
}

func size(bytes int64) string { return humanize.Bytes(uint64(max(0, bytes))) }
