package rain

import (
	"math"
	"testing"

	"github.com/isoyeta/isoyeta/internal/atlas/mapping"
	"github.com/isoyeta/isoyeta/internal/network"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

func requireAccounted(t *testing.T, job *network.Intake, kept map[string]Station, total, leastKept int) {
	t.Helper()
	setAside := 0
	for _, e := range job.Findings() {
		if mapping.StatusOf(e) == mapping.SetAside && e.Subject.Kind == note.Station {
			setAside++
		}
		t.Log(mapping.StatusOf(e), e)
	}
	if len(kept)+setAside != total || len(kept) < leastKept {
		t.Errorf("%d kept and %d set aside; want %d in all and %d or more kept", len(kept), setAside, total, leastKept)
	}
}

func TestSinaloa(t *testing.T) {
	job := &network.Intake{Strict: true}
	got := screened(t, job, testenv.Shared(t, "real/smn-daily-iso-sinaloa"), testenv.Shared(t, "real/smn-daily-iso-second-download"))
	requireAccounted(t, job, got, 40, 36)
	requireEntry(t, job, mapping.SetAside, "station 25173: too few usable years: 9")
	requireEntry(t, job, mapping.Flagged, "station 25009: merged from 25009.txt, NR_25009.txt")
	requireEntry(t, job, mapping.Flagged, "station 25037: nearly the same record as 25115")
	requireEntry(t, job, mapping.Flagged, "station 25115: nearly the same record as 25037")

	older := screened(t, &network.Intake{}, testenv.Shared(t, "real/smn-daily-dmy/sinaloa/25001.txt"))["25001"]
	common := 0
	for _, a := range older.Years {
		for _, b := range got["25001"].Years {
			if a.Year != b.Year {
				continue
			}
			common++
			for d := range a.MM {
				if math.Abs(a.MM[d]-b.MM[d]) > 0.1 {
					t.Errorf("25001 in %d over %d days: %g and %g mm", a.Year, d+1, a.MM[d], b.MM[d])
				}
			}
		}
	}
	if common < 40 {
		t.Errorf("the two layouts of 25001 have only %d years in common", common)
	}
}

func TestVeracruz(t *testing.T) {
	job := &network.Intake{Strict: true}
	requireAccounted(t, job, screened(t, job, testenv.Shared(t, "real/smn-daily-dmy/veracruz")), 12, 11)
	requireEntry(t, job, mapping.SetAside, "cordoba.txt")
}

func TestMexicoCity(t *testing.T) {
	job := &network.Intake{Strict: true}
	if err := job.ReadStations([]string{testenv.Shared(t, "real/mx-station-catalogues/EstacionesClimatologicas.kmz")}); err != nil {
		t.Fatal(err)
	}
	requireAccounted(t, job, screened(t, job, testenv.Shared(t, "real/smn-daily-csv-mexico-city/cdmx.tar.gz")), 53, 31)
}
