package layer

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
)

// NotCovered is the warning for a place where a subject has no data. The mask is nil for a map of regions.
func NotCovered(what locale.Text, mask *geo.Mask, lonlat orb.Point) note.Note {
	return note.NoData.Notef("%s: no data here; %s.", what, WhyNoData(mask, lonlat))
}

// WhyNoData says what keeps a place out of a mask, with the distance if that is the reason.
func WhyNoData(mask *geo.Mask, lonlat orb.Point) locale.Text {
	e := mask.Excludes(lonlat)
	if e != geo.OutOfReach {
		return Excluded(e)
	}
	nearest, limit := mask.Reach(lonlat)
	return locale.T("the nearest gauge is %s km away, and the map reaches only %s km from one", roughly(nearest), roughly(limit))
}

// Excluded puts an exclusion in words. A place that no mask excludes, and yet has no data, is in no region.
func Excluded(e geo.Exclusion) locale.Text {
	switch e {
	case geo.OutsideOutline:
		return locale.T("the place is outside the outline that the map was made for")
	case geo.AtSea:
		return locale.T("the place is at sea")
	case geo.OutOfReach:
		return locale.T("the place is too far from every station")
	}
	return locale.T("the place is outside every region that has a value")
}

func roughly(km float64) string {
	if km >= 10 {
		km = math.Round(km)
	}
	return output.Round(km).String()
}
