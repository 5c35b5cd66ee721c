package main

import (
	"os"
	"time"
)

// contender is one build of Sheaf, with what has been measured of it.
type contender struct {
	program, data                    string
	ingesting, harvesting, mirroring []time.Duration
}

// compare measures the working tree and an earlier commit in turns, so that whatever else the machine does falls on both.
func (b *bench) compare() {
	own, earlier := &contender{program: b.path("sheaf"), data: "own"}, &contender{program: b.path("earlier-sheaf"), data: "earlier"}
	check(os.Mkdir(b.path("source"), 0o755))
	b.execute("git", "archive", "--output", b.path("source.tar"), b.against)
	b.execute("tar", "-xf", b.path("source.tar"), "-C", b.path("source"))
	b.execute("go", "-C", b.path("source"), "build", "-buildvcs=false", "-o", earlier.program, "./cmd/sheaf")
	b.input("input", 0, b.small)
	for range 5 {
		for _, c := range []*contender{own, earlier} {
			check(os.RemoveAll(b.path(c.data)))
			c.ingesting = append(c.ingesting, b.execute(c.program, "--data", b.path(c.data), "ingest", b.path("input")).took)
		}
	}
	rates("`ingest`, against "+b.against, perSecond(b.small, median(own.ingesting)), perSecond(b.small, median(earlier.ingesting)))

	ownServer, earlierServer := b.serveWith(own.program, own.data), b.serveWith(earlier.program, earlier.data)
	defer ownServer.stop()
	defer earlierServer.stop()
	for range 15 {
		own.harvesting, earlier.harvesting = append(own.harvesting, ownServer.harvest(b.small)), append(earlier.harvesting, earlierServer.harvest(b.small))
	}
	rates("Full `didl` harvest, against "+b.against, perSecond(b.small, median(own.harvesting)), perSecond(b.small, median(earlier.harvesting)))

	for range 3 {
		for _, c := range []*contender{own, earlier} {
			check(os.RemoveAll(b.path("mirror")))
			c.mirroring = append(c.mirroring, b.execute(c.program, "--data", b.path("mirror"), "harvest", ownServer.url+"/oai").took)
		}
	}
	rates("`harvest` from another Sheaf, against "+b.against, perSecond(b.small, median(own.mirroring)), perSecond(b.small, median(earlier.mirroring)))
}
