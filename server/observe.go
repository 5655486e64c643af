package server

import (
	"log/slog"
	"net/http"
	"strconv"
	"time"

	"github.com/labstack/echo/v4"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/isoyeta/isoyeta/server/internal/service"
	"github.com/isoyeta/isoyeta/server/internal/work"
)

// observer counts and logs what a server does.
type observer struct {
	log      *slog.Logger
	handler  http.Handler
	requests *prometheus.CounterVec
	seconds  *prometheus.HistogramVec
	cache    *prometheus.CounterVec
	loads    *prometheus.CounterVec
	edition  *prometheus.GaugeVec
}

func newObserver(log *slog.Logger, load *service.Load, cacheBytes func() float64) *observer {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	add := promauto.With(registry)
	counter := func(name, help string, labels ...string) *prometheus.CounterVec {
		return add.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, labels)
	}
	gauge := func(name, help string, labels prometheus.Labels, value func() float64) {
		add.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help, ConstLabels: labels}, value)
	}
	gauge("isoyeta_cache_bytes", "Size of the cached responses.", nil, cacheBytes)
	for name, lane := range map[string]*work.Lane{"light": load.Light, "heavy": load.Heavy} {
		gauge("isoyeta_jobs_running", "Computations under way.", prometheus.Labels{"lane": name}, func() float64 { return float64(lane.Running()) })
		gauge("isoyeta_jobs_waiting", "Computations in the queue.", prometheus.Labels{"lane": name}, func() float64 { return float64(lane.Waiting()) })
	}
	return &observer{
		log:      log,
		handler:  promhttp.HandlerFor(registry, promhttp.HandlerOpts{}),
		requests: counter("isoyeta_requests_total", "Requests answered.", "route", "code"),
		cache:    counter("isoyeta_cache_requests_total", "Requests for a cacheable response.", "result"),
		loads:    counter("isoyeta_atlas_loads_total", "Attempts to open an atlas.", "result"),
		edition:  add.NewGaugeVec(prometheus.GaugeOpts{Name: "isoyeta_atlas_info", Help: "The edition being served."}, []string{"edition"}),
		seconds: add.NewHistogramVec(prometheus.HistogramOpts{
			Name: "isoyeta_request_duration_seconds", Help: "Time to answer.", Buckets: prometheus.ExponentialBuckets(0.0005, 3, 11),
		}, []string{"route"}),
	}
}

// watch is the outermost middleware. Routes are labelled by pattern, so clients cannot multiply the series.
func (o *observer) watch(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		start := time.Now()
		if err := next(c); err != nil {
			c.Error(err)
		}
		route := c.Path()
		if route == "" {
			route = "other"
		}
		o.answered(c.Request(), route, c.Response().Status, c.Response().Size, service.CacheResult(c), start)
		return nil
	}
}

func (o *observer) answered(r *http.Request, route string, status int, size int64, cacheResult string, start time.Time) {
	took := time.Since(start)
	o.requests.WithLabelValues(route, strconv.Itoa(status)).Inc()
	o.seconds.WithLabelValues(route).Observe(took.Seconds())
	if cacheResult != "" {
		o.cache.WithLabelValues(cacheResult).Inc()
	}
	if o.log.Enabled(r.Context(), slog.LevelDebug) {
		o.log.Debug("request", "method", r.Method, "url", r.RequestURI, "status", status, "bytes", size, "seconds", took.Seconds(), "client", r.RemoteAddr)
	}
}
