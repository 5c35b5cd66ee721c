package web

import (
	"context"
	"log/slog"
	"net/http"
	"strconv"
	"time"

	"github.com/labstack/echo/v4"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"sheaf/internal/mirror"
	"sheaf/store"
)

type metrics struct {
	handler  http.Handler
	requests *prometheus.CounterVec
	seconds  *prometheus.HistogramVec
}

func newMetrics(st *store.Store) metrics {
	m := metrics{
		requests: prometheus.NewCounterVec(prometheus.CounterOpts{Name: "sheaf_http_requests_total", Help: "Requests, by route and status."}, []string{"route", "code"}),
		seconds:  prometheus.NewHistogramVec(prometheus.HistogramOpts{Name: "sheaf_http_request_duration_seconds", Help: "Time to answer, by route."}, []string{"route"}),
	}
	registry := prometheus.NewRegistry()
	registry.MustRegister(m.requests, m.seconds, holdings{st}, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	m.handler = promhttp.HandlerFor(registry, promhttp.HandlerOpts{})
	return m
}

// holdings reads its figures from the store at each scrape, so that they include what other processes did.
type holdings struct{ store *store.Store }

var (
	worksMetric          = prometheus.NewDesc("sheaf_works", "Works that are not deleted.", nil, nil)
	damagedMetric        = prometheus.NewDesc("sheaf_damaged_files", "Files that an audit found damaged or missing, and that are not repaired.", nil, nil)
	auditMetric          = prometheus.NewDesc("sheaf_audit_oldest_timestamp_seconds", "The oldest last audit of any audited work; 0 before the first.", nil, nil)
	harvestSuccessMetric = prometheus.NewDesc("sheaf_harvest_last_success_timestamp_seconds", "When a source was last harvested to its end.", []string{"source", "set"}, nil)
	harvestFailingMetric = prometheus.NewDesc("sheaf_harvest_failing", "1 if a source's last harvest failed.", []string{"source", "set"}, nil)
	harvestDebtsMetric   = prometheus.NewDesc("sheaf_harvest_debts", "The periods for which a source's list ended short.", []string{"source", "set"}, nil)
)

func (holdings) Describe(chan<- *prometheus.Desc) {}

func (h holdings) Collect(out chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	gauge := func(desc *prometheus.Desc, value int64, err error, labels ...string) {
		if err != nil {
			out <- prometheus.NewInvalidMetric(desc, err)
			return
		}
		out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, float64(value), labels...)
	}
	works, err := h.store.Count(ctx, "")
	gauge(worksMetric, works, err)
	fixity, err := h.store.Fixity(ctx, nil)
	gauge(damagedMetric, int64(len(fixity.Damaged)), err)
	gauge(auditMetric, max(0, fixity.Audited.Unix()), err)
	harvests, err := h.store.Harvests(ctx)
	for _, state := range harvests {
		gauge(harvestSuccessMetric, max(0, state.LastSuccess.Unix()), err, state.Source, state.Set)
		gauge(harvestFailingMetric, int64(min(1, len(state.LastError))), err, state.Source, state.Set)
		debts, err := mirror.Debts(ctx, h.store, state)
		gauge(harvestDebtsMetric, int64(len(debts)), err, state.Source, state.Set)
	}
}

// observe counts and logs each request.
func (s *Server) observe(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		began := time.Now()
		if err := next(c); err != nil {
			c.Error(err)
		}
		request, response, took := c.Request(), c.Response(), time.Since(began)
		s.metrics.requests.WithLabelValues(c.Path(), strconv.Itoa(response.Status)).Inc()
		s.metrics.seconds.WithLabelValues(c.Path()).Observe(took.Seconds())
		level := slog.LevelInfo
		if c.Path() == "/healthz" || c.Path() == "/metrics" {
			level = slog.LevelDebug
		}
		s.log.Log(request.Context(), level, "request", "method", request.Method, "url", request.URL.RequestURI(), "status", response.Status,
			"bytes", response.Size, "ms", took.Milliseconds(), "client", request.RemoteAddr)
		return nil
	}
}

func (s *Server) health(c echo.Context) error {
	if _, err := s.store.Info(c.Request().Context()); err != nil {
		s.log.Error("the store cannot be read", "error", err)
		return c.String(http.StatusServiceUnavailable, "the store cannot be read\n")
	}
	return c.String(http.StatusOK, "ok\n")
}
