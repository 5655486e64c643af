package atlas

import (
	"context"
	"io"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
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

// AtSites asks the same question at every site of a table.
func (a *Atlas) AtSites(ctx context.Context, sites *records.Points, q Question) (*Answers, error) {
	answers := &Answers{Edition: a.Edition, Points: []SiteAnswer{}, Warnings: []string{}, header: sites.Table.Header, setAside: sites.SetAside, reasons: sites.Reasons}
	for _, note := range sites.Notes {
		answers.Warnings = append(answers.Warnings, note.String())
	}
	for _, site := range sites.Sites {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		q.At = site.At
		p, err := a.Point(q)
		if err != nil {
			return nil, err
		}
		answers.Points = append(answers.Points, SiteAnswer{site.ID, site.Name, p, site.Row})
	}
	return answers, nil
}

// WriteCSV repeats each site's own columns before each of its numbers. Rows that
// had no usable position come last.
func (a *Answers) WriteCSV(w io.Writer) error {
	out := records.NewCSVWriter(w)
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
	row := records.Row{Cells: []string{layer.FormatNumber(p.Lon), layer.FormatNumber(p.Lat)}}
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
