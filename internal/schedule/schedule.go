// Package schedule does what a server has to do with no one acting: it
// harvests the listed sources when they are due, and ends embargoes. Its [Turns] also serve sheaf harvest.
package schedule

import (
	"context"
	"errors"
	"log/slog"
	"strings"
	"sync"
	"time"

	"sheaf/harvest"
	"sheaf/internal/config"
	"sheaf/store"
)

const lookEvery = time.Minute

// Run works until ctx ends. What is due is kept in the store, so a restart or a second server repeats nothing.
func Run(ctx context.Context, st *store.Store, cfg *config.Config, log *slog.Logger) {
	var all sync.WaitGroup
	turns := NewTurns(cfg)
	for _, source := range cfg.Sources {
		if interval := time.Duration(source.Interval); interval > 0 {
			all.Go(func() {
				every(ctx, min(interval/4, lookEvery), func() {
					turns.Queue(source.Remote())(ctx, func() { mirror(ctx, st, cfg, source, log) })
				})
			})
		}
	}
	every(ctx, lookEvery, func() {
		if _, err := st.Now(ctx); err != nil && ctx.Err() == nil { // which lifts the embargoes that have ended
			log.Error("could not read the store", "error", err)
		}
	})
	all.Wait()
}

func every(ctx context.Context, pause time.Duration, work func()) {
	for ctx.Err() == nil {
		work()
		select {
		case <-time.After(pause):
		case <-ctx.Done():
		}
	}
}

func mirror(ctx context.Context, st *store.Store, cfg *config.Config, source config.Source, log *slog.Logger) {
	remote := source.Remote()
	remote.Interval, log = time.Duration(source.Interval), log.With("source", remote.ID())
	changed := 0
	err := harvest.Mirror(ctx, st, remote, source.Options(cfg.Harvest(harvest.Options{
		By: "the schedule",
		Notice: func(text string) {
			if strings.HasPrefix(text, remote.ID()+": warning: ") {
				log.Warn(text)
			} else {
				log.Info(text)
			}
		},
		Report: func(result harvest.Result) {
			if result.Status != harvest.Unchanged && result.Status != harvest.Refused {
				changed++
			}
			for _, f := range result.Findings {
				if result.Status == harvest.Refused || f.Code == "download-failed" || f.Code == "no-file-found" {
					log.Warn(f.Message, "record", result.Record, "code", f.Code)
				}
			}
		},
	})))
	if err != nil && ctx.Err() == nil && !errors.Is(err, store.ErrLocked) {
		log.Error("harvest failed", "error", err)
	} else if changed > 0 {
		log.Info("harvested", "changed", changed)
	}
}
