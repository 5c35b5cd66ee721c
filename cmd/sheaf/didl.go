package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"sheaf/didl"
	"sheaf/internal/base/finding"
)

func didlCommand(a *app) *cobra.Command {
	var selected, rejected []string
	configure := a.onDIDL("configure", "Print the item as it is after some choices", "album.xml --select mp3 --reject lyrics", func(doc *didl.Document) error {
		decisions := map[string]bool{}
		for _, id := range selected {
			decisions[id] = true
		}
		for _, id := range rejected {
			if decisions[id] {
				return usagef("%s is both selected and rejected", id)
			}
			decisions[id] = false
		}
		return a.configure(doc, decisions)
	})
	configure.Flags().StringSliceVar(&selected, "select", nil, "make the selection with this `ID`; may be repeated")
	configure.Flags().StringSliceVar(&rejected, "reject", nil, "reject the selection with this `ID`; may be repeated")

	return group("didl", "Resolve, configure or canonicalize a DIDL document", configure,
		a.onDIDL("resolve", "Print a document with its references replaced by what they name", "album.xml", func(doc *didl.Document) error {
			resolved, err := doc.Resolve()
			if err == nil {
				_, err = resolved.WriteTo(a.out)
			}
			return err
		}),
		a.onDIDL("canonical", "Print the canonical form, to sign or compare", "album.xml | sha256sum", func(doc *didl.Document) error {
			canonical, err := doc.Canonical()
			if err == nil {
				_, err = a.out.Write(canonical)
			}
			return err
		}))
}

// onDIDL makes a command that works on one file. Its references reach the files in its folder.
func (a *app) onDIDL(name, short, example string, work func(*didl.Document) error) *cobra.Command {
	return &cobra.Command{
		Use: name + " FILE", Short: short, Example: "  sheaf didl " + name + " " + example, Args: needs("a DIDL file", 1, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			file, err := os.Open(args[0])
			if err != nil {
				return err
			}
			defer file.Close()
			folder, err := os.OpenRoot(filepath.Dir(args[0]))
			if err != nil {
				return err
			}
			doc, err := didl.Parse(file)
			if err == nil {
				err = work(doc.Within(folder.FS(), filepath.Base(args[0])))
			}
			if f, ok := errors.AsType[finding.Finding](err); ok {
				a.notef("%s", diagnostic(args[0], "", f))
				err = errReported
			} else if err != nil {
				err = fmt.Errorf("%s: %w", args[0], err)
			}
			return errors.Join(err, folder.Close())
		},
	}
}

func (a *app) configure(doc *didl.Document, decisions map[string]bool) error {
	configured, err := doc.Configure(decisions)
	if err != nil {
		return err
	}
	_, err = configured.WriteTo(a.out)
	for _, choice := range didl.All[didl.Choice](configured) {
		var ids []string
		for _, selection := range didl.Children[didl.Selection](choice) {
			ids = append(ids, selection.ID())
		}
		a.notef("still open: the choice %s at line %d, between %s", strings.TrimSpace(choice.ID()+" "+quoted(choice)), choice.Line(), strings.Join(ids, ", "))
	}
	return err
}

func quoted(choice didl.Choice) string {
	if choice.Label() == choice.ID() {
		return ""
	}
	return `"` + choice.Label() + `"`
}
