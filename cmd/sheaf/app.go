package main

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"
	"unicode"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"sheaf/internal/config"
	"sheaf/internal/feed"
	"sheaf/store"
)

// app is what the commands share: settings, the store and the output.
type app struct {
	data    string
	json    bool
	started bool // the command line was understood
	config  *config.Config
	store   *store.Store
	out     *bufio.Writer
}

func (a *app) start(cmd *cobra.Command, _ []string) (err error) {
	a.out = bufio.NewWriter(os.Stdout)
	a.config, err = config.Load(cmp.Or(a.data, os.Getenv("SHEAF_DATA"), "sheaf-data"), func(name string) (string, bool) {
		flag := cmd.Flags().Lookup(name)
		if flag == nil || !flag.Changed || flag.Annotations[settingFlag] == nil {
			return "", false
		}
		return flag.Value.String(), true
	})
	if a.started = true; err != nil {
		return settingError{err}
	}
	a.config.UserAgent = "Sheaf/" + strings.Trim(version(), "()")
	return nil
}

const settingFlag = "setting"

// addSetting adds a flag that outranks the setting of the same name.
func addSetting(cmd *cobra.Command, name, usage string) {
	cmd.Flags().String(name, "", usage)
	markSetting(cmd.Flags().Lookup(name))
}

func markSetting(flag *pflag.Flag) { flag.Annotations = map[string][]string{settingFlag: {flag.Name}} }

func (a *app) addJSON(cmd *cobra.Command) *cobra.Command {
	cmd.Flags().BoolVar(&a.json, "json", false, "print one JSON object a line")
	return cmd
}

func (a *app) close() (err error) {
	if a.out != nil {
		err = a.out.Flush()
	}
	if a.store != nil {
		err = errors.Join(err, a.store.Close())
	}
	return err
}

// create opens the repository, making it if it is new.
func (a *app) create(ctx context.Context) error { return a.openWith(ctx, a.config.Data, false) }

// open opens the repository for a command that has no use for an empty one.
func (a *app) open(ctx context.Context) error {
	if a.store != nil {
		return nil
	}
	err := a.openWith(ctx, a.config.Data, true)
	if errors.Is(err, store.ErrNoRepository) {
		return fmt.Errorf("%w; ingest something first, or name another folder with --data", err)
	}
	return err
}

func (a *app) openWith(ctx context.Context, dir string, mustExist bool) (err error) {
	a.store, err = store.Open(ctx, dir, store.Options{Database: a.config.Database, Identifier: a.config.RepositoryIdentifier, MustExist: mustExist, Upgrading: a.upgradeProgress()})
	return err
}

// upgradeProgress says now and then how far the upgrade of an older data folder has come.
func (a *app) upgradeProgress() func(done, total int64) {
	var said time.Time
	return func(done, total int64) {
		switch {
		case done == 0:
			a.notef("Upgrading the repository's format, for %s. If this is interrupted, nothing has changed.", plural(total, "work"))
		case done == total || time.Since(said) > 2*time.Second:
			a.notef("Upgraded %d of %d", done, total)
		default:
			return
		}
		said = time.Now()
	}
}

// feed renders records with the links that the server gives them.
func (a *app) feed(ctx context.Context) (*feed.Feed, error) {
	info, err := a.store.Info(ctx)
	return &feed.Feed{Store: a.store, BaseURL: cmp.Or(a.config.BaseURL, info.BaseURL, localURL(a.config.Listen))}, err
}

// print writes one result: as JSON if that was asked for, and else as the given line.
// A failure to write shows when the output is flushed.
func (a *app) print(value any, format string, args ...any) {
	if !a.json {
		_, _ = fmt.Fprintln(a.out, printable(fmt.Sprintf(format, args...)))
		return
	}
	encoder := json.NewEncoder(a.out)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value)
}

// notef writes a remark to standard error, after the results so far.
func (a *app) notef(format string, args ...any) {
	_ = a.out.Flush()
	fmt.Fprintln(os.Stderr, printable(fmt.Sprintf(format, args...)))
}

// printable keeps a document's text from steering the terminal or faking a line.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s)
}

func plural[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
