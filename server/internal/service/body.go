package service

import (
	"errors"
	"fmt"
	"io"
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
)

const maxBodyMiB = 8

var errBodyTooLarge = echo.NewHTTPError(http.StatusRequestEntityTooLarge, fmt.Sprintf("the body is over the limit of %d MiB", maxBodyMiB))

func bodyError(err error) error {
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return errBodyTooLarge
	}
	return &layer.ParameterError{Parameter: "body", Problem: err.Error()}
}

// ReadBody returns the body that Upload admitted or, from a form, its first file.
func ReadBody(c echo.Context) ([]byte, error) {
	var content io.Reader = c.Request().Body
	if form, err := c.Request().MultipartReader(); err == nil {
		if content, err = form.NextPart(); err != nil {
			return nil, &layer.ParameterError{Parameter: "body", Problem: "the form holds no file"}
		}
	}
	data, err := io.ReadAll(content)
	if err != nil {
		return nil, bodyError(err)
	}
	return data, nil
}
