package site

import (
	"errors"
	"fmt"
	"io"
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
)

const maxBodyMiB = 8

// ReadBody returns a request's body or, from a form, its first file.
func ReadBody(c echo.Context) ([]byte, error) {
	r := c.Request()
	tooLarge := echo.NewHTTPError(http.StatusRequestEntityTooLarge, fmt.Sprintf("the body is over the limit of %d MiB", maxBodyMiB))
	if r.ContentLength > maxBodyMiB<<20 {
		return nil, tooLarge
	}
	r.Body = http.MaxBytesReader(c.Response(), r.Body, maxBodyMiB<<20)
	var content io.Reader = r.Body
	if form, err := r.MultipartReader(); err == nil {
		if content, err = form.NextPart(); err != nil {
			return nil, &layer.ParameterError{Parameter: "body", Problem: "the form holds no file"}
		}
	}
	data, err := io.ReadAll(content)
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return nil, tooLarge
	} else if err != nil {
		return nil, &layer.ParameterError{Parameter: "body", Problem: err.Error()}
	}
	return data, nil
}
