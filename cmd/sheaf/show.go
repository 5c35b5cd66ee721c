package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"sheaf/internal/base/dates"
	"sheaf/internal/feed"
	"sheaf/store"
)

func showCommand(a *app) *cobra.Command {
	var (
		format   string
		version  int
		original bool
	)
	cmd := &cobra.Command{
		Use:   "show ID",
		Short: "Show one work, or print it as a harvester gets it",
		Long:  "Show one work. " + whatIsID,
		Example: `  sheaf show urn:nbn:nl:ui:13-1234
  sheaf show urn:nbn:nl:ui:13-1234 --format nl_didl
  sheaf show urn:nbn:nl:ui:13-1234 --version 1 --original`,
		Args: needs("the ID of a work", 1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if format != "" && (a.json || original) || a.json && original {
				return usagef("give only one of --format, --original and --json")
			}
			if format != "" && !slices.Contains(feed.Prefixes(), format) {
				return usagef("--format: there is no format %q; use one of %s", format, strings.Join(feed.Prefixes(), ", "))
			}
			r, err := a.find(cmd.Context(), args[0])
			if err == nil && cmd.Flags().Changed("version") {
				r, err = a.store.Version(cmd.Context(), r, version)
			}
			switch {
			case errors.Is(err, store.ErrNotFound):
				return fmt.Errorf("the store has no version %d of it; sheaf history lists the versions", version)
			case err != nil:
				return err
			case original:
				return a.showOriginal(cmd.Context(), r)
			}
			return a.show(cmd.Context(), r, format)
		},
	}
	cmd.Flags().StringVar(&format, "format", "", "print the record as `PREFIX`: "+strings.Join(feed.Prefixes(), ", "))
	cmd.Flags().IntVar(&version, "version", 0, "the work as it was in version `N`")
	cmd.Flags().BoolVar(&original, "original", false, "print the document that it came from, byte for byte")
	return a.addJSON(cmd)
}

const whatIsID = "ID is its OAI identifier, its UUID, or any identifier of its own."

func (a *app) find(ctx context.Context, id string) (*store.Record, error) {
	if err := a.open(ctx); err != nil {
		return nil, err
	}
	r, err := a.store.Find(ctx, id)
	if errors.Is(err, store.ErrNotFound) {
		err = fmt.Errorf("no work has the identifier %s; sheaf list shows those that are stored", id)
	}
	return r, err
}

func (a *app) show(ctx context.Context, r *store.Record, format string) error {
	feed, err := a.feed(ctx)
	if err != nil {
		return err
	}
	if format != "" {
		if r.State != store.Live {
			return fmt.Errorf("the work was deleted on %s, and has no record now", dates.Format(r.Datestamp))
		}
		xml, err := feed.Render(ctx, r, format)
		if err != nil {
			return err
		}
		_, _ = a.out.Write(append(xml, '\n'))
		return nil
	}
	info, err := a.store.Info(ctx)
	if err != nil {
		return err
	}
	s, err := feed.Detail(ctx, info, r)
	if err != nil {
		return err
	}
	if a.json {
		a.print(s, "")
		return nil
	}
	row := func(label string, values ...string) {
		if text := strings.Join(values, "; "); text != "" {
			a.print(nil, "%-15s %s", label, text)
		}
	}
	if s.Deleted {
		row("Status", "deleted")
	}
	row("Title", s.Title)
	row("Creators", s.Creators...)
	row("Date", s.Date)
	row("Identifier", s.ID)
	row("URN:NBN", s.NBN)
	row("OAI identifier", s.OAIIdentifier)
	row("Source", s.Source)
	row("Modified", s.Modified)
	row("Datestamp", s.Datestamp)
	row("Sets", s.Sets...)
	row("Start page", s.StartPage)
	fixity, err := a.store.Fixity(ctx, r)
	for _, f := range s.ObjectFiles {
		access := string(f.Access)
		if f.Embargo != "" {
			access += " from " + f.Embargo
		}
		if f.Doubt != "" {
			access += " until it is given a level or a date"
		}
		if slices.Contains(fixity.Damaged, f.SHA256) {
			access += ", damaged or missing"
		}
		row("File", fmt.Sprintf("%s (%s)", f.URL, strings.Join(slices.DeleteFunc([]string{f.MediaType, access, f.Version, f.Licence}, func(s string) bool { return s == "" }), ", ")))
	}
	if s.Description != nil && len(s.Description.Notes) > 0 {
		row("Private notes", fmt.Sprintf("%d, which --json shows", len(s.Description.Notes)))
	}
	for _, edit := range s.Edits {
		what := edit.Field
		if edit.File != "" {
			what += " of " + edit.File
		}
		row("Edit", fmt.Sprintf("%s: %s (%s)", what, cmp.Or(shorten(edit.Value), "cleared"), strings.TrimSpace(edit.By+" "+dates.Format(edit.At))))
	}
	return err
}

func (a *app) showOriginal(ctx context.Context, r *store.Record) error {
	document, _, err := a.store.OpenDocument(ctx, r)
	if errors.Is(err, store.ErrNotFound) {
		return errors.New("the store has no document that this work came from")
	} else if err != nil {
		return err
	}
	defer document.Close()
	_, err = io.Copy(a.out, document)
	return err
}
