package main

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"sheaf/harvest"
	"sheaf/internal/config"
	"sheaf/internal/schedule"
)

func harvestCommand(a *app) *cobra.Command {
	var (
		opts    harvest.Options
		given   harvest.Source
		overlap string
		closing closingReport
	)
	cmd := &cobra.Command{
		Use:   "harvest [URL]",
		Short: "Mirror another OAI-PMH repository",
		Long: `Mirror an OAI-PMH repository. Running it again brings only what changed, and an
interrupted run goes on where it was. With no URL, it runs the sources that
sheaf.toml lists, side by side. Credentials come from there, or with --name NAME
from the variables SHEAF_SOURCE_NAME_TOKEN, or _USERNAME and _PASSWORD.`,
		Example: `  sheaf harvest https://repository.example.org/oai --files
  sheaf harvest https://old.example.org/server/oai/request --adopt --files
  sheaf harvest --full`,
		Args: needs("", 0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if given.Adopt && len(args) == 0 && given.Name == "" {
				return usagef("--adopt needs the URL or the --name of the one site whose works move here")
			}
			sources, err := a.sourcesFor(cmp.Or(args...), given.Name)
			if err != nil {
				return err
			}
			if overlap != "" {
				if err := (*config.Overlap)(&given.Overlap).UnmarshalText([]byte(overlap)); err != nil {
					return usagef("--%v", err)
				}
			}
			if err := a.create(cmd.Context()); err != nil {
				return err
			}
			opts = a.config.Harvest(opts)
			report := a.report(&opts)
			if err := closing.listen(&opts); err != nil {
				return err
			}
			outcome := a.mirrorAll(cmd.Context(), sources, given, opts)
			if len(report.counts) == 0 && outcome == nil && !a.json {
				opts.Notice("nothing has changed")
			}
			return closing.close(a, outcome, report.done(outcome))
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&given.Prefix, "prefix", "", "the metadata format `PREFIX` (default: the richest offered)")
	flags.StringVar(&given.Set, "from-set", "", "harvest only the source's set `SPEC`")
	flags.StringArrayVar(&opts.Sets, "set", nil, "put the works in the set `SPEC` here; may be repeated")
	flags.StringVar(&given.Name, "name", "", "the source's `NAME` (default: its host and path); alone, run that listed source")
	flags.StringVar(&overlap, "overlap", "", "go back `TIME` before the last run, such as 2h, 7d or none (default: a day; none for a Sheaf)")
	flags.BoolVar(&given.Full, "full", false, "list everything again, and delete what has silently gone")
	flags.BoolVar(&given.Confirmed, "yes", false, "take a list that ends short as complete, and let --full delete most of a source")
	flags.BoolVar(&given.Adopt, "adopt", false, "make the works this repository's own, with their files and old addresses")
	closing.addFlag(cmd)
	addWebFlags(cmd, &opts)
	return a.addJSON(cmd)
}

// mirrorAll harvests sources side by side, with what the command line gives in place of their own settings. One's failure does not stop the rest.
func (a *app) mirrorAll(ctx context.Context, sources []config.Source, given harvest.Source, opts harvest.Options) error {
	var all errgroup.Group
	turns := schedule.NewTurns(a.config)
	for _, source := range sources {
		remote := source.Remote()
		remote.Prefix, remote.Set, remote.Overlap = cmp.Or(given.Prefix, remote.Prefix), cmp.Or(given.Set, remote.Set), cmp.Or(given.Overlap, remote.Overlap)
		remote.Full, remote.Confirmed, remote.Adopt = given.Full, given.Confirmed, given.Adopt
		inTurn := turns.Queue(remote)
		all.Go(func() (outcome error) {
			inTurn(ctx, func() {
				if err := harvest.Mirror(ctx, a.store, remote, source.Options(opts)); err != nil && ctx.Err() == nil {
					opts.Notice("sheaf: " + err.Error())
					outcome = errReported
				}
			})
			return outcome
		})
	}
	outcome := all.Wait()
	return cmp.Or(ctx.Err(), outcome)
}

func addWebFlags(cmd *cobra.Command, opts *harvest.Options) {
	cmd.Flags().BoolVar(&opts.Files, "files", false, "download linked files and host them")
	cmd.Flags().BoolVar(&opts.AllowPrivate, "allow-private", false, "let records and redirects name addresses that are not public")
}

func (a *app) sourcesFor(address, name string) ([]config.Source, error) {
	if _, err := (harvest.Source{URL: address}).Endpoint(); err != nil && address != "" {
		return nil, usageError{err}
	}
	sources := a.config.Matching(address, name)
	if len(sources) == 0 && name != "" {
		return nil, usagef("%s lists no source named %q; give its URL too, or add it there", config.FileName, name)
	}
	if len(sources) == 0 {
		return nil, usagef("harvest needs a URL, or a [[source]] in %s, which sheaf init writes", config.FileName)
	}
	return sources, nil
}
