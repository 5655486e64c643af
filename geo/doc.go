// Package geo places things on the Earth: coordinate reference systems, grids,
// masks of land near stations, contours, and the GeoJSON, shapefile and GeoTIFF formats.
//
// A point is orb.Point{x, y}, which for geographic data is {longitude, latitude}
// in degrees. A box over the date line has an east edge beyond 180. No data is NaN.
package geo
