package geo

import (
	"context"
	"encoding/binary"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

const (
	tiffTile     = 256
	maxTIFFBands = 256 // a tile of them all is 64 MB
)

// WriteGeoTIFF writes a tiled, uncompressed Float32 GeoTIFF whose no-data value is NaN.
// A planar grid gets a geotransform and no CRS. Memory stays near 16 MB whatever the
// grid. A file that would pass 4 GB is refused before any work is done.
func WriteGeoTIFF(ctx context.Context, w io.WriteSeeker, g Grid, bands []Band, src Source) error {
	if err := validateOutput(g, bands); err != nil {
		return err
	}
	if len(bands) > maxTIFFBands {
		return fmt.Errorf("%d bands: a GeoTIFF takes at most %d", len(bands), maxTIFFBands)
	}
	head, err := tiffHead(g, bands)
	if err != nil {
		return err
	}
	if _, err := w.Write(head); err != nil {
		return err
	}
	tile := make([]byte, 4*tiffTile*tiffTile*len(bands))
	return eachWindow(ctx, g, len(bands), tiffTile, src, func(b block, values [][]float32) error {
		cols, rows := b.col1-b.col0, b.row1-b.row0
		for row := 0; row < rows; row += tiffTile {
			for col := 0; col < cols; col += tiffTile {
				packTile(tile, values, cols, block{col, row, min(col+tiffTile, cols), min(row+tiffTile, rows)})
				if _, err := w.Write(tile); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// packTile interleaves the bands of a block of a window that is stride cells wide.
func packTile(tile []byte, values [][]float32, stride int, b block) {
	if b.col1-b.col0 < tiffTile || b.row1-b.row0 < tiffTile {
		clear(tile)
	}
	pixel := 4 * len(values)
	for row := b.row0; row < b.row1; row++ {
		for band, v := range values {
			at := (row-b.row0)*tiffTile*pixel + 4*band
			for _, value := range v[row*stride:][b.col0:b.col1] {
				binary.LittleEndian.PutUint32(tile[at:at+4], math.Float32bits(value))
				at += pixel
			}
		}
	}
}

// tiffHead returns all that precedes the first tile (TIFF 6.0; OGC GeoTIFF 1.1).
func tiffHead(g Grid, bands []Band) ([]byte, error) {
	n := len(bands)
	tiles, tileBytes := ceilDiv(g.Cols, tiffTile)*ceilDiv(g.Rows, tiffTile), 4*tiffTile*tiffTile*n
	metadata := gdalMetadata(bands)
	const otherTags = 4096 // bytes, at most
	if size := int64(tiles)*int64(tileBytes+8) + int64(len(metadata)) + otherTags; size > math.MaxUint32 {
		return nil, fmt.Errorf("%d × %d cells in %d bands make a GeoTIFF of %.1f GB, and the limit is 4 GB: use larger cells or smaller bounds",
			g.Cols, g.Rows, n, float64(size)/(1<<30))
	}
	offsets := make([]uint32, tiles)
	directory := func() []byte {
		fields := []tiffField{
			longs(256, uint32(g.Cols)),
			longs(257, uint32(g.Rows)),
			shorts(258, slices.Repeat([]uint16{32}, n)...), // bits per sample
			shorts(259, 1),                                 // no compression
			shorts(262, 1),                                 // black is zero
			shorts(277, uint16(n)),                         // samples per pixel
			shorts(284, 1),                                 // interleaved
			shorts(322, tiffTile),
			shorts(323, tiffTile),
			longs(324, offsets...),
			longs(325, slices.Repeat([]uint32{uint32(tileBytes)}, tiles)...),
			shorts(339, slices.Repeat([]uint16{3}, n)...),                                                                       // floating point
			doubles(33550, (g.Bound.Max[0]-g.Bound.Min[0])/float64(g.Cols), (g.Bound.Max[1]-g.Bound.Min[1])/float64(g.Rows), 0), // cell size
			doubles(33922, 0, 0, 0, g.Bound.Min[0], g.Bound.Max[1], 0),                                                          // north-west corner
			ascii(42112, metadata),
			ascii(42113, "nan"), // GDAL's no-data
		}
		if n > 1 {
			fields = append(fields, shorts(338, make([]uint16, n-1)...)) // extra samples are not alpha
		}
		if !g.CRS.IsPlanar() {
			fields = append(fields, shorts(34735, geoKeys(g.CRS)...))
		}
		return encodeDirectory(fields)
	}
	start := len(directory())
	for i := range offsets {
		offsets[i] = uint32(start) + uint32(i)*uint32(tileBytes)
	}
	return directory(), nil
}

func geoKeys(crs CRS) []uint16 {
	model, codeKey := uint16(1), uint16(3072) // projected
	if crs.IsLonLat() {
		model, codeKey = 2, 2048
	}
	return []uint16{
		1, 1, 0, 3, // version, and the number of keys
		1024, 0, 1, model,
		1025, 0, 1, 1, // pixel is area
		codeKey, 0, 1, uint16(crs.EPSG()),
	}
}

// gdalMetadata names the bands. GDAL unescapes each value once more after parsing the XML.
func gdalMetadata(bands []Band) string {
	var text strings.Builder
	item := func(name, role string, band int, value string) {
		if value != "" {
			fmt.Fprintf(&text, `<Item name="%s" sample="%d" role="%s">`, name, band, role)
			_ = xml.EscapeText(&text, []byte(strings.ReplaceAll(value, "&", "&amp;"))) // a Builder never fails
			text.WriteString("</Item>")
		}
	}
	for i, b := range bands {
		item("DESCRIPTION", "description", i, b.Name)
		item("UNITTYPE", "unittype", i, b.Unit)
	}
	return "<GDALMetadata>" + text.String() + "</GDALMetadata>"
}

type tiffField struct {
	tag, kind uint16
	count     int
	data      []byte
}

func newField[T byte | uint16 | uint32 | float64](tag, kind uint16, values []T) tiffField {
	data, _ := binary.Append(nil, binary.LittleEndian, values) // cannot fail for these types
	return tiffField{tag, kind, len(values), data}
}

func ascii(tag uint16, text string) tiffField         { return newField(tag, 2, []byte(text+"\x00")) }
func shorts(tag uint16, values ...uint16) tiffField   { return newField(tag, 3, values) }
func longs(tag uint16, values ...uint32) tiffField    { return newField(tag, 4, values) }
func doubles(tag uint16, values ...float64) tiffField { return newField(tag, 12, values) }

// encodeDirectory returns the file header, one directory and its long values.
func encodeDirectory(fields []tiffField) []byte {
	slices.SortFunc(fields, func(a, b tiffField) int { return int(a.tag) - int(b.tag) })
	le := binary.LittleEndian
	out := le.AppendUint16([]byte("II*\x00\x08\x00\x00\x00"), uint16(len(fields)))
	entry := len(out)
	out = append(out, make([]byte, 12*len(fields)+4)...)
	align := func() { out = append(out, make([]byte, -len(out)&7)...) }
	for _, f := range fields {
		le.PutUint16(out[entry:], f.tag)
		le.PutUint16(out[entry+2:], f.kind)
		le.PutUint32(out[entry+4:], uint32(f.count))
		if len(f.data) <= 4 {
			copy(out[entry+8:], f.data)
		} else {
			align()
			le.PutUint32(out[entry+8:], uint32(len(out)))
			out = append(out, f.data...)
		}
		entry += 12
	}
	align()
	return out
}
