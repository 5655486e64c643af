package browsertest

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/chromedp/chromedp"

	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/mapping"
	"github.com/isoyeta/isoyeta/internal/network"
	"github.com/isoyeta/isoyeta/server"
	"github.com/isoyeta/isoyeta/server/internal/servertest"
	"github.com/isoyeta/isoyeta/tiles"
)

func TestSlowAPlannersVisit(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	b := open(t, 1440, s.URL+"/")
	b.visit(s.URL + "/#lang=en&map=8/25/-107.2")
	b.await(`$("#legend").innerText.includes("1 day, 100 years (mm)") && $(".isoline-label") && $("path.station")`)

	b.set("#parameters select[name=return_period]", "10")
	b.await(`$("#legend").innerText.includes("1 day, 10 years")`)
	if !b.requested("/hpdt/tiles/", "return_period=10") {
		t.Error("no tile of 10 years was asked for")
	}

	b.do(chromedp.MouseClickXY(700, 400))
	b.await(`$("#panel table.hpdt")`)
	var place string
	var shown []float64
	b.eval(`new URLSearchParams(location.hash.slice(1)).get("site")`, &place)
	b.eval(`$$("#panel td[data-value]").map((td) => Math.abs(td.querySelector(".value").textContent / td.dataset.value - 1) < 0.006 ? +td.dataset.value : 0)`, &shown)
	var point struct {
		Hpdt struct{ Value, Design [][]float64 }
	}
	s.JSON("/v1/point?lon="+strings.Replace(place, ",", "&lat=", 1), &point)
	if want := slices.Concat(point.Hpdt.Value...); len(want) != 100 || !slices.Equal(shown, want) {
		t.Errorf("the panel shows %v, and /v1/point gives %v", shown, want)
	}

	b.await(fmt.Sprintf(`Math.abs($("#panel td.chosen .design").textContent - %v) <= 0.5`, point.Hpdt.Design[0][2]))

	b.click("#language")
	const inSpanish = `$("#legend").innerText.includes("1 día, 10 años") && $("#panel").innerText.includes("Informe del sitio")`
	b.await(inSpanish)
	var link string
	b.eval(`location.href`, &link)
	b.visit(link)
	b.await(fmt.Sprintf(`%s && location.href === %q && $("#panel td[data-value]").dataset.value === "%v"`, inSpanish, link, shown[0]))

	b.click("#open-quality")
	b.await(`$$("dialog[open] img").length === 2 && /1 día, 10 años.*Error típico\s+\d+%.*valor de diseño/s.test($("dialog[open]").innerText)`)
	b.click("dialog .close")
	b.click("#open-gis")
	b.await(`$("dialog[open] input")?.value.includes("return_period=10")`)
	b.click("dialog .close")

	sites := filepath.Join(t.TempDir(), "sites.csv")
	if err := os.WriteFile(sites, []byte("nombre,lon,lat\nPuente,"+place+"\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	b.do(chromedp.SetUploadFiles(chromedp.CSS("#sites-file"), []string{sites}))
	b.await(`$("#sites-download")`)
	var csv string
	b.eval(`(await fetch($("#sites-download").href)).text()`, &csv)
	if want := fmt.Sprintf("Puente,%s,hpdt,1d,2,%v,", place, shown[0]); !strings.Contains(csv, want) {
		t.Errorf("the download lacks %q: %.300s", want, csv)
	}
}

func TestSlowEveryLayerOnAPhone(t *testing.T) {
	streets := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(tiles.PointLegend("a street")) }))
	defer streets.Close()
	s := servertest.Demo(t, server.Options{Basemap: streets.URL + "/{z}/{x}/{y}.png", BasemapAttribution: "<b>Streets</b>"})
	b := open(t, 390, s.URL+"/", streets.URL+"/")
	b.visit(s.URL + "/#lang=en&area_km2=500")
	b.await(`$(".leaflet-control-attribution").textContent.includes("<b>Streets</b>")`)
	b.do(chromedp.SendKeys(chromedp.CSS("#search input"), "13N 258000 2746000\r"))
	b.await(`$("#panel-title").innerText.startsWith("24.8097° N, 107.394")`) // gdaltransform: 24.80971, -107.39405
	var layers []string
	b.eval(`$$("#layer option").map((o) => o.value)`, &layers)
	for _, id := range layers {
		b.set("#layer", id)
		b.await(`!$("#legend").hidden && !$("#panel .failure") && document.documentElement.scrollWidth <= 390 && $("#panel-body").scrollWidth <= 390`)
	}
	if len(layers) < 8 || !b.requested(streets.URL) {
		t.Errorf("%d layers, or no street tile", len(layers))
	}
}

func TestSlowAStationsNameStaysText(t *testing.T) {
	const name = "<img src=x onerror=alert(1)>"
	table := "id,name,lon,lat,year,max_mm\n"
	for i := range 60 {
		table += fmt.Sprintf("%d,%s,%g,%g,%d,%d\n", 1+i/20, []string{name, "B", "C"}[i/20], -103+0.3*float64(i/20), 23+0.2*float64(i/20%2), 1980+i%20, 40+i*i*7%53)
	}
	var in atlas.Input
	in.Rain.Paths = []string{"maxima.csv"}
	file, err := atlas.Build(t.Context(), &mapping.Job{Intake: network.Intake{Files: fstest.MapFS{"maxima.csv": {Data: []byte(table)}}}}, in)
	if err != nil {
		t.Fatal(err)
	}
	s := servertest.Start(t, file, server.Options{})
	b := open(t, 1440, s.URL+"/")
	shows := func(selector string) {
		t.Helper()
		b.await(fmt.Sprintf(`$(%q)?.textContent.includes(%q) && !$("img[src=x]")`, selector, name))
	}
	b.visit(s.URL + "/#lang=en")
	b.await(`$("path.station")`)
	b.eval(`$("path.station").dispatchEvent(new MouseEvent("mouseover", {bubbles: true}))`, nil)
	shows(".leaflet-tooltip")
	b.do(chromedp.SendKeys(chromedp.CSS("#search input"), "onerror"))
	shows("#results")
	b.click("#results button")
	shows("#panel-title")
	var chart string
	b.eval(`new DOMParser().parseFromString(await (await fetch($("#panel img").src)).text(), "image/svg+xml").documentElement.textContent`, &chart)
	if !strings.Contains(chart, name) {
		t.Errorf("the chart's text is %q", chart)
	}
	b.click("#panel .primary")
	shows("#panel-body")
	b.visit(s.URL + "/report?lon=-103&lat=23")
	shows("body")
}
