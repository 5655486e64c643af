package atlas

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/internal/records"
)

// Answers is the answer at each of many sites.
type Answers struct {
	Edition  string       `json:"edition"`
	Points   []SiteAnswer `json:"points"`
	Warnings []string     `json:"warnings"` // about the list of sites itself

	header   []string
	setAside []records.Row
	reasons  []string
}

// SiteAnswer is the point document of one site.
type SiteAnswer struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	*Point

	row records.Row
}

// siteColumns are the parameters that a table of sites may give row by row.
var siteColumns = []string{"area_km2", "ratio_1h_24h", "depth_mm"}

// AtSites asks the question at every site of a table.
func (q *Question) AtSites(ctx context.Context, sites *records.Points) (*Answers, error) {
	answers := &Answers{
		Edition: q.atlas.Edition, Points: []SiteAnswer{}, Warnings: []string{},
		header: sites.Table.Header, setAside: sites.SetAside, reasons: sites.Reasons,
	}
	for _, note := range sites.Notes {
		answers.Warnings = append(answers.Warnings, note.String())
	}
	own, err := ownParameters(sites)
	if err != nil {
		return nil, &layer.ParameterError{Parameter: "at", Problem: err.Error()}
	}
	for i, site := range sites.Sites {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		asked := q
		if own[i] != nil {
			given := map[string]string{}
			maps.Copy(given, q.given)
			maps.Copy(given, own[i])
			if asked, err = q.atlas.Ask(given, q.lang); err != nil {
				return nil, &layer.ParameterError{Parameter: "at", Problem: fmt.Sprintf("%s, line %d: %v", sites.Table.Source, site.Row.Line, err)}
			}
		}
		p, err := asked.At(site.At)
		if err != nil {
			return nil, err
		}
		answers.Points = append(answers.Points, SiteAnswer{site.ID, site.Name, p, site.Row})
	}
	return answers, nil
}

// ownParameters returns, for each site, the parameters that its row gives.
func ownParameters(sites *records.Points) ([]map[string]string, error) {
	own := make([]map[string]string, len(sites.Sites))
	for _, name := range siteColumns {
		column, err := sites.Table.Find("a single column", name)
		if err != nil {
			return nil, err
		}
		if column < 0 {
			continue
		}
		numbers, _, err := sites.Values(sites.Table.Header[column])
		if err != nil {
			return nil, err
		}
		for i, v := range numbers {
			if text := output.Number(v).String(); text != "" {
				if own[i] == nil {
					own[i] = map[string]string{}
				}
				own[i][name] = text
			}
		}
	}
	return own, nil
}

// WriteCSV repeats each site's own columns before each of its numbers. Rows that
// had no usable position come last.
func (a *Answers) WriteCSV(w io.Writer) error {
	out := output.NewCSVWriter(w)
	if err := out.Write(JoinHeaders(a.header, append(layer.RowHeader(), "warnings"))); err != nil {
		return err
	}
	write := func(row records.Row, p *Point) error {
		own := make([]string, len(a.header))
		copy(own, row.Cells)
		// Warnings belong to the site; repeating them on every row would bury the numbers.
		warnings := strings.Join(p.Warnings, " | ")
		for _, r := range p.Rows() {
			if err := out.Write(slices.Concat(own, r.Cells(), []string{warnings})); err != nil {
				return err
			}
			warnings = ""
		}
		return nil
	}
	for _, site := range a.Points {
		if err := write(site.row, site.Point); err != nil {
			return err
		}
	}
	for i, row := range a.setAside {
		if err := write(row, &Point{Warnings: []string{a.reasons[i]}}); err != nil {
			return err
		}
	}
	return out.Flush()
}

// WriteCSV writes one place's answer in the layout of many.
func (p *Point) WriteCSV(w io.Writer) error {
	row := records.Row{Cells: []string{output.FormatNumber(p.Lon), output.FormatNumber(p.Lat)}}
	return (&Answers{header: []string{"lon", "lat"}, Points: []SiteAnswer{{Point: p, row: row}}}).WriteCSV(w)
}

// JoinHeaders adds result columns to a user's own, marking those of theirs that
// would be confused with a result.
func JoinHeaders(own, added []string) []string {
	header := slices.Clone(own)
	for i, name := range header {
		if slices.Contains(added, strings.ToLower(name)) {
			header[i] = "site_" + name
		}
	}
	return append(header, added...)
}
