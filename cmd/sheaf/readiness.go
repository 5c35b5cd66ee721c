package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"sheaf/internal/feed"
	"sheaf/internal/readiness"
)

// shownExamples is how many works stand under a cause in the terminal.
const shownExamples = 3

func readinessCommand(a *app) *cobra.Command {
	var consumers []string
	cmd := &cobra.Command{
		Use:   "readiness",
		Short: "Say how many works each harvester would take, and what the others lack",
		Long: `Count the works that the Dutch national harvester, DRIVER and OpenAIRE would take.
The others are grouped by cause, each with the command or column that mends it.
A work may have several causes. With --json, each cause lists all its works.`,
		Example: "  sheaf readiness\n  sheaf readiness --for nl --json",
		Args:    noArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			for _, name := range consumers {
				if !slices.Contains(readiness.Consumers(), name) {
					return usagef("--for: there is no consumer %q; use one of %s", name, strings.Join(readiness.Consumers(), ", "))
				}
			}
			if len(consumers) == 0 {
				consumers = readiness.Consumers()
			}
			return a.reportReadiness(cmd.Context(), consumers)
		},
	}
	cmd.Flags().StringSliceVar(&consumers, "for", nil, "only for `CONSUMER`: "+strings.Join(readiness.Consumers(), ", "))
	return a.addJSON(cmd)
}

func (a *app) reportReadiness(ctx context.Context, consumers []string) error {
	if err := a.open(ctx); err != nil {
		return err
	}
	feed, err := a.feed(ctx)
	if err != nil {
		return err
	}
	reports, err := readiness.Assess(ctx, feed, consumers)
	for i := 0; i < len(reports) && err == nil; i++ {
		report, where := reports[i], reports[i].Format
		if report.Set != "" {
			where += ", set " + report.Set
		}
		a.print(report, "%s (%s) would take %d of %s", report.Name, where, report.Ready, plural(report.Works, "work"))
		if !a.json {
			err = a.printCauses(ctx, feed, report.Causes)
		}
	}
	if feed.BaseURL == localURL(a.config.Listen) {
		a.notef("The links go to %s, which no harvester can reach; set base_url.", feed.BaseURL)
	}
	return err
}

func (a *app) printCauses(ctx context.Context, f *feed.Feed, causes []*readiness.Cause) error {
	for _, cause := range causes {
		verb := "have"
		if cause.Works == 1 {
			verb = "has"
		}
		a.print(nil, "  %d %s %s", cause.Works, verb, cause.Cause)
		a.print(nil, "    Mend: %s", cause.Remedy)
		for _, uuid := range cause.UUIDs[:min(cause.Works, shownExamples)] {
			title, err := titleOf(ctx, f, uuid)
			if err != nil {
				return err
			}
			a.print(nil, "    %s  %s", uuid, shorten(cmp.Or(title, "(no title)")))
		}
		if more := cause.Works - shownExamples; more > 0 {
			a.print(nil, "    and %d more", more)
		}
	}
	return nil
}

func titleOf(ctx context.Context, f *feed.Feed, uuid string) (string, error) {
	r, err := f.Store.Get(ctx, uuid)
	if err != nil {
		return "", fmt.Errorf("the work %s: %w", uuid, err)
	}
	d, err := f.Describe(ctx, r)
	if err != nil {
		return "", err
	}
	return d.Title(), nil
}
