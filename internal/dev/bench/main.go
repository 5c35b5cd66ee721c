// Command bench measures Sheaf beside nginx and xmllint on made-up theses, and
// prints the table of docs/performance.md. It needs Linux and both programs.
//
//	go run ./internal/dev/bench                    100,000 records, then a million
//	go run ./internal/dev/bench -large 0           only the first
//	go run ./internal/dev/bench -against 9b15f88   only ingest, a full harvest and a mirror, beside an earlier commit
//	go run ./internal/dev/bench -sources           only many slow sources side by side
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"time"

	"github.com/dustin/go-humanize"

	"sheaf/internal/dev/workload"
)

const perFile = 1000

type bench struct {
	ctx          context.Context
	dir          string
	small, large int
	against      string // a commit
	onlySources  bool
}

func main() {
	b := &bench{}
	flag.IntVar(&b.small, "records", 100_000, "the size of the small repository")
	flag.IntVar(&b.large, "large", 1_000_000, "the size of the large one, which takes 16 KB of disk a record; 0 for none")
	flag.StringVar(&b.against, "against", "", "a commit to compare with, in place of the other measures")
	flag.BoolVar(&b.onlySources, "sources", false, "only harvest many slow sources side by side")
	flag.Parse()
	if err := b.run(); err != nil {
		log.Fatal(err)
	}
}

func (b *bench) run() (err error) {
	var stop func()
	b.ctx, stop = signal.NotifyContext(context.Background(), os.Interrupt)
	if b.dir, err = os.MkdirTemp("", "sheaf-bench-"); err != nil {
		return err
	}
	defer func() {
		stop()
		if fault := recover(); fault != nil {
			err = fmt.Errorf("%v", fault)
		}
		_ = os.RemoveAll(b.dir)
	}()
	check(os.Chmod(b.dir, 0o755)) // nginx reads as another user
	b.execute("go", "build", "-o", b.path("sheaf"), "sheaf/cmd/sheaf")
	fmt.Println("| Measure | Sheaf | Against | Ratio |\n|---|---|---|---|")
	if b.onlySources {
		b.measureSources()
		return nil
	}
	if b.against != "" {
		b.compare()
		return nil
	}
	small, rate := b.measureSmall()
	if b.large > 0 {
		b.measureLarge(small, rate)
	}
	small.stop()
	b.measureCrowd()
	b.measureSources()
	return nil
}

// check and must end the run, whose only answer to a failure is to clean up and say so.
func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func (b *bench) path(name string) string { return filepath.Join(b.dir, name) }

func (b *bench) input(name string, first, end int) []string {
	check(workload.Write(b.path(name), first, end, perFile))
	b.execute("sync") // so that writing it out is not charged to what comes next
	return must(filepath.Glob(b.path(name + "/*.xml")))
}

func (b *bench) measureSmall() (*server, float64) {
	input := b.input("input", 0, b.small)
	b.sheaf("small", "ingest", b.path("input"))
	stored, given := bytesIn(b.path("small")), bytesIn(b.path("input"))
	s := b.serve("small")

	var (
		parsing, ingesting, mirroring []time.Duration
		mirrorMemory                  int64
	)
	for range 3 { // in turns, because a shared machine changes pace from one minute to the next
		parsing = append(parsing, b.execute("xmllint", append([]string{"--noout"}, input...)...).took)
		ingesting = append(ingesting, b.sheaf("again", "ingest", b.path("input")).took)
		mirror := b.sheaf("mirror", "harvest", s.url+"/oai")
		mirroring, mirrorMemory = append(mirroring, mirror.took), max(mirrorMemory, mirror.memory)
		check(errors.Join(os.RemoveAll(b.path("again")), os.RemoveAll(b.path("mirror"))))
	}
	rate := perSecond(b.small, median(ingesting))
	rates("`ingest`, against `xmllint --noout`", rate, perSecond(b.small, median(parsing)))
	row("Data folder, against the input", megabytes(stored), megabytes(given), float64(stored)/float64(given))

	static := b.nginx(s)
	var own, limit []time.Duration
	for range 5 {
		own, limit = append(own, s.harvest(b.small)), append(limit, static.harvest(b.small))
	}
	static.stop()
	rates("Full `didl` harvest, against nginx", perSecond(b.small, median(own)), perSecond(b.small, median(limit)))
	rates("`harvest` from another Sheaf, against `ingest`", perSecond(b.small, median(mirroring)), rate)
	memory("Memory of that `harvest`", mirrorMemory)
	return s, rate
}

func (b *bench) measureLarge(small *server, smallRate float64) {
	b.input("input", b.small, b.large)
	ingest := b.sheaf("large", "ingest", b.path("input"))
	at := "At " + humanize.Comma(int64(b.large)) + ": "
	rates(at+"`ingest`, against the small run", perSecond(b.large, ingest.took), smallRate)
	memory(at+"memory of `ingest`", ingest.memory)
	check(os.RemoveAll(b.path("input")))

	large := b.serve("large")
	defer large.stop()
	pages, few := large.pages(), small.pages()
	first, last := slices.Clone(pages[:min(20, len(pages))]), slices.Clone(pages[max(0, len(pages)-21):len(pages)-1])
	slices.Reverse(first) // so that none has been read ahead
	slices.Reverse(last)
	times(at+"the last pages, against the first", large.probe(last...), large.probe(first...))
	for _, p := range probes {
		times(at+p.name+", against the small run", large.probe(p.path(large, pages[len(pages)/2])), small.probe(p.path(small, few[len(few)/2])))
	}
	memory(at+"memory of `serve`", large.peak.Load())
}

// measureCrowd has 32 harvesters follow a repository while it takes in as much again as it has.
func (b *bench) measureCrowd() {
	const harvesters = 32
	size := b.small / 4
	b.input("before", 0, size)
	b.input("during", size, 2*size)
	b.sheaf("crowd", "ingest", b.path("before"))
	s := b.serve("crowd")
	defer s.stop()
	var log int64
	missed, failed := s.crowd(harvesters, 2*size, func() {
		log = largestDuring(b.path("crowd/sheaf.db-wal"), func() { b.sheaf("crowd", "ingest", b.path("during")) })
	})
	fmt.Printf("| %d harvesters during an ingest of %s | %d errors, %d missed, %s of memory, %s of log | | |\n",
		harvesters, humanize.Comma(int64(size)), failed, missed, megabytes(s.peak.Load()), megabytes(log))
}

func perSecond(records int, took time.Duration) float64 { return float64(records) / took.Seconds() }

func megabytes(bytes int64) string { return humanize.Comma(bytes/1e6) + " MB" }

func row(name, own, other string, ratio float64) {
	fmt.Printf("| %s | %s | %s | %.2f |\n", name, own, other, ratio)
}

func rates(name string, own, other float64) {
	row(name, humanize.Comma(int64(own))+" records/s", humanize.Comma(int64(other)), own/other)
}

func memory(name string, bytes int64) { fmt.Printf("| %s | %s | | |\n", name, megabytes(bytes)) }

// times takes turns between two requests, so that whatever else the machine does falls on both.
func times(name string, own, other func() time.Duration) {
	var a, b []time.Duration
	for range 101 {
		a, b = append(a, own()), append(b, other())
	}
	ms := func(d time.Duration) string { return fmt.Sprintf("%.2f ms", d.Seconds()*1000) }
	row(name, ms(median(a)), ms(median(b)), float64(median(a))/float64(median(b)))
}
