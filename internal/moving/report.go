package moving

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"sheaf/internal/base/dates"
)

// Entry is what became of one work, or of a document that gave none.
type Entry struct {
	Name    string // its identifier, or where it stands in the input
	Status  string // as a result has it
	Refusal string // why it was refused, if it was
	Account *Account
	// NotListed is set if the work came in an export, and its old site does not list it.
	NotListed bool
}

// Report sums up a run. The zero value is empty.
type Report struct {
	isMove                   bool
	works, withdrawn, others int
	oaiHosts                 map[string]int
	notListed                []string
	statuses, states         map[string]int
	unplaced                 map[string]int
	found, held              Amount
	leftOut                  []Kind
	closed, linked, missing  []string
	refusals, notPublished   []string
}

// IsOfMove reports whether any work came from a system that is being left.
func (r *Report) IsOfMove() bool { return r.isMove }

// Add counts one result. A refusal counts as one of the move, because it cannot be told what it was.
func (r *Report) Add(e Entry) {
	if e.NotListed {
		r.notListed = append(r.notListed, e.Name)
	}
	if e.Account == nil && e.Refusal == "" {
		if !e.NotListed || e.Status != "unchanged" {
			r.others++
		}
		return
	}
	if r.statuses == nil {
		r.statuses, r.states, r.unplaced, r.oaiHosts = map[string]int{}, map[string]int{}, map[string]int{}, map[string]int{}
	}
	r.works++
	r.isMove = r.isMove || e.Account != nil
	a := cmp.Or(e.Account, &Account{})
	r.found.add(a.Found)
	switch {
	case e.Refusal != "":
		r.refusals = append(r.refusals, e.Name+": "+e.Refusal)
		return
	case e.Status == "skipped":
		r.notPublished = append(r.notPublished, e.Name)
		return
	case a.Withdrawn:
		r.withdrawn++
	default:
		r.statuses[e.Status]++
		r.oaiHosts[a.OAIHost]++
	}
	r.held.add(a.Held)
	for _, kind := range a.LeftOut {
		r.leftOut = addKind(r.leftOut, kind)
	}
	for _, field := range a.Unplaced {
		r.unplaced[field]++
	}
	for _, f := range a.Closed {
		r.states[f.state]++
		r.closed = append(r.closed, e.Name+": "+f.Name+": "+f.Access)
	}
	for _, name := range a.Missing {
		r.missing = append(r.missing, e.Name+": "+name)
	}
	for _, f := range a.Linked {
		r.linked = append(r.linked, e.Name+": "+f.Name)
	}
}

// Run says which run a report is of.
type Run struct {
	Command string
	At      time.Time
	// Failure is why it ended before all was read, if it did.
	Failure error
}

// Title starts every report.
const Title = "Report of the move"

// maxShown is how many lines of a list fit in a terminal.
const maxShown = 10

// Summary returns the report for a terminal. Its long lists are cut short, except for that of the refusals.
func (r *Report) Summary(run Run) string {
	return Title + "\n" + r.text(run, maxShown)
}

// Whole returns the report with every line of every list, and with room to sign.
func (r *Report) Whole(run Run) string {
	return fmt.Sprintf(Title+"\n\nCommand:  %s\nEnded:    %s\n%s\nChecked by: ______________________________    Date: ______________\n",
		run.Command, dates.Format(run.At), r.text(run, math.MaxInt))
}

func (r *Report) text(run Run, most int) string {
	var text strings.Builder
	if run.Failure != nil {
		fmt.Fprintf(&text, "\nThe run did not finish, so this report is incomplete: %v\n", run.Failure)
	}
	text.WriteString("\n")
	row := func(label string, count int, remark string) {
		fmt.Fprintln(&text, strings.TrimRight(fmt.Sprintf("%-24s %7d  %s", label, count, remark), " "))
	}
	row("Works found", r.works, "")
	row("  taken", r.works-r.withdrawn-len(r.refusals)-len(r.notPublished), counted(r.statuses))
	row("  withdrawn", r.withdrawn, "")
	row("  unreviewed, not taken", len(r.notPublished), "")
	row("  refused", len(r.refusals), "")
	if r.others > 0 {
		row("Other works", r.others, "from sheets or documents, or no longer listed; their files are not counted")
	}
	row("Files found", r.found.Files, bytes(r.found))
	row("  stored here", r.held.Files, bytes(r.held))
	row("  only linked", len(r.linked), "")
	row("  missing from export", len(r.missing), "")
	row("  not open", len(r.closed), counted(r.states))
	list := func(title string, lines []string, most int) {
		if len(lines) > 0 {
			fmt.Fprintf(&text, "\n%s:\n  %s\n", title, strings.Join(lines[:min(len(lines), most)], "\n  "))
		}
		if len(lines) > most {
			fmt.Fprintf(&text, "  and %d more, which --report FILE lists\n", len(lines)-most)
		}
	}
	list("Refused", r.refusals, len(r.refusals))
	list("Unreviewed", r.notPublished, most)
	list("Works that are served although the old site does not list them", r.notListed, most)
	list("Files that the export names and does not hold", r.missing, most)
	list("Files that are only linked, and go when the old site does", r.linked, most)
	list("Files that are not open", r.closed, most)
	list("Fields that had no place, and are kept as private notes", r.unplacedLines(), most)
	list("Other files, which are not served", r.leftOutLines(), len(r.leftOut))
	list("OAI identifiers", r.oaiLines(), most)
	return text.String()
}

func (r *Report) unplacedLines() (lines []string) {
	fields := slices.SortedFunc(maps.Keys(r.unplaced), func(a, b string) int { return cmp.Or(r.unplaced[b]-r.unplaced[a], strings.Compare(a, b)) })
	for _, field := range fields {
		lines = append(lines, fmt.Sprintf("%s (works: %d)", field, r.unplaced[field]))
	}
	return lines
}

func (r *Report) oaiLines() (lines []string) {
	for _, host := range slices.Sorted(maps.Keys(r.oaiHosts)) {
		line := fmt.Sprintf("oai:%s:… (works: %d)", host, r.oaiHosts[host])
		if host == "" {
			line = fmt.Sprintf("new ones (works: %d); if the old site was harvested, give its host name with --oai-host, or harvest it with --adopt", r.oaiHosts[host])
		}
		lines = append(lines, line)
	}
	return lines
}

func (r *Report) leftOutLines() (lines []string) {
	for _, kind := range r.leftOut {
		lines = append(lines, fmt.Sprintf("%s: %d, %s", kind.Kind, kind.Files, bytes(kind.Amount)))
	}
	return lines
}

func bytes(a Amount) string { return fmt.Sprintf("%d bytes", a.Bytes) }

func counted(counts map[string]int) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		parts = append(parts, fmt.Sprintf("%d %s", counts[name], name))
	}
	return strings.Join(parts, ", ")
}
