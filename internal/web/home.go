package web

import (
	"context"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/labstack/echo/v4"

	"sheaf/store"
)

const (
	recentWorks = 10
	shownSets   = 40
)

type homePage struct {
	page
	overview
	Recent []listing
}

func (homePage) template() string { return "home.html" }

type overview struct {
	Works    int64
	Sets     []setView
	MoreSets int
}

type setView struct {
	link
	Works int64
	Inner bool
}

func (s *Server) home(c echo.Context) error {
	ctx := c.Request().Context()
	counted, err := s.counts.get(func() (overview, error) { return s.count(ctx) })
	if err != nil {
		return err
	}
	recent, err := s.store.Recent(ctx, "", store.Cursor{}, recentWorks)
	if err != nil {
		return err
	}
	listings, err := s.listings(ctx, recent.Records)
	if err != nil {
		return err
	}
	return s.render(c, http.StatusOK, homePage{page{Site: s.site}, counted, listings})
}

func (s *Server) count(ctx context.Context) (o overview, err error) {
	sets, err := s.store.Sets(ctx)
	if err != nil {
		return o, err
	}
	for i, set := range sets {
		if len(o.Sets) == shownSets {
			o.MoreSets = len(sets) - i
			break
		}
		works, err := s.store.Count(ctx, set.Spec)
		if err != nil {
			return o, err
		}
		if works > 0 {
			o.Sets = append(o.Sets, setView{s.setLink(set), works, strings.Contains(set.Spec, ":")})
		}
	}
	o.Works, err = s.store.Count(ctx, "")
	return o, err
}

func (s *Server) setLink(set store.Set) link {
	return link{set.Name, s.site.Root + "/search?set=" + url.QueryEscape(set.Spec)}
}

// countCache keeps counts for a hundred times as long as they took, if that was
// long. A small repository's are always fresh, and a large one's cost little.
type countCache struct {
	mu    sync.Mutex
	value overview
	until time.Time
}

func (c *countCache) get(count func() (overview, error)) (overview, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	began := time.Now()
	if began.Before(c.until) {
		return c.value, nil
	}
	value, err := count()
	if took := time.Since(began); err == nil && took > 20*time.Millisecond {
		c.value, c.until = value, began.Add(100*took)
	}
	return value, err
}
