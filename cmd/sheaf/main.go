// Command sheaf is a digital repository that serves works over OAI-PMH as MPEG-21 DIDL.
//
// This package has flags, wiring and terminal output, with a file for each command.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"github.com/spf13/cobra"
)

func main() {
	// The ballast is never touched, so it takes no memory. The collector counts it,
	// and so does not run every few megabytes, which would halve the speed of serving.
	ballast := make([]byte, 24<<20)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	status := run(ctx)
	runtime.KeepAlive(ballast)
	os.Exit(status)
}

// errReported makes the exit status 1 when the output has already said why.
var errReported = errors.New("something was refused or found wrong")

// usageError is a mistake in how Sheaf was called, and settingError one in how it was set up.
type (
	usageError   struct{ error }
	settingError struct{ error }
)

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func run(ctx context.Context) int {
	a := &app{}
	cmd, err := rootCommand(a).ExecuteContextC(ctx)
	_, misused := errors.AsType[usageError](err)
	_, misset := errors.AsType[settingError](err)
	switch err = errors.Join(err, a.close()); {
	case err == nil:
		return 0
	case misset:
		fmt.Fprintln(os.Stderr, "sheaf:", err)
		return 2
	case misused || !a.started:
		fmt.Fprintf(os.Stderr, "sheaf: %v\nSee: %s --help\n", err, cmd.CommandPath())
		return 2
	case ctx.Err() != nil:
		fmt.Fprintln(os.Stderr, "sheaf: interrupted; what was reported is stored, and running it again finishes the job")
	case !errors.Is(err, errReported):
		fmt.Fprintln(os.Stderr, "sheaf:", err)
	}
	return 1
}

func rootCommand(a *app) *cobra.Command {
	root := &cobra.Command{
		Use:   "sheaf",
		Short: "A digital repository that serves works over OAI-PMH as MPEG-21 DIDL",
		Example: `  sheaf serve theses/       take in a folder and serve it
  sheaf list                see what is stored`,
		Version:           version(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		PersistentPreRunE: a.start,
	}
	root.PersistentFlags().StringVar(&a.data, "data", "", "the data folder `DIR` (default ./sheaf-data)")
	root.PersistentFlags().String("database", "", "a PostgreSQL database to use instead of SQLite, as a postgres:// `URL`")
	markSetting(root.PersistentFlags().Lookup("database"))
	section := func(title string, commands ...*cobra.Command) {
		root.AddGroup(&cobra.Group{ID: title, Title: title + " commands:"})
		for _, cmd := range commands {
			cmd.GroupID = title
		}
		root.AddCommand(commands...)
	}
	section("Main", serveCommand(a), ingestCommand(a), addCommand(a), editCommand(a), harvestCommand(a), deleteCommand(a))
	section("Listing", listCommand(a), showCommand(a), historyCommand(a), setsCommand(a), sourcesCommand(a))
	section("Checking", validateCommand(a), readinessCommand(a), checkCommand(a), didlCommand(a))
	section("Preservation", auditCommand(a), exportCommand(a), backupCommand(a), restoreCommand(a))
	section("Set-up", initCommand(a), tokenCommand(a), reidentifyCommand(a), copyCommand(a), versionCommand())
	addStrictBuiltins(root)
	return root
}

// addStrictBuiltins adds Cobra's own commands, which by themselves answer a wrong word with help and status 0.
func addStrictBuiltins(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	root.InitDefaultHelpCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "completion":
			cmd.RunE = needsOneOf
		case "help":
			cmd.Args = func(_ *cobra.Command, topic []string) error {
				_, _, err := root.Find(topic)
				return err
			}
		}
	}
}
