// Package demo holds the demonstration records, in the formats that users supply,
// and builds them into an atlas as the build command would.
package demo

import (
	"context"
	"embed"
	"io/fs"
	"slices"
	"sync"

	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/floodmap"
	"github.com/isoyeta/isoyeta/internal/atlas/mapping"
	"github.com/isoyeta/isoyeta/internal/atlas/rainmap"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/network"
	"github.com/isoyeta/isoyeta/internal/network/rain"
	"github.com/isoyeta/isoyeta/internal/network/river"
)

//go:embed data/*.csv
var files embed.FS

// Name stands for the demo's file in messages.
const Name = "the demo"

// Files holds the records.
func Files() fs.FS { return files }

// Notice is the caution that goes with every number of the demo.
func Notice() locale.Text { return input.Notice }

// Network is a set of gauges that a command can be tried on.
type Network struct {
	Title locale.Text
	Paths []string // in Files
}

// Floods is the network of the flood commands.
var Floods = Network{locale.T("the demo's 23 gauges of hydrologic region 10"), []string{"data/flood-maxima.csv", "data/flood-events.csv", "data/flood-gauges.csv"}}

// Droughts is the network of the drought command.
var Droughts = Network{locale.T("the demo's nine gauges of the Nazas and Sinaloa region"), []string{"data/drought-annual.csv", "data/drought-gauges.csv"}}

var input = atlas.Input{
	Title:   locale.T("Isoyeta demo: western Mexico"),
	Notice:  locale.T("Demonstration data: the records end between 1990 and 2003, some earlier, and are no basis for design."),
	Sources: []string{"Carrera Hernández (2002), UNAM", "Ruiz Morelos (2005), UNAM", "Contreras Castro (1998)", "Rivera Trejo and Escalante Sandoval (1999)", "Hernández Reyes (1997), UNAM"},
	Flow:    floodmap.Input{Input: river.Input{Paths: slices.Concat([]string{"data/lerma-gauges.csv", "data/lerma-quantiles.csv"}, Floods.Paths, Droughts.Paths)}},
	Rain:    rainmap.Input{Input: rain.Input{Paths: []string{"data/rain-stations.csv", "data/rain-maxima.csv", "data/rain-hpdt.csv"}}},
}

var build = sync.OnceValues(func() ([]byte, error) {
	return atlas.Build(context.Background(), &mapping.Job{Intake: network.Intake{Files: files, Strict: true}}, input)
})

// File returns the demo's atlas file. It is built once.
func File() ([]byte, error) { return build() }
