package service

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/server/internal/work"
)

// Problem is an error as RFC 9457 has it.
type Problem struct {
	Type      string `json:"type"`
	Title     string `json:"title"`
	Status    int    `json:"status"`
	Detail    string `json:"detail"`
	Parameter string `json:"parameter,omitempty"`
}

// statusClientLeft is nginx's code for a request that the client gave up.
const statusClientLeft = 499

// ProblemOf says whose fault an error is, in words fit for the client.
func ProblemOf(err error) Problem {
	p := Problem{Type: "about:blank", Status: http.StatusInternalServerError, Detail: "the server failed; its log has the cause"}
	if e, ok := errors.AsType[*layer.ParameterError](err); ok {
		p.Status, p.Detail, p.Parameter = http.StatusBadRequest, e.Error(), e.Parameter
	} else if e, ok := errors.AsType[*atlas.NotFoundError](err); ok {
		p.Status, p.Detail = http.StatusNotFound, e.Error()
	} else if e, ok := errors.AsType[*echo.HTTPError](err); ok {
		p.Status, p.Detail = e.Code, fmt.Sprint(e.Message)
		if e == echo.ErrNotFound {
			p.Detail = "there is no such route; /v1/layers lists the layers and their links"
		}
	} else if errors.Is(err, work.ErrBusy) {
		p.Status, p.Detail = http.StatusServiceUnavailable, err.Error()
	} else if errors.Is(err, context.DeadlineExceeded) {
		p.Status, p.Detail = http.StatusServiceUnavailable, "the answer took too long; try again later, or ask for less"
	} else if errors.Is(err, context.Canceled) {
		p.Status, p.Detail = statusClientLeft, "the request was cancelled"
	}
	p.Title = http.StatusText(p.Status)
	return p
}

// ProblemHandler answers every error as application/problem+json.
func ProblemHandler(log *slog.Logger) echo.HTTPErrorHandler {
	return func(err error, c echo.Context) {
		p := ProblemOf(err)
		if p.Status == http.StatusInternalServerError {
			log.Error("request failed", "url", c.Request().URL.String(), "error", err)
		}
		if c.Response().Committed {
			return
		}
		AskToRetry(c, p)
		c.Response().Header().Del(echo.HeaderContentDisposition)
		body, _ := json.Marshal(p) // strings and an int cannot fail
		_ = c.Blob(p.Status, "application/problem+json", append(body, '\n'))
	}
}

// AskToRetry tells a client that was turned away when to come back.
func AskToRetry(c echo.Context, p Problem) {
	const seconds = "2"
	if p.Status == http.StatusServiceUnavailable {
		c.Response().Header().Set(echo.HeaderRetryAfter, seconds)
	}
}
