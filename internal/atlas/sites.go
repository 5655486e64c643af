package atlas

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/internal/records"
)

// Answers is the answer at each of many sites.
type Answers struct {
	Edition       string       `json:"edition"`
	Points        []SiteAnswer `json:"points"`
	note.Findings              // about the list of sites itself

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
		Edition: q.atlas.Edition, Points: []SiteAnswer{},
		header: sites.Table.Header, setAside: sites.SetAside,
	}
	for _, reason := range sites.Reasons {
		answers.reasons = append(answers.reasons, q.voice.Say(reason))
	}
	own, err := ownParameters(sites)
	if err != nil {
		return nil, note.Refusef("at", "%v", err)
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
			if asked, err = q.atlas.Ask(given, q.voice); err != nil {
				return nil, note.Refusef("at", "%s, line %d: %v", sites.Table.Source, site.Row.Line, err)
			}
		}
		p, err := asked.At(site.At)
		if err != nil {
			return nil, err
		}
		answers.Points = append(answers.Points, SiteAnswer{site.ID, site.Name, p, site.Row})
	}
	answers.Notes = *sites.Table.Notes
	answers.Speak(q.voice)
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
		numbers, err := sites.Values(sites.Table.Header[column])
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

// Table repeats each site's own columns before each of its numbers. Rows that had no usable position come last.
func (a *Answers) Table() (*output.Table, error) {
	t := layer.RowTable()
	t.AddColumns("warnings")
	t = t.After(a.header)
	sites := slices.Clone(a.Points)
	for i, row := range a.setAside {
		sites = append(sites, SiteAnswer{Point: &Point{Findings: note.Findings{Warnings: a.reasons[i : i+1]}}, row: row})
	}
	t.Stream = func(yield func([]any) bool) {
		for _, site := range sites {
			// Warnings belong to the site; repeating them on every row would bury the numbers.
			own, warnings := output.Cells(site.row.Cells), strings.Join(site.Warnings, " | ")
			for _, r := range site.Rows() {
				if !yield(slices.Concat(own, r.Cells(), []any{warnings})) {
					return
				}
				warnings = ""
			}
		}
	}
	return t, nil
}
