package main

import (
	"errors"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"sheaf/harvest"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

func editCommand(a *app) *cobra.Command {
	var flags editFlags
	cmd := &cobra.Command{
		Use:   "edit ID...",
		Short: "Correct works: any field, their files, and who may read them",
		Long: `Change what you name, and nothing else. An edit outlasts what the work's source
says later, until --reset drops it. A flag for a field replaces all its values, so
repeat it to give several. A value may end in details, each as "; KEY=VALUE".

With --file, the flags --access, --embargo, --licence, --version, --description,
--clear and --reset are about that file alone. With --add-file they are about the
new file. ` + whatIsID,
		Example: `  sheaf edit urn:nbn:nl:ui:13-1234 --title "Reeds and the tide" --clear subject
  sheaf edit urn:nbn:nl:ui:13-1234 --creator "Sample, Ada; orcid=0000-0002-1825-0097"
  sheaf edit urn:nbn:nl:ui:13-1234 --add-file data.csv --access restricted
  sheaf edit urn:nbn:nl:ui:13-1234 --file thesis.pdf --embargo 2030-06-30 --version accepted
  sheaf edit urn:nbn:nl:ui:13-1234 --revert 2 --dry-run`,
		Args: needs("the ID of a work", 1, many),
		RunE: func(cmd *cobra.Command, ids []string) error {
			opts, correction, err := flags.read(cmd, a, len(ids))
			if err != nil {
				return err
			}
			if err := a.open(cmd.Context()); err != nil {
				return err
			}
			report := a.report(&opts)
			for i := 0; i < len(ids) && err == nil; i++ {
				err = harvest.Edit(cmd.Context(), a.store, ids[i], correction, opts)
			}
			if _, wrong := errors.AsType[*harvest.CorrectionError](err); wrong {
				return usageError{err}
			}
			if opts.DryRun {
				defer a.notef(dryRunNote)
			}
			return report.done(err)
		},
	}
	flags.add(cmd)
	return a.addJSON(cmd)
}

type editFlags struct {
	deposit         depositFlags
	correction      harvest.Correction
	fields          []string // the names of the flags that set a field
	clear, addFiles []string
}

func (f *editFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		field, isField := metadata.FieldNamed(name)
		if isField {
			name = string(field)
		}
		return pflag.NormalizedName(name)
	})
	addField := func(name, usage string) {
		f.fields = append(f.fields, name)
		flags.StringArray(name, nil, "`TEXT`: "+usage)
	}
	for _, field := range metadata.Fields() {
		addField(string(field), field.Usage())
	}
	addField(model.FieldStartPage, "the address of the work's page, in place of Sheaf's own")
	addField(model.FieldPersistentID, "the persistent identifier that the work goes by")
	flags.BoolVar(&f.correction.MintNBN, "mint-nbn", false, "give the work a URN:NBN under nbn_prefix, if it has none")
	flags.StringSliceVar(&f.clear, "clear", nil, "leave `FIELD` empty, whatever the source says")
	flags.StringSliceVar(&f.correction.Reset, "reset", nil, "drop the edit of `FIELD`, or of access, embargo, files, sets or all")
	flags.StringArrayVar(&f.addFiles, "add-file", nil, "add the file at `PATH`, or link a URL; it replaces a file of the same name")
	flags.StringArrayVar(&f.correction.RemoveFiles, "remove-file", nil, "take the file `NAME` out of the work; earlier versions keep it")
	flags.StringArrayVar(&f.correction.Files, "file", nil, "change only the file `NAME`, which may also be its number")
	f.deposit.addDecisions(cmd)
	flags.IntVar(&f.correction.Revert, "revert", 0, "go back to `VERSION`, without opening any file")
	flags.BoolVar(&f.deposit.DryRun, "dry-run", false, "say what would change, and store nothing")
}

func (f *editFlags) read(cmd *cobra.Command, a *app, works int) (opts harvest.Options, correction harvest.Correction, err error) {
	flags, correction := cmd.Flags(), f.correction
	if opts, err = f.deposit.options(a.config); err != nil {
		return opts, correction, err
	}
	for _, name := range f.fields {
		if flag := flags.Lookup(name); flag.Changed {
			values, _ := flag.Value.(pflag.SliceValue)
			correction.Fields = append(correction.Fields, harvest.FieldValues{Field: name, Values: values.GetSlice()})
		}
	}
	for _, name := range f.clear {
		correction.Fields = append(correction.Fields, harvest.FieldValues{Field: name})
	}
	for _, name := range f.addFiles {
		correction.AddFiles = append(correction.AddFiles, harvest.NewFile{Name: name})
	}
	changes := 0
	flags.Visit(func(flag *pflag.Flag) {
		if !slices.Contains([]string{"data", "database", "json", "dry-run", "file"}, flag.Name) {
			changes++
		}
	})
	switch {
	case changes == 0:
		err = usagef("edit needs something to change, such as --title or --access")
	case flags.Changed("revert") && correction.Revert < 1:
		err = usagef("--revert: versions are numbered from 1, as sheaf history lists them")
	case works > 1 && (flags.Changed("revert") || flags.Changed(model.FieldPersistentID)):
		err = usagef("--revert and --persistent-id are for one work at a time")
	}
	return opts, correction, err
}
