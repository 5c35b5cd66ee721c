package main

import (
	"bytes"
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"sheaf/internal/dev/workload"
)

const (
	slowSources = 20
	slowPages   = 25
	slowRecords = 20 // on a page
	pageDelay   = 200 * time.Millisecond
)

// measureSources harvests many slow sources side by side, each on a loopback address of its own, and then one of them alone.
func (b *bench) measureSources() {
	var blocks []string
	for n := range slowSources {
		listener := must(new(net.ListenConfig).Listen(b.ctx, "tcp", fmt.Sprintf("127.0.0.%d:0", n+1)))
		source := &http.Server{Handler: b.slowSource(n), ReadHeaderTimeout: time.Minute}
		defer func() { check(source.Close()) }()
		go func() { _ = source.Serve(listener) }() // It ends when it is closed.
		blocks = append(blocks, fmt.Sprintf("[[source]]\nurl = \"http://%s/oai\"\nprefix = \"didl\"\n", listener.Addr()))
	}
	harvest := func(blocks []string) time.Duration {
		check(os.RemoveAll(b.path("sources")))
		check(os.Mkdir(b.path("sources"), 0o755))
		check(os.WriteFile(b.path("sources/sheaf.toml"), []byte(strings.Join(blocks, "")), 0o644))
		return b.sheaf("sources", "harvest").took
	}
	var many, one []time.Duration
	for range 3 {
		many, one = append(many, harvest(blocks)), append(one, harvest(blocks[:1]))
	}
	seconds := func(d time.Duration) string { return fmt.Sprintf("%.1f s", d.Seconds()) }
	row(fmt.Sprintf("`harvest` of %d slow sources, against one", slowSources), seconds(median(many)), seconds(median(one)), float64(median(many))/float64(median(one)))
}

// slowSource serves theses of its own, and takes its time over each page of them.
func (b *bench) slowSource(n int) http.HandlerFunc {
	dir, first := b.path("slow"+strconv.Itoa(n)), n*slowPages*slowRecords
	check(workload.Write(dir, first, first+slowPages*slowRecords, slowRecords))
	var pages [][]byte
	for i, name := range must(filepath.Glob(dir + "/*.xml")) {
		page := must(os.ReadFile(name))
		if i < slowPages-1 {
			page = bytes.Replace(page, []byte("</ListRecords>"), fmt.Appendf(nil, "<resumptionToken>%d</resumptionToken></ListRecords>", i+1), 1)
		}
		pages = append(pages, page)
	}
	return func(w http.ResponseWriter, r *http.Request) {
		if verb := r.FormValue("verb"); verb != "ListRecords" {
			_, _ = fmt.Fprintf(w, "<OAI-PMH><%s/></OAI-PMH>", verb)
			return
		}
		time.Sleep(pageDelay)
		page, _ := strconv.Atoi(r.FormValue("resumptionToken")) // The first page has none.
		_, _ = w.Write(pages[page])
	}
}
