package river

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/isoyeta/isoyeta/internal/atlas/mapping"
)

const (
	descriptorList   = "Clave;Nombre;Área (mi2);Pendiente;Río\n007;Uno;10;0,25;Fuerte\n8;Dos;20,5;;Sinaloa\n"
	descriptorSeries = "id,year,flow_m3s,order,Pendiente\n7,1970,3.5,2,0.5\n7,1971,4,2,0.5\n8,1970,5,3,0.1\n8,1971,6,3,0.1\n"
)

func TestDescriptors(t *testing.T) {
	job := &mapping.Job{Strict: true, Files: fstest.MapFS{"a.csv": {Data: []byte(descriptorList)}, "b.csv": {Data: []byte(descriptorSeries)}}}
	d, err := ReadDescriptors(job, []string{"a.csv", "b.csv"})
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprintf("%v %.4f %v %v %v %v %s", d.Names(), d.Value("7", AreaDescriptor), d.Value("7", "pendiente"),
		d.Value("8", "Pendiente"), d.Value("8", "order"), d.Value("9", "order"), d.Text("8", "rio"))
	if want := "[area_km2 Pendiente order] 25.8999 0.25 0.1 3 NaN Sinaloa"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if warnings := job.Report.Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], "Pendiente is 0.5 here but 0.25") {
		t.Errorf("warnings: %q", warnings)
	}
}

func FuzzReadDescriptors(f *testing.F) {
	f.Add([]byte(descriptorList))
	f.Add([]byte(descriptorSeries))
	f.Fuzz(func(t *testing.T, data []byte) {
		d, _ := ReadDescriptors(&mapping.Job{Files: fstest.MapFS{"f.csv": {Data: data}}}, []string{"f.csv"})
		for cell, v := range d.values {
			if math.IsNaN(v) {
				t.Errorf("%v is NaN", cell)
			}
		}
	})
}
