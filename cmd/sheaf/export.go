package main

import (
	"cmp"
	"context"
	"iter"
	"os"

	"github.com/spf13/cobra"

	"sheaf/internal/export"
	"sheaf/store"
)

func exportCommand(a *app) *cobra.Command {
	var (
		query             store.Query
		dir, sheet, since string
		all               bool
	)
	cmd := &cobra.Command{
		Use:   "export [ID...] --to DIR|--sheet FILE",
		Short: "Write works as BagIt bags, or as a spreadsheet",
		Long: `Write each work as a BagIt bag with its files, its DIDL, its original document
and its events in PREMIS. A bag is named after the work's UUID and version, and
ingest reads it back. With --since, a deleted work gets a bag that says so.

With --sheet, write one CSV or xlsx file with a row for each work instead. Edit
its cells and ingest it, and just those cells are taken. A file of that name is
replaced only if it is an earlier export with no edits that are still to be taken.
` + whatIsID,
		Example: `  sheaf export --all --to bags
  sheaf export --set theses --since 2026-01-01 --to bags
  sheaf export --set theses --sheet theses.xlsx`,
		RunE: func(cmd *cobra.Command, ids []string) (err error) {
			if query.From, err = dateFlag("since", since); err != nil {
				return err
			}
			if err := checkExportTarget(dir, sheet); err != nil {
				return err
			}
			if (len(ids) > 0) == (all || query != store.Query{}) {
				return usagef("export needs either IDs, or --all, --set or --since")
			}
			if err := a.open(cmd.Context()); err != nil {
				return err
			}
			if query.Set, err = a.knownSet(cmd.Context(), query.Set); err != nil {
				return err
			}
			works := a.store.All(cmd.Context(), query)
			if len(ids) > 0 {
				works = a.named(cmd.Context(), ids)
			}
			if sheet != "" {
				return a.exportSheet(cmd.Context(), works, sheet, len(ids) > 0)
			}
			return a.export(cmd.Context(), works, dir, len(ids) > 0 || since != "")
		},
	}
	cmd.Flags().StringVar(&dir, "to", "", "the folder `DIR` for the bags")
	cmd.Flags().StringVar(&sheet, "sheet", "", "write a spreadsheet to `FILE`, which ends in .csv or .xlsx")
	cmd.Flags().BoolVar(&all, "all", false, "every work")
	cmd.Flags().StringVar(&query.Set, "set", "", "the works in the set `SPEC`")
	cmd.Flags().StringVar(&since, "since", "", "the works that changed on or after `DATE`")
	return a.addJSON(cmd)
}

func checkExportTarget(dir, sheet string) error {
	switch {
	case dir == "" && sheet == "":
		return usagef("export needs a folder for the bags: --to DIR, or a spreadsheet: --sheet FILE")
	case dir != "" && sheet != "":
		return usagef("export writes either bags, with --to, or a spreadsheet, with --sheet")
	case export.IsSheetName(dir):
		return usagef("--to names a folder for bags; to write a spreadsheet, give --sheet %s", dir)
	case sheet != "" && !export.IsSheetName(sheet):
		return usagef("the name after --sheet has to end in .csv or .xlsx")
	}
	return nil
}

type exportedSheet struct {
	Status string `json:"status"`
	Sheet  string `json:"sheet"`
	Works  int    `json:"works"`
}

// exportSheet leaves out a deleted work, unless it is named and still has its description.
func (a *app) exportSheet(ctx context.Context, works iter.Seq2[*store.Record, error], name string, areNamed bool) error {
	described := func(yield func(*store.Record, error) bool) {
		for r, err := range works {
			if err != nil || r.State == store.Live || areNamed && r.State != store.Purged && r.Work.Identifier != "" {
				if !yield(r, err) {
					return
				}
			} else if areNamed {
				a.notef("Nothing is left of the deleted work %s, so it has no row", r.UUID)
			}
		}
	}
	count, err := export.Sheet(ctx, a.store, described, name)
	if err == nil {
		a.print(exportedSheet{"exported", name, count}, "Wrote %s to %s", plural(count, "work"), name)
	}
	return err
}

func (a *app) named(ctx context.Context, ids []string) iter.Seq2[*store.Record, error] {
	return func(yield func(*store.Record, error) bool) {
		for i := 0; i < len(ids) && yield(a.find(ctx, ids[i])); {
			i++
		}
	}
}

type exported struct {
	Status string `json:"status"` // exported, unchanged or refused
	ID     string `json:"id"`
	UUID   string `json:"uuid"`
	Bag    string `json:"bag"`
	Error  string `json:"error,omitempty"`
}

func (a *app) export(ctx context.Context, works iter.Seq2[*store.Record, error], dir string, tombstones bool) (outcome error) {
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return err
	}
	exporter := export.Exporter{Store: a.store, Dir: dir, Name: a.config.Name, Agent: a.config.UserAgent}
	count := 0
	for r, err := range works {
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if r.State != store.Live && !tombstones {
			continue
		}
		bag, written, err := exporter.Bag(ctx, r)
		result := exported{Status: "unchanged", ID: r.Work.Identifier, UUID: r.UUID, Bag: bag}
		if ctx.Err() != nil {
			return ctx.Err()
		} else if err != nil {
			result.Status, result.Bag, result.Error, outcome = "refused", "", err.Error(), errReported
		} else if written {
			count++
			result.Status = "exported"
		}
		a.print(result, "%-9s  %s  %s", result.Status, cmp.Or(result.ID, r.UUID), result.Bag+result.Error)
	}
	if !a.json {
		a.notef("Wrote %s to %s", plural(count, "bag"), dir)
	}
	return outcome
}
