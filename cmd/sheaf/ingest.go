package main

import (
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"sheaf/harvest"
	"sheaf/internal/base/charset"
	"sheaf/internal/base/dates"
	"sheaf/internal/base/identifier"
	"sheaf/internal/config"
	"sheaf/store"
)

func ingestCommand(a *app) *cobra.Command {
	var (
		flags   depositFlags
		closing closingReport
	)
	cmd := &cobra.Command{
		Use:   "ingest PATH|URL...",
		Short: "Take in works from files, folders and ZIPs",
		Long: `Take in works. Each file is recognised by its content: DIDL, a saved OAI-PMH
response, Dublin Core, MODS, a spreadsheet, an export of DSpace or EPrints, a
cinema package, a DASH presentation or a musical slide show.
The same content again changes nothing.
A document that cannot be read is refused by name, and the rest go in.`,
		Example: `  sheaf ingest theses/ --set theses
  sheaf ingest thesis.xml --embargo 2030-01-01`,
		Args: needs("a file or folder", 1, many),
		RunE: func(cmd *cobra.Command, paths []string) error {
			opts, err := flags.options(a.config)
			if err != nil {
				return err
			}
			cleanUp, err := a.createUnless(cmd.Context(), opts.DryRun || !slices.ContainsFunc(paths, mayExist))
			if err != nil {
				return err
			}
			defer cleanUp()
			if opts.DryRun {
				defer a.notef(dryRunNote)
			}
			report := a.report(&opts)
			if err := closing.listen(&opts); err != nil {
				return err
			}
			failure := harvest.Ingest(cmd.Context(), a.store, paths, opts)
			return closing.close(a, failure, report.done(failure))
		},
	}
	flags.add(cmd)
	addWebFlags(cmd, &flags.Options)
	cmd.Flags().BoolVar(&flags.AllowIncomplete, "allow-incomplete", false, "take a package that lacks files, and record which")
	cmd.Flags().BoolVar(&flags.InPlace, "in-place", false, "verify the files and serve them from where they lie, with no copy")
	cmd.Flags().StringVar(&flags.Encoding, "encoding", "", "the `CHARSET` of a CSV file that is not Unicode, such as windows-1250")
	cmd.Flags().StringVar(&flags.OAIHost, "oai-host", "", "the `HOST` in the OAI identifiers of the site that an export comes from")
	closing.addFlag(cmd)
	cmd.Flags().BoolVar(&flags.DryRun, "dry-run", false, "say what would happen, and store nothing")
	return a.addJSON(cmd)
}

const dryRunNote = "This was a dry run: nothing was stored."

// mayExist is false for a path that is mistyped.
func mayExist(path string) bool {
	_, err := os.Stat(path)
	return !errors.Is(err, os.ErrNotExist) || strings.Contains(path, "://")
}

// createUnless opens the repository, but lets a run that will store nothing try an empty one elsewhere instead of making it.
func (a *app) createUnless(ctx context.Context, storesNothing bool) (cleanUp func(), err error) {
	if !storesNothing {
		return func() {}, a.create(ctx)
	}
	if err := a.open(ctx); !errors.Is(err, store.ErrNoRepository) {
		return func() {}, err
	}
	a.config.Database = ""
	scratch, err := os.MkdirTemp("", "sheaf-dry-run-")
	if err != nil {
		return nil, err
	}
	return func() { _ = os.RemoveAll(scratch) }, a.openWith(ctx, scratch, false)
}

// depositFlags are the operator's decisions about the works that a command takes in.
type depositFlags struct {
	harvest.Options
	access, embargo string
}

func (f *depositFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.ID, "id", "", "the work's persistent identifier, a `URI`; the same one again updates it")
	flags.StringVar(&f.Title, "title", "", "the work's `TITLE`")
	flags.StringArrayVar(&f.Creators, "creator", nil, "an author, as \"Family, Given\" `NAME`; may be repeated")
	f.addDecisions(cmd)
}

// addDecisions adds the flags that edit has too.
func (f *depositFlags) addDecisions(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&f.Sets, "set", nil, "put the works in the set `SPEC`; may be repeated")
	flags.StringArrayVar(&f.Unsets, "unset", nil, "keep the works out of the set `SPEC`; may be repeated")
	flags.BoolVar(&f.Revive, "revive", false, "bring back works that were deleted")
	flags.StringVar(&f.access, "access", "", "who may have the files: `LEVEL` is open, restricted or closed")
	flags.StringVar(&f.embargo, "embargo", "", "keep the files closed until `DATE`, as 2030-06-30; none ends an embargo today")
}

func (f *depositFlags) options(cfg *config.Config) (opts harvest.Options, err error) {
	opts = cfg.Harvest(f.Options)
	if f.access != "" {
		if opts.Access, err = config.ParseAccess(f.access); err != nil {
			return opts, usagef("--access: %w", err)
		}
	}
	for _, set := range f.Unsets {
		if slices.Contains(f.Sets, set) {
			return opts, usagef("--set and --unset both name %q; give one of them", set)
		}
	}
	if f.embargo != "" {
		if opts.Embargo, err = config.ParseEmbargo(f.embargo); err != nil {
			return opts, usagef("--embargo: %w", err)
		}
	}
	if opts.OAIHost, err = oaiHostOf(f.OAIHost); err != nil {
		return opts, err
	}
	if f.Encoding != "" && charset.Named(f.Encoding) == nil {
		return opts, usagef("--encoding: %q is no known character set; use a name such as windows-1250", f.Encoding)
	}
	if f.ID != "" && identifier.Key(f.ID) == "" {
		return opts, usagef("--id: %q cannot name one work; use a URI such as urn:nbn:nl:ui:13-1234 or doi:10.1234/5678", f.ID)
	}
	return opts, nil
}

func dateFlag(name, text string) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	t, err := dates.ParseDay(text)
	if err != nil {
		return t, usagef("--%s: %w", name, err)
	}
	return t, nil
}
