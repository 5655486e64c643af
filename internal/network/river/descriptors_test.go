package river

import (
	"fmt"
	"io/fs"
	"math"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/isoyeta/isoyeta/internal/network"
	"github.com/isoyeta/isoyeta/internal/records"
)

const (
	descriptorList   = "Clave;Nombre;Área (mi2);Pendiente;Río\n007;Uno;10;0,25;Fuerte\n8;Dos;20,5;;Sinaloa\n"
	descriptorSeries = "id,year,flow_m3s,order,Pendiente\n7,1970,3.5,2,0.5\n7,1971,4,2,0.5\n8,1970,5,3,0.1\n8,1971,6,3,0.1\n"
)

func TestDescriptors(t *testing.T) {
	job := &network.Intake{Strict: true, Files: fstest.MapFS{"a.csv": {Data: []byte(descriptorList)}, "b.csv": {Data: []byte(descriptorSeries)}}}
	d, err := describe(job, "a.csv", "b.csv")
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprintf("%v %.4f %v %v %v %v %s", d.Names(), d.Value("7", AreaDescriptor), d.Value("7", "pendiente"),
		d.Value("8", "Pendiente"), d.Value("8", "order"), d.Value("9", "order"), d.Text("8", "rio"))
	if want := "[area_km2 Pendiente order] 25.8999 0.25 0.1 3 NaN Sinaloa"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if warnings := job.Findings(); len(warnings) != 1 || !strings.Contains(warnings.String(), "Pendiente is 0.5 here but 0.25") {
		t.Errorf("warnings: %q", warnings)
	}
}

func FuzzDescriptors(f *testing.F) {
	f.Add([]byte(descriptorList))
	f.Add([]byte(descriptorSeries))
	f.Fuzz(func(t *testing.T, data []byte) {
		d, _ := describe(&network.Intake{Files: fstest.MapFS{"f.csv": {Data: data}}}, "f.csv")
		for cell, v := range d.values {
			if math.IsNaN(v) {
				t.Errorf("%v is NaN", cell)
			}
		}
	})
}

func describe(in *network.Intake, paths ...string) (d Descriptors, err error) {
	for _, path := range paths {
		data, _ := fs.ReadFile(in.Files, path)
		t, err := records.ReadTable(path, data, records.TableOptions{}, &in.Notes)
		if err == nil {
			err = d.add(t, in.Points)
		}
		if err != nil {
			return d, err
		}
	}
	return d, nil
}
