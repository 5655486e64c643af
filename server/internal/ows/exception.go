package ows

import (
	"errors"
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/isoyeta/isoyeta/server/internal/service"
)

// Exception codes that shared code raises. Each protocol reports those that it defines.
const (
	MissingParameterValue = "MissingParameterValue"
	InvalidParameterValue = "InvalidParameterValue"
	OperationNotSupported = "OperationNotSupported"
	LayerNotDefined       = "LayerNotDefined"
	StyleNotDefined       = "StyleNotDefined"
	InvalidDimensionValue = "InvalidDimensionValue"
)

type codedError struct {
	error
	code string
}

func (e codedError) Unwrap() error { return e.error }

// WithCode gives an error, if there is one, an exception code.
func WithCode(code string, err error) error {
	if err == nil {
		return nil
	}
	return codedError{err, code}
}

// Exception is an error as a client is told of it. Code may be empty.
type Exception struct {
	service.Problem
	Code string
}

// Report puts an exception in a protocol's form.
type Report func(Exception) (status int, mediaType string, body []byte)

// Answer reports an error, if there is one. It returns the server's own failures, for the log.
func Answer(c echo.Context, err error, report Report) error {
	if err == nil || c.Response().Committed {
		return err
	}
	e := Exception{Problem: service.ProblemOf(c, err)}
	if coded, ok := errors.AsType[codedError](err); ok {
		e.Code = coded.code
	}
	service.AskToRetry(c, e.Problem)
	if sendErr := c.Blob(report(e)); e.Status != http.StatusInternalServerError {
		return sendErr
	}
	return err
}
