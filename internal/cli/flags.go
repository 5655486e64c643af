package cli

import (
	"maps"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/atlas/export"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/atlas/mapping"
	"github.com/isoyeta/isoyeta/internal/network"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/records"
	"github.com/isoyeta/isoyeta/kriging"
)

// tableFlags settle what a file cannot say for itself.
type tableFlags struct {
	Encoding  string `group:"Reading tables" placeholder:"NAME" help:"Text encoding, as in latin1 or cp850, if it cannot be told."`
	Decimal   string `group:"Reading tables" placeholder:"MARK" help:"Decimal mark, point or comma, if it cannot be told."`
	DateOrder string `group:"Reading tables" placeholder:"dmy|mdy|ymd" help:"Order of dates, if it cannot be told."`
	Sheet     string `group:"Reading tables" placeholder:"NAME" help:"Sheet of an Excel workbook."`
}

func (f tableFlags) options() records.TableOptions {
	return records.TableOptions{Encoding: f.Encoding, Decimal: f.Decimal, Sheet: f.Sheet, DateOrder: f.DateOrder}
}

// pointFlags say how to read a table of places.
type pointFlags struct {
	CRS        string     `name:"crs" group:"Reading tables" placeholder:"EPSG:n" help:"Coordinate system of the points: an EPSG code, or planar. Default: lon/lat."`
	LonColumn  string     `group:"Reading tables" placeholder:"NAME" help:"Column of longitude or x."`
	LatColumn  string     `group:"Reading tables" placeholder:"NAME" help:"Column of latitude or y."`
	IDColumn   string     `name:"id-column" group:"Reading tables" placeholder:"NAME" help:"Column of station ids."`
	NameColumn string     `group:"Reading tables" placeholder:"NAME" help:"Column of station names."`
	Table      tableFlags `embed:""`
}

func (f pointFlags) options() (records.PointOptions, error) {
	opt := records.PointOptions{TableOptions: f.Table.options(), X: f.LonColumn, Y: f.LatColumn, ID: f.IDColumn, Name: f.NameColumn}
	if f.CRS != "" {
		var err error
		if opt.CRS, err = geo.ParseCRS(f.CRS); err != nil {
			return opt, note.Errorf("{crs}: %v", err)
		}
	}
	return opt, nil
}

// geographic is options for commands whose places must lie on the globe.
func (f pointFlags) geographic() (records.PointOptions, error) {
	opt, err := f.options()
	if err == nil && opt.CRS.IsPlanar() {
		err = note.Usagef("{crs=planar} has no place on the globe; give an EPSG code, or use the grid command")
	}
	return opt, err
}

func readPoints(path string, opt records.PointOptions) (*records.Points, error) {
	return (&network.Intake{Points: opt}).ReadPoints(path)
}

// krigingFlags override the automatic choice of model.
type krigingFlags struct {
	Variogram string `group:"Kriging" placeholder:"SPEC" help:"Use this variogram and fit nothing, as in exponential:sill=1,range=150,nugget=0.1. Ranges are km, or coordinate units for planar data."`
	Model     string `group:"Kriging" placeholder:"NAME" help:"Fit only this model: exponential, spherical, gaussian, matern, linear or power."`
	Fit       string `group:"Kriging" enum:"reml,wls" default:"reml" help:"Fit by restricted likelihood (reml) or weighted least squares (wls)."`
	Drift     string `group:"Kriging" enum:"none,linear" default:"none" help:"Trend: none or linear."`
	Transform string `group:"Kriging" enum:"auto,none,log,sqrt" default:"auto" help:"Krige the values as they are (none), their log or their sqrt."`

	KeepOutliers bool `group:"Kriging" help:"Use every value. Otherwise one that its neighbours contradict by far is set aside, and named."`
}

func (f krigingFlags) options(crs geo.CRS) (kriging.Options, error) {
	opt := kriging.Options{Planar: crs.IsPlanar(), LinearDrift: f.Drift == "linear", Model: f.Model, KeepOutliers: f.KeepOutliers}
	if f.Transform != "auto" {
		opt.Transform = kriging.Transform(f.Transform)
	}
	if f.Fit != "reml" {
		opt.Method = kriging.FitMethod(f.Fit)
	}
	if f.Variogram != "" {
		if f.Model != "" || f.Fit != "reml" {
			return opt, note.Usagef("{variogram} fits nothing, so it does not go with {model} or {fit}")
		}
		v, err := kriging.ParseVariogram(f.Variogram)
		if err != nil {
			return opt, note.Errorf("{variogram}: %v", err)
		}
		opt.Variogram = &v
	}
	return opt, nil
}

type maskFlags struct {
	Mask  string  `placeholder:"FILE|none" help:"Polygons to draw inside, in place of the land; none for no mask."`
	Reach float64 `placeholder:"KM" help:"Draw no farther than this from a station. Default: from the stations' spacing and, for rain, the variogram, up to 100."`
}

func (f maskFlags) choice(opt records.PointOptions, notes *note.List) (mapping.MaskChoice, error) {
	return mapping.ReadMask(f.Mask, f.Reach, opt, notes)
}

// fileFlags shape a file of a layer.
type fileFlags struct {
	Bounds   string `group:"Output" placeholder:"W,S,E,N" help:"Box to cover, in the output's coordinates. Default: the data."`
	Size     string `group:"Output" placeholder:"COLSxROWS" xor:"resolution" help:"Cells across and down, or along the longer side."`
	Cell     string `group:"Output" placeholder:"SIZE" xor:"resolution" help:"Size of a cell, as in 1km, 250m or 0.01deg."`
	As       string `group:"Output" enum:",contours,bands,cells,features" default:"" placeholder:"SHAPE" help:"What a vector file holds: contours, bands, cells or features."`
	Levels   string `group:"Output" placeholder:"A,B,…" help:"Values to contour."`
	Interval string `group:"Output" placeholder:"STEP" help:"Step between contours."`
	Zoom     string `group:"Output" placeholder:"MIN-MAX" help:"Zoom levels of a .pmtiles file, as in 0-10. Default: from the size of the box."`
	Colormap string `group:"Output" placeholder:"NAME" help:"Colours of a picture, as in rain or viridis."`
	Range    string `group:"Output" placeholder:"LOW,HIGH" help:"Values at the ends of the colours."`
}

// maxFileCells is as many float32 cells as two bands of a classic TIFF can hold.
const maxFileCells = 500_000_000

func (f fileFlags) request(view *layer.View, path, crs string) export.Request {
	return export.Request{
		View: view, Format: extension(path), Shape: export.Shape(f.As), MaxCells: maxFileCells, Zoom: f.Zoom,
		Grid:     layer.GridRequest{CRS: crs, Bounds: f.Bounds, Size: f.Size, Cell: f.Cell},
		Contours: layer.ContourRequest{Levels: f.Levels, Interval: f.Interval},
		Style:    layer.Style{Colormap: f.Colormap, Range: f.Range},
	}
}

// shortFlags allow durations under a day.
type shortFlags struct {
	Ratio  string `name:"ratio-1h-24h" group:"Rainfall" placeholder:"R" help:"The 1-hour depth over the 24-hour depth, needed for durations under a day."`
	Method string `name:"short-method" group:"Rainfall" placeholder:"NAME" help:"Formula under a day: chen (the default), bell or loglog."`
}

// with adds the flags to other parameters, and drops those that were not given.
func (f shortFlags) with(given map[string]string) map[string]string {
	given["ratio_1h_24h"], given["short_method"] = f.Ratio, f.Method
	maps.DeleteFunc(given, func(_, value string) bool { return value == "" })
	return given
}
