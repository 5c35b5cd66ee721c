package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"sheaf/harvest"
	"sheaf/store"
)

func setsCommand(a *app) *cobra.Command {
	var names []string
	cmd := &cobra.Command{
		Use:   "sets",
		Short: "List the sets, with the number of works in each",
		Example: `  sheaf sets
  sheaf sets --name "theses:law=Theses of the Faculty of Law"`,
		Args: noArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx := cmd.Context()
			if err := a.open(ctx); err != nil {
				return err
			}
			if err := a.nameSets(ctx, names); err != nil {
				return err
			}
			sets, err := a.store.Sets(ctx)
			for i := 0; i < len(sets) && err == nil; i++ {
				counted := struct {
					store.Set
					Works int64 `json:"works"`
				}{Set: sets[i]}
				if counted.Works, err = a.store.Count(ctx, counted.Spec); err == nil {
					a.print(counted, "%7d  %-28s  %s", counted.Works, counted.Spec, counted.Name)
				}
			}
			return err
		},
	}
	cmd.Flags().StringArrayVar(&names, "name", nil, "first give a set its name, as `SPEC=NAME`; may be repeated")
	return a.addJSON(cmd)
}

func (a *app) nameSets(ctx context.Context, names []string) error {
	if len(names) == 0 {
		return nil
	}
	return a.store.Update(ctx, func(tx *store.Tx) error {
		for _, pair := range names {
			spec, name, _ := strings.Cut(pair, "=")
			if spec == "" || name == "" {
				return usagef("--name: %q is not SPEC=NAME", pair)
			}
			if err := tx.NameSet(store.Set{Spec: harvest.SetOf(spec).Spec, Name: name}, ""); err != nil {
				return err
			}
		}
		return nil
	})
}

// knownSet returns the spec of the set that a --set flag means, which has to exist.
func (a *app) knownSet(ctx context.Context, name string) (string, error) {
	if name == "" {
		return "", nil
	}
	spec := harvest.SetOf(name).Spec
	sets, err := a.store.Sets(ctx)
	if err == nil && !slices.ContainsFunc(sets, func(set store.Set) bool { return set.Spec == spec }) {
		err = fmt.Errorf("there is no set %q; sheaf sets lists them", name)
	}
	return spec, err
}
