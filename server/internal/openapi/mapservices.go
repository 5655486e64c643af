package openapi

import (
	"maps"
	"strings"

	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/server/internal/ows"
	"github.com/isoyeta/isoyeta/server/internal/service"
)

// mapServiceRoutes gives the keys of WMS and WMTS. Their capabilities say which values each takes.
func mapServiceRoutes(a *atlas.Atlas) []route {
	dimensions := layerParameters(a, anyLayer, (*layer.Layer).AllParameters)
	for i := range dimensions {
		dimensions[i].Name = "DIM_" + strings.ToUpper(dimensions[i].Name)
	}
	shared := with(
		layerID(a, "LAYER", anyLayer, true), text("STYLE", "default, or a colour map", ""), numbers("RANGE", "The values at the ends of the colours", 2, 2),
		count("I", "The column of a click"), count("J", "The row of a click"), count("FEATURE_COUNT", "The most features to report"), dimensions, lang)
	tiled := content{ows.XML: nil, service.PNG: nil}
	for _, format := range ows.InfoFormats() {
		tiled[format] = nil
	}
	tiled[service.JSON], tiled[service.GeoJSON] = object{}, object{}
	drawn := content{"image/jpeg": nil, "application/vnd.ogc.wms_xml": nil}
	maps.Copy(drawn, tiled)
	const infoFormat = "The form of feature info"
	return []route{
		get("/wms", "wms", "WMS 1.1.1 and 1.3.0; keys take any letter case", drawn,
			oneOf("SERVICE", "", "WMS"), oneOf("VERSION", "", "1.3.0", "1.1.1"),
			oneOf("REQUEST", "", "GetCapabilities", "GetMap", "GetFeatureInfo", "GetLegendGraphic"),
			text("LAYERS", "Layers to draw, with commas between", ""), text("STYLES", "A style for each layer", ""),
			text("CRS", "The coordinate system, in 1.3.0", "CRS:84"), text("SRS", "The coordinate system, in 1.1.1", ""),
			numbers("BBOX", "The map's box; in 1.3.0, in the axis order of CRS", 4, 4), count("WIDTH", "Pixels"), count("HEIGHT", "Pixels"),
			oneOf("FORMAT", "", service.PNG, "image/jpeg"), oneOf("TRANSPARENT", "", "TRUE", "FALSE"), text("BGCOLOR", "The background", "0xFFFFFF"),
			text("QUERY_LAYERS", "Layers to identify", ""), oneOf("INFO_FORMAT", infoFormat, ows.InfoFormats()...),
			count("X", "I, in 1.1.1"), count("Y", "J, in 1.1.1"), shared),
		get("/wmts", "wmts", "WMTS 1.0.0 by keys, which take any letter case", tiled,
			oneOf("SERVICE", "", "WMTS"), oneOf("VERSION", "", "1.0.0"), oneOf("REQUEST", "", "GetCapabilities", "GetTile", "GetFeatureInfo"),
			oneOf("FORMAT", "", service.PNG), oneOf("TILEMATRIXSET", "", "GoogleMapsCompatible"),
			count("TILEMATRIX", "Zoom"), count("TILEROW", "Row, from the north"), count("TILECOL", "Column"),
			oneOf("INFOFORMAT", infoFormat, ows.InfoFormats()...), shared),
		get("/wmts/1.0.0/WMTSCapabilities.xml", "wmtsCapabilities", "WMTS capabilities", content{ows.XML: nil}, lang),
		get("/wmts/1.0.0/{resource}", "wmtsResource", "A WMTS tile, legend or feature info", tiled,
			text("resource", "A path from the templates in the capabilities; its depth varies with the layer's dimensions", ""), lang),
	}
}
