//go:build ignore

// Network writes simulated daily rain files, in SMN's layout, for stations across central
// Mexico: go run bench/network.go FOLDER STATIONS.
package main

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"time"
)

const (
	firstYear = 1971
	years     = 50
	header    = "COMISIÓN NACIONAL DEL AGUA\nREGISTRO DIARIO HISTÓRICO\n\n ESTACIÓN  : %d \n NOMBRE    : SIMULATED %[1]d \n" +
		" LATITUD   : %.5f ° \n LONGITUD  : %.5f ° \n ALTITUD   : 1000 msnm \n\nFECHA\t\tPRECIP\tEVAP\tTMAX\tTMIN\n\t\t(mm)\t(mm)\t(°C)\t(°C)\n"
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: go run bench/network.go FOLDER STATIONS")
	}
	stations, err := strconv.Atoi(os.Args[2])
	if err != nil {
		log.Fatal(err)
	}
	var days []time.Time
	for day := time.Date(firstYear, 1, 1, 0, 0, 0, 0, time.UTC); day.Year() < firstYear+years; day = day.AddDate(0, 0, 1) {
		days = append(days, day)
	}
	random := rand.New(rand.NewPCG(1, 1))
	for id := 100001; id <= 100000+stations; id++ {
		lon, lat := -105+7*random.Float64(), 19.5+8*random.Float64()
		scale := 9 * math.Exp(0.3*math.Sin(lon*1.3)+0.25*math.Cos(lat*1.7)+0.05*random.NormFloat64())
		cyclones := 0.01 * (1 + math.Sin(lon+lat))
		text := fmt.Appendf(nil, header, id, lat, lon)
		for _, day := range days {
			mm := 0.0
			if random.Float64() < 0.22-0.18*math.Cos(2*math.Pi*float64(day.YearDay()-30)/365) {
				if mm = scale * random.ExpFloat64(); random.Float64() < cyclones {
					mm *= 3
				}
			}
			text = append(day.AppendFormat(text, time.DateOnly), '\t')
			text = append(strconv.AppendFloat(text, math.Round(mm*10)/10, 'f', -1, 64), "\t4.1\t28\t12.5\n"...)
		}
		if err := os.WriteFile(filepath.Join(os.Args[1], fmt.Sprintf("dia%d.txt", id)), text, 0o644); err != nil {
			log.Fatal(err)
		}
	}
}
