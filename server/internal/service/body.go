package service

import (
	"errors"
	"io"
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/isoyeta/isoyeta/internal/note"
)

const maxBodyMiB = 8

var errBodyTooLarge = note.TooLargef("the body is over the limit of %d MiB", maxBodyMiB)

func bodyError(err error) error {
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return errBodyTooLarge
	}
	return note.Refusef("body", "%v", err)
}

// ReadBody returns the body that Upload admitted or, from a form, its first file.
func ReadBody(c echo.Context) ([]byte, error) {
	var content io.Reader = c.Request().Body
	if form, err := c.Request().MultipartReader(); err == nil {
		if content, err = form.NextPart(); err != nil {
			return nil, note.Refusef("body", "the form holds no file")
		}
	}
	data, err := io.ReadAll(content)
	if err != nil {
		return nil, bodyError(err)
	}
	return data, nil
}
