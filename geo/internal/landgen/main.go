// Landgen makes geo's land.bin and borders.bin from Natural Earth's 1:10 million
// vectors (public domain), as packed in the npm module world-atlas. It needs npm:
//
//	go generate ./geo
package main

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/isoyeta/isoyeta/geo/internal/landfile"
)

const (
	version  = "2.0.2"
	checksum = "032e7765f2ce00edaeafec23ff22bc3b77e42987c257da944cc585b452c05b97"
)

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	files, err := fetch()
	if err != nil {
		return err
	}
	var land, countries topology
	err = errors.Join(
		json.Unmarshal(files["package/land-10m.json"], &land),
		json.Unmarshal(files["package/countries-10m.json"], &countries))
	if err != nil {
		return err
	}
	coasts, err := land.coasts()
	if err != nil {
		return err
	}
	borders, err := countries.borders()
	if err != nil {
		return err
	}
	return errors.Join(os.WriteFile("land.bin", coasts, 0o644), os.WriteFile("borders.bin", borders, 0o644))
}

// fetch returns the files of the pinned package.
func fetch() (map[string][]byte, error) {
	dir, err := os.MkdirTemp("", "landgen")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	if out, err := exec.Command("npm", "pack", "world-atlas@"+version, "--pack-destination", dir).CombinedOutput(); err != nil {
		return nil, fmt.Errorf("npm pack: %w\n%s", err, out)
	}
	packed, err := os.ReadFile(filepath.Join(dir, "world-atlas-"+version+".tgz"))
	if err != nil {
		return nil, err
	}
	if sum := fmt.Sprintf("%x", sha256.Sum256(packed)); sum != checksum {
		return nil, fmt.Errorf("world-atlas has SHA-256 %s, want %s", sum, checksum)
	}
	unzipped, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{}
	for archive := tar.NewReader(unzipped); ; {
		header, err := archive.Next()
		if err == io.EOF {
			return files, nil
		} else if err != nil {
			return nil, err
		}
		if files[header.Name], err = io.ReadAll(archive); err != nil {
			return nil, err
		}
	}
}

// topology is quantised TopoJSON, whose arcs hold differences.
type topology struct {
	Arcs    []landfile.Path
	Objects map[string]struct{ Geometries []geometry }
}

type geometry struct {
	Type string
	Arcs json.RawMessage
}

// polygons returns arc numbers by polygon and ring; ^n is arc n reversed.
func (g geometry) polygons() ([][][]int, error) {
	polygons := make([][][]int, 1)
	var into any = &polygons
	if g.Type == "Polygon" {
		into = &polygons[0]
	}
	err := json.Unmarshal(g.Arcs, into)
	return polygons, err
}

// path joins arcs, running on past the date line instead of jumping.
func (t topology) path(arcs ...int) landfile.Path {
	var path landfile.Path
	for _, n := range arcs {
		arc := slices.Clone(t.Arcs[max(n, ^n)])
		for i := 1; i < len(arc); i++ {
			arc[i] = [2]int64{arc[i-1][0] + arc[i][0], arc[i-1][1] + arc[i][1]}
		}
		if n < 0 {
			slices.Reverse(arc)
		}
		path = append(path, arc...)
	}
	for i := 1; i < len(path); i++ {
		path[i][0] += turnsBetween(path[i][0], path[i-1][0])
	}
	return slices.Compact(path)
}

func turnsBetween(from, to int64) int64 {
	return landfile.StepsPerTurn * int64(math.Round(float64(to-from)/landfile.StepsPerTurn))
}

func (t topology) coasts() ([]byte, error) {
	polygons, err := t.Objects["land"].Geometries[0].polygons()
	if err != nil {
		return nil, err
	}
	var file []byte
	for _, polygon := range polygons {
		var rings []landfile.Path
		for i, arcs := range polygon {
			ring := t.path(arcs...)
			if first, last := ring[0], ring[len(ring)-1]; first != last { // Antarctica: close it through the pole
				pole := int64(math.Floor((-90 - landfile.South) / landfile.LatStep))
				ring = append(ring, [2]int64{last[0], pole}, [2]int64{first[0], pole}, first)
			}
			if len(ring) < 4 { // an islet smaller than the lattice
				break
			}
			if i > 0 {
				shift := turnsBetween(ring[0][0], middle(rings[0]))
				for k := range ring {
					ring[k][0] += shift
				}
			}
			rings = append(rings, ring)
		}
		if len(rings) > 0 {
			file = landfile.Append(file, rings)
		}
	}
	return file, nil
}

func middle(path landfile.Path) int64 {
	west, east := path[0][0], path[0][0]
	for _, p := range path {
		west, east = min(west, p[0]), max(east, p[0])
	}
	return (west + east) / 2
}

// borders keeps the arcs that two countries share.
func (t topology) borders() ([]byte, error) {
	var file []byte
	owner := map[int]int{}
	for country, g := range t.Objects["countries"].Geometries {
		polygons, err := g.polygons()
		if err != nil {
			return nil, err
		}
		for _, n := range slices.Concat(slices.Concat(polygons...)...) {
			if other, seen := owner[max(n, ^n)]; seen && other != country {
				if line := t.path(n); len(line) > 1 {
					file = landfile.Append(file, []landfile.Path{line})
				}
			}
			owner[max(n, ^n)] = country
		}
	}
	return file, nil
}
