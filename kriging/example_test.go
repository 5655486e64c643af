package kriging_test

import (
	"context"
	"fmt"
	"log"

	"github.com/isoyeta/isoyeta/kriging"
	"github.com/paulmach/orb"
)

// Made-up depths at four towns in Sinaloa give an estimate for La Cruz, as gstat does.
func ExampleFit() {
	samples := []kriging.Sample{
		{Name: "Culiacán", At: orb.Point{-107.39, 24.81}, Value: 82},
		{Name: "Mazatlán", At: orb.Point{-106.41, 23.25}, Value: 118},
		{Name: "Cosalá", At: orb.Point{-106.69, 24.41}, Value: 96},
		{Name: "Eldorado", At: orb.Point{-107.36, 24.32}, Value: 75},
	}
	variogram, err := kriging.ParseVariogram("exponential:sill=400,range=100,nugget=20")
	if err != nil {
		log.Fatal(err)
	}
	model, err := kriging.Fit(context.Background(), samples, kriging.Options{Variogram: &variogram})
	if err != nil {
		log.Fatal(err)
	}
	p := model.At(orb.Point{-106.89, 23.92})
	fmt.Printf("%.0f mm, from %.0f to %.0f\n", p.Value, p.Lower, p.Upper)
	// Output: 96 mm, from 70 to 122
}
