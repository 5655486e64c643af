package atlas

import (
	"context"

	"github.com/isoyeta/isoyeta/internal/atlas/basin"
	"github.com/isoyeta/isoyeta/internal/locale"
)

// Basin gives the rainfall, design storm and flood of a basin that has an outline.
func (a *Atlas) Basin(ctx context.Context, in basin.Input, given map[string]string, lang locale.Lang) (*basin.Answer, error) {
	if a.rain == nil {
		return nil, &NotFoundError{"this atlas has no rainfall, which a basin's storm needs"}
	}
	answer, err := basin.FromMaps(ctx, a.rain, in, given, lang)
	if err != nil {
		return nil, err
	}
	answer.Edition = a.Edition
	answer.Warnings = append(answer.Warnings, a.Warnings(nil, lang)...)
	return answer, nil
}
