package cli

import (
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/hydro/hydrograph"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/output"
)

func (r *floodSiteResult) ordinates() table {
	t := table{{"return_period_yr", "time_d", "flow_m3s"}}
	for _, f := range r.Floods {
		for i, day := range f.Days {
			t.add(output.Number(f.ReturnPeriod).String(), output.Number(day).String(), output.Number(f.M3S[i]).String())
		}
	}
	return t
}

func (r *floodSiteResult) writeText(w io.Writer) error {
	var site []string
	for _, p := range hydrograph.Descriptors() {
		if v, known := r.Basin[p]; known {
			site = append(site, fmt.Sprintf("%s %s = %s%s", p.Name().EN, p.Symbol(), output.FormatNumber(v), p.Unit()))
		}
	}
	for lead, rest := "Site: ", site; len(rest) > 0; lead = "      " {
		n := min(3, len(rest))
		fmt.Fprintln(w, lead+strings.Join(rest[:n], ", "))
		rest = rest[n:]
	}
	origin := "as given"
	if !r.MeanPeakGiven {
		origin = fmt.Sprintf("from the area; at a gauge left out, the typical error is a factor of %.2f", math.Exp(r.Equations.MeanPeak.LeaveOneOut))
	}
	fmt.Fprintf(w, "Mean direct peak: %s m³/s, %s\n\n", rounded(r.MeanPeakM3S), origin)

	floods := table{{"T (years)", "growth g", "peak Qp (m³/s)", "volume (hm³)", "before peak Vp", "after peak Vd", "rise tp (days)", "fall tr (days)"}}
	for _, f := range r.Floods {
		floods.add(output.FormatNumber(f.ReturnPeriod), fmt.Sprintf("%.3f", f.GrowthFactor), rounded(f.PeakM3S), rounded(f.DirectHM3),
			rounded(f.RiseHM3), rounded(f.FallHM3), fmt.Sprintf("%.2f", f.RiseDays), fmt.Sprintf("%.2f", f.FallDays))
	}
	if err := floods.writeAligned(w); err != nil {
		return err
	}
	fmt.Fprintf(w, "\n%s\n%s\n\n", r.Flows, strings.Replace(r.Meaning, ". ", ".\n", 1))
	if r.Source == "published" {
		fmt.Fprintln(w, "Equations for the Fuerte and Sinaloa rivers (Contreras Castro, 1998; the laws of area and the errors are refitted)")
	} else {
		fmt.Fprintf(w, "Equations fitted to %d gauges\n", len(r.Gauges))
	}
	if err := r.equationTable().writeAligned(w); err != nil {
		return err
	}
	if r.Equations.Growth.Family == frequency.FamilyGEV {
		fmt.Fprintln(w, "A negative GEV shape is a heavy tail.")
	}
	return nil
}

// equationTable shows the equations that gave the floods.
func (r *floodSiteResult) equationTable() table {
	e := r.Equations
	t := table{{"equation", "R²", "standard error", "fitted to"}}
	addLaw := func(symbol string, law regional.PowerLaw) {
		t.add(fmt.Sprintf("%s = %s A^%s", symbol, rounded(law.Coefficient), rounded(law.Exponent)), fmt.Sprintf("%.2f", law.R2),
			fmt.Sprintf("factor of %.2f", math.Exp(law.StandardError)), fmt.Sprintf("%d gauges", law.N))
	}
	addSum := func(symbol, unit string, sum hydrograph.Equation) {
		var terms []string
		for _, term := range sum.Terms {
			terms = append(terms, rounded(term.Coefficient)+" "+term.Predictor.Symbol())
		}
		t.add(symbol+" = "+strings.ReplaceAll(strings.Join(terms, " + "), "+ -", "- "), fmt.Sprintf("%.2f", sum.R2),
			rounded(sum.StandardError)+" "+unit, fmt.Sprintf("%d events", sum.Events))
	}
	addTime := func(symbol string, timing hydrograph.Timing, used hydrograph.Time) {
		if used.ByArea {
			addLaw(symbol, timing.ByArea)
		} else {
			addSum(symbol, "days", *timing.ByDescriptors)
		}
	}
	if !r.MeanPeakGiven {
		addLaw("mean", e.MeanPeak)
	}
	var parameters []string
	for _, name := range slices.Sorted(maps.Keys(e.Growth.Parameters)) {
		parameters = append(parameters, name+" "+rounded(e.Growth.Parameters[name]))
	}
	t.add("Qp = g × mean, with g from "+pairName(e.Growth), "", "", fmt.Sprintf("%d station-years", e.StationYears))
	t.add("     "+strings.Join(parameters, ", "), "", "", "")
	addSum("Vp", "hm³", e.Rise)
	addSum("Vd", "hm³", e.Fall)
	addTime("tp", e.TimeToPeak, r.TimeToPeak)
	addTime("tr", e.Recession, r.Recession)
	return t
}
