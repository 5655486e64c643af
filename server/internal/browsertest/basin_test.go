package browsertest

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/isoyeta/isoyeta/server"
	"github.com/isoyeta/isoyeta/server/internal/servertest"
)

func TestSlowABasinDrawnAndDropped(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	b := open(t, 1440, s.URL+"/")
	b.visit(s.URL + "/#lang=en&map=9/26.4/-107.8")
	b.click("#open-basin")
	b.click("#draw-basin")
	b.do(chromedp.MouseClickXY(600, 350), chromedp.MouseClickXY(800, 380), chromedp.MouseClickXY(700, 560))
	b.click("#drawing .primary")
	b.await(`$("#panel-title").innerText.startsWith("Basin of") && $$("#panel table.hpdt").length === 2 && $("#panel .warnings").innerText.includes("areal reduction")`)
	b.click("#basin-floods")
	b.await(`$("#panel img[src*=hydrograph]") && $("#panel").innerText.includes("daily means")`)

	// A tenth of a degree square at 26° N is 111 km².
	file := filepath.Join(t.TempDir(), "basin.geojson")
	if err := os.WriteFile(file, []byte(`{"type":"Polygon","coordinates":[[[-108,26],[-107.9,26],[-107.9,26.1],[-108,26.1],[-108,26]]]}`), 0o600); err != nil {
		t.Fatal(err)
	}
	b.do(chromedp.SetUploadFiles(chromedp.CSS("#sites-file"), []string{file}))
	b.await(`$("#panel-title").innerText === "Basin of 111 km²"`)
}
