package v1

import (
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/records"
	"github.com/isoyeta/isoyeta/server/internal/service"
)

const (
	maxSites = 10_000
	// A site's usual table has this many durations, and as many return periods.
	usualListed    = 10
	maxRepeatedMiB = 128
)

func tooLarge(format string, args ...any) error {
	return echo.NewHTTPError(http.StatusRequestEntityTooLarge, fmt.Sprintf(format, args...))
}

// uploadError is the answer to a body that could not be read.
func uploadError(err error) error {
	if _, over := errors.AsType[records.UploadError](err); over {
		return tooLarge("%v", err)
	}
	return &layer.ParameterError{Parameter: "body", Problem: err.Error()}
}

// checkAnswerSize refuses, before any work, sites whose answer would be too large to hold.
func checkAnswerSize(sites *records.Table, q service.Query, asCSV bool) error {
	listed := func(name string) int { return max(usualListed, 1+strings.Count(q[name], ",")) }
	numbers := listed("duration") * listed("return_period")
	if count, most := len(sites.Rows), maxSites*usualListed*usualListed/numbers; count > maxSites {
		return tooLarge("%d sites is over the limit of %d", count, maxSites)
	} else if count > most {
		return tooLarge("%d sites is over the limit of %d for so many durations and return periods", count, most)
	}
	own := 0
	for _, row := range sites.Rows {
		for _, cell := range row.Cells {
			own += len(cell) + 1
		}
	}
	if asCSV && own > maxRepeatedMiB<<20/numbers {
		return tooLarge("a CSV repeats a site's columns for each number, which would pass the limit of %d MiB; drop some columns, or ask for JSON", maxRepeatedMiB)
	}
	return nil
}
