//go:build ignore

// Scale prints a table of simulated points across central Mexico, a third of them in clusters:
// go run bench/scale.go POINTS.
package main

import (
	"bufio"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: go run bench/scale.go POINTS")
	}
	count, err := strconv.Atoi(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 0))

	// Waves with Cauchy frequencies sum to a field whose covariance is exponential.
	const rangeDegrees, waveCount = 1.5, 600
	var waves [waveCount][3]float64
	for i := range waves {
		scale := 1 / (rangeDegrees * math.Abs(random.NormFloat64()))
		waves[i] = [3]float64{scale * random.NormFloat64(), scale * random.NormFloat64(), 2 * math.Pi * random.Float64()}
	}
	var towns [20][2]float64
	for i := range towns {
		towns[i] = [2]float64{-104 + 5*random.Float64(), 21 + 5*random.Float64()}
	}

	out := bufio.NewWriter(os.Stdout)
	fmt.Fprintln(out, "lon,lat,precip_mm")
	for i := range count {
		lon, lat := -105+7*random.Float64(), 20+7*random.Float64()
		if i%3 == 0 {
			town := towns[random.IntN(len(towns))]
			lon, lat = town[0]+0.2*random.NormFloat64(), town[1]+0.2*random.NormFloat64()
		}
		field := 0.0
		for _, w := range waves {
			field += math.Sqrt(2.0/waveCount) * math.Cos(w[0]*lon+w[1]*lat+w[2])
		}
		fmt.Fprintf(out, "%.5f,%.5f,%.2f\n", lon, lat, 600*math.Exp(0.3*field+0.03*random.NormFloat64()))
	}
	if err := out.Flush(); err != nil {
		log.Fatal(err)
	}
}
