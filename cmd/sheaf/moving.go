package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"sheaf/harvest"
	"sheaf/internal/base/finding"
	"sheaf/internal/moving"
)

// closingReport sums up a run that moves works in from another system.
type closingReport struct {
	moving.Report
	path string
	file *os.File
}

func (c *closingReport) addFlag(cmd *cobra.Command) {
	cmd.Flags().StringVar(&c.path, "report", "", "write the whole report of a move from DSpace or EPrints to `FILE`")
}

// listen makes the report get the results of a run. It opens the file now, so that a mistyped path does not show hours later.
func (c *closingReport) listen(opts *harvest.Options) (err error) {
	if c.path != "" {
		if c.file, err = os.OpenFile(c.path, os.O_WRONLY|os.O_CREATE, 0o600); err != nil {
			return usagef("--report: %w", err)
		}
		if !isEmptyOrReport(c.path) {
			return errors.Join(usagef("--report: %s is there already, and is no earlier report; give another name", c.path), c.file.Close())
		}
	}
	report := opts.Report
	opts.Report = func(result harvest.Result) {
		c.Add(entryOf(result))
		report(result)
	}
	return nil
}

func entryOf(result harvest.Result) moving.Entry {
	findings := finding.List(result.Findings)
	entry := moving.Entry{Name: result.ID, Status: string(result.Status), Account: result.Moved, NotListed: findings.Has("not-listed")}
	if result.ID == "" || strings.HasPrefix(result.ID, "urn:uuid:") { // The manager knows it by its old name.
		entry.Name = result.OAIIdentifier
	}
	if refusal := findings.FirstError(); refusal != nil {
		entry.Name, entry.Refusal = describe(result), finding.From(refusal).Message
		return entry
	}
	if entry.Name = cmp.Or(entry.Name, describe(result)); result.Title != "" {
		entry.Name += " (" + shorten(result.Title) + ")"
	}
	return entry
}

func isEmptyOrReport(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start := make([]byte, len(moving.Title))
	n, _ := file.Read(start) // An empty file gives an error and nothing.
	return n == 0 || string(start) == moving.Title
}

var credentials = regexp.MustCompile(`://[^/@\s]*@`)

// close prints the report and writes its file. failure is what ended the run early, and outcome is what the command returns.
func (c *closingReport) close(a *app, failure, outcome error) error {
	run := moving.Run{Command: credentials.ReplaceAllString("sheaf "+strings.Join(os.Args[1:], " "), "://"), At: time.Now(), Failure: failure}
	switch {
	case errors.Is(failure, errReported):
		run.Failure = errors.New("the harvest failed, and sheaf sources says why")
	case errors.Is(failure, context.Canceled):
		run.Failure = errors.New("it was interrupted")
	}
	if c.IsOfMove() && !a.json {
		a.notef("")
		for line := range strings.Lines(c.Summary(run)) {
			a.notef("%s", strings.TrimSuffix(line, "\n"))
		}
	}
	if c.file == nil {
		return outcome
	}
	err := c.file.Truncate(0)
	if err == nil {
		_, err = c.file.WriteString(c.Whole(run))
	}
	if err = errors.Join(err, c.file.Close()); err != nil {
		return fmt.Errorf("--report: %w", err)
	}
	return outcome
}

var hostName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]*$`)

// oaiHostOf takes a host name, or a whole OAI identifier of the old site as an example.
func oaiHostOf(given string) (string, error) {
	host := given
	if rest, isIdentifier := strings.CutPrefix(given, "oai:"); isIdentifier {
		host, _, _ = strings.Cut(rest, ":")
	}
	if given != "" && !hostName.MatchString(host) {
		return "", usagef("--oai-host: %q is not a host name; for the identifier oai:repository.example.org:123/4 give repository.example.org", given)
	}
	return host, nil
}
