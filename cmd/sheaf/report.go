package main

import (
	"cmp"
	"fmt"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"sheaf/harvest"
	"sheaf/internal/base/finding"
)

// reporter prints the results of a run as they come, and sums them up.
type reporter struct {
	app    *app
	quiet  bool // print only what needs attention
	counts map[harvest.Status]int

	mu             sync.Mutex
	bar            *progressbar.ProgressBar // nil unless standard error is a terminal
	drawn          bool
	drawnAt        time.Time
	read, expected int64
	flush          *time.Timer
}

// newReporter starts the output of a run. Call done when the run ends.
func (a *app) newReporter() *reporter {
	r := &reporter{app: a, drawnAt: time.Now(), counts: map[harvest.Status]int{}}
	if term.IsTerminal(int(os.Stderr.Fd())) {
		r.bar = newBar()
		r.bar.StartWithoutRender()
	}
	return r
}

// report returns a new reporter that gets the results of a run with opts.
func (a *app) report(opts *harvest.Options) *reporter {
	r := a.newReporter()
	opts.Report, opts.Notice, opts.Progress, opts.By = r.result, r.notice, r.progress, operator()
	return r
}

func (r *reporter) notice(text string) { r.locked(func() { r.app.notef("%s", text) }) }

func newBar() *progressbar.ProgressBar {
	return progressbar.NewOptions64(1, progressbar.OptionSetWriter(os.Stderr), progressbar.OptionShowBytes(true),
		progressbar.OptionShowCount(), progressbar.OptionShowTotalBytes(true), progressbar.OptionSetWidth(24))
}

// progress draws the bar only for work that takes a while, and then a few times a second.
func (r *reporter) progress(read, expected int64) {
	if r.bar == nil {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.read += read
	r.expected = max(r.expected+expected, r.read)
	if time.Since(r.drawnAt) > 250*time.Millisecond {
		r.drawn, r.drawnAt = true, time.Now()
		r.bar.ChangeMax64(r.expected + 1) // never full, which would end it
		_ = r.bar.Set64(r.read)           // a bar that cannot be drawn harms nothing
	}
}

// locked prints with the bar out of the way. Output is flushed a moment later,
// so that a batch of results is one write.
func (r *reporter) locked(write func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.clearBar()
	if write(); r.flush == nil {
		r.flush = time.AfterFunc(20*time.Millisecond, func() {
			r.mu.Lock()
			defer r.mu.Unlock()
			if r.flush != nil {
				r.clearBar()
				r.flush, _ = nil, r.app.out.Flush()
			}
		})
	}
}

func (r *reporter) clearBar() {
	if r.drawn {
		r.drawn, _ = false, r.bar.Clear()
	}
}

func (r *reporter) result(result harvest.Result) {
	r.locked(func() {
		r.counts[result.Status]++
		if !r.app.json && (result.Status == harvest.Valid || result.Status == harvest.Invalid) {
			r.verdict(result)
			return
		}
		if !r.quiet || r.app.json {
			r.app.print(result, "%-9s  %s", result.Status, describe(result))
			r.app.printChanges(result.Changes)
		}
		if !r.app.json {
			for _, f := range result.Findings {
				r.app.notef("%s", diagnostic(result.Source, result.Record, f))
			}
		}
	})
}

// verdict prints to standard output, because a validator's findings are its results.
func (r *reporter) verdict(result harvest.Result) {
	for _, f := range result.Findings {
		r.app.print(nil, "%s", diagnostic(result.Source, result.Record, f))
	}
	checked := result.Format
	if result.Profile != "" {
		checked = "profile " + string(result.Profile)
	}
	r.app.print(nil, "%s: %s%s", strings.TrimSpace(result.Source+" "+result.Record), result.Status, strings.TrimSuffix(" ("+checked+")", " ()"))
}

func describe(result harvest.Result) string {
	if result.Status == harvest.Refused || result.OAIIdentifier == "" {
		return strings.TrimSpace(result.Source + "  " + result.Record)
	}
	return strings.TrimSpace(cmp.Or(result.ID, result.Record, result.OAIIdentifier) + "  " + shorten(result.Title))
}

func shorten(title string) string {
	if runes := []rune(title); len(runes) > 70 {
		return string(runes[:69]) + "…"
	}
	return title
}

// diagnostic reads like a compiler's: file:line: severity code: message.
func diagnostic(source, record string, f finding.Finding) string {
	if f.Line > 0 {
		source += fmt.Sprint(":", f.Line)
	}
	text := fmt.Sprintf("%s: %s %s: %s", source, f.Severity, f.Code, f.Message)
	if f.Clause != "" {
		text += " (" + f.Clause + ")"
	}
	// What concerns a whole sheet comes with its first row, and has a line of its own.
	isOfSheet := f.Line > 0 && strings.HasPrefix(record, "row ") && record != fmt.Sprint("row ", f.Line)
	if record != "" && !isOfSheet {
		text += " [" + record + "]"
	}
	return text
}

// done prints the sum, and turns a refusal into exit status 1.
func (r *reporter) done(err error) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.clearBar()
	r.flush = nil
	var parts []string
	for _, status := range []harvest.Status{harvest.Added, harvest.Updated, harvest.Unchanged, harvest.Deleted, harvest.Skipped, harvest.Refused, harvest.Valid, harvest.Invalid} {
		if r.counts[status] > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", r.counts[status], status))
		}
	}
	if len(parts) > 0 && !r.app.json {
		r.app.notef("%s", strings.Join(parts, ", "))
	}
	if err == nil && r.counts[harvest.Refused]+r.counts[harvest.Invalid] > 0 {
		return errReported
	}
	return err
}
