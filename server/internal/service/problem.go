package service

import (
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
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

// ProblemOf says whose fault an error is, in words fit for the client and in the language that it asked for.
func ProblemOf(c echo.Context, err error) Problem {
	e, p := note.Classify(err), Problem{Type: "about:blank"}
	detail := locale.Of(err)
	switch routing, _ := errors.AsType[*echo.HTTPError](err); {
	case e.Fault == note.Refused || e.Fault == note.Usage:
		p.Status, p.Parameter = http.StatusBadRequest, e.Option
	case e.Fault == note.NotFound:
		p.Status = http.StatusNotFound
	case e.Fault == note.TooLarge:
		p.Status = http.StatusRequestEntityTooLarge
	case routing == echo.ErrNotFound:
		p.Status, detail = routing.Code, locale.T("there is no such route; /v1/layers lists the layers and their links")
	case routing != nil:
		p.Status, detail = routing.Code, locale.T("this route does not take the request: %v", routing.Message)
	case errors.Is(err, work.ErrBusy):
		p.Status = http.StatusServiceUnavailable
	case errors.Is(err, context.DeadlineExceeded):
		p.Status, detail = http.StatusServiceUnavailable, locale.T("the answer took too long; try again later, or ask for less")
	case errors.Is(err, context.Canceled):
		p.Status, detail = statusClientLeft, locale.T("the request was cancelled")
	default:
		p.Status, detail = http.StatusInternalServerError, locale.T("the server failed; its log has the cause")
	}
	p.Title, p.Detail = http.StatusText(p.Status), detail.In(locale.Lang(strings.ToLower(c.QueryParam(langParameter.Name))))
	return p
}

// ProblemHandler answers every error as application/problem+json.
func ProblemHandler(log *slog.Logger) echo.HTTPErrorHandler {
	return func(err error, c echo.Context) {
		p := ProblemOf(c, err)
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
