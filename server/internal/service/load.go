package service

import (
	"bytes"
	"io"
	"net/http"
	"runtime"
	"time"

	"github.com/labstack/echo/v4"
	"golang.org/x/sync/semaphore"

	"github.com/isoyeta/isoyeta/server/internal/work"
)

// Load is what a server may spend at once. It outlives any one atlas. Point queries and cached
// answers take no part of it, so they never wait behind other work.
type Load struct {
	Light *work.Lane // tiles, charts and documents
	Heavy *work.Lane // grids, contours, large maps and uploads

	// transfers bounds the bytes that slow clients can hold in memory.
	transfers *semaphore.Weighted
}

const (
	// A screen of tiles is some 50, and a tile takes a few milliseconds.
	lightQueuePerCore = 128
	heavyQueuePerCore = 4
	patience          = 10 * time.Second
	jobTimeout        = 60 * time.Second

	transferBytes = 1 << 30
	largeBody     = 4 << 20
	// An upload is charged for its answer too, which for the longest list of sites is some 80 MB.
	uploadBytes = 96 << 20
)

// NewLoad sizes the lanes by the number of cores.
func NewLoad() *Load {
	cores := runtime.GOMAXPROCS(0)
	return &Load{
		Light:     work.NewLane(cores, lightQueuePerCore*cores, patience, jobTimeout),
		Heavy:     work.NewLane(max(1, cores/2), heavyQueuePerCore*cores, patience, jobTimeout),
		transfers: semaphore.NewWeighted(transferBytes),
	}
}

// InLane is the middleware of a route that computes and is not cached. Its slot is free
// once the answer starts, so a slow reader holds none.
func InLane(lane *work.Lane) echo.MiddlewareFunc {
	return func(next echo.HandlerFunc) echo.HandlerFunc {
		return func(c echo.Context) error {
			job, leave, err := lane.Enter(c.Request().Context())
			if err != nil {
				return err
			}
			defer leave()
			c.Response().Before(leave)
			c.SetRequest(c.Request().WithContext(job))
			return next(c)
		}
	}
}

// Upload is the middleware of a route that takes a body. That is read first, so a slow sender holds no slot.
func (s *Site) Upload(next echo.HandlerFunc) echo.HandlerFunc {
	next = InLane(s.Load.Heavy)(next)
	return func(c echo.Context) error {
		r := c.Request()
		if r.ContentLength > maxBodyMiB<<20 {
			return errBodyTooLarge
		}
		if !s.Load.transfers.TryAcquire(uploadBytes) {
			return work.ErrBusy
		}
		defer s.Load.transfers.Release(uploadBytes)
		body, err := io.ReadAll(http.MaxBytesReader(c.Response(), r.Body, maxBodyMiB<<20))
		if err != nil {
			return bodyError(err)
		}
		r.Body = io.NopCloser(bytes.NewReader(body))
		return next(c)
	}
}
