package v1

import (
	"strings"

	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/records"
	"github.com/isoyeta/isoyeta/server/internal/service"
)

const (
	maxSites = 10_000
	// A site's usual table has this many durations, and as many return periods.
	usualListed    = 10
	maxRepeatedMiB = 128
)

// uploadError is the answer to a body that could not be read.
func uploadError(err error) error {
	switch e := note.Classify(err); {
	case e.Fault == note.TooLarge || e.Fault == note.Refused:
		return err
	case e.File == "body": // already named
		return &note.Error{Note: note.Note{Text: locale.Of(err)}, Fault: note.Refused, Option: "body"}
	}
	return note.Refusef("body", "%v", err)
}

// checkAnswerSize refuses, before any work, sites whose answer would be too large to hold.
func checkAnswerSize(sites *records.Table, q service.Query, asCSV bool) error {
	listed := func(name string) int { return max(usualListed, 1+strings.Count(q[name], ",")) }
	numbers := listed("duration") * listed("return_period")
	if count, most := len(sites.Rows), maxSites*usualListed*usualListed/numbers; count > maxSites {
		return note.TooLargef("%d sites is over the limit of %d", count, maxSites)
	} else if count > most {
		return note.TooLargef("%d sites is over the limit of %d for so many durations and return periods", count, most)
	}
	own := 0
	for _, row := range sites.Rows {
		for _, cell := range row.Cells {
			own += len(cell) + 1
		}
	}
	if asCSV && own > maxRepeatedMiB<<20/numbers {
		return note.TooLargef("a CSV repeats a site's columns for each number, which would pass the limit of %d MiB; drop some columns, or ask for JSON", maxRepeatedMiB)
	}
	return nil
}
