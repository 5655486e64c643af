package tiles

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"sync"

	"github.com/isoyeta/isoyeta/geo"
)

// encoder holds the buffers of one PNG in the making. The standard library's
// encoder takes several times as long over a tile.
type encoder struct {
	out     bytes.Buffer
	deflate deflater
	pix     []byte
}

var encoders = sync.Pool{New: func() any { return new(encoder) }}

// release keeps the encoder for another picture; a poster's buffers are not worth keeping.
func (e *encoder) release() {
	if e.out.Cap()+cap(e.pix) <= 1<<20 {
		encoders.Put(e)
	}
}

// EncodePNG returns an image as an 8-bit indexed PNG. The same image always gives
// the same bytes. It is safe for concurrent use.
func EncodePNG(img *image.Paletted) []byte {
	e := encoders.Get().(*encoder)
	defer e.release()
	return e.encode(img.Rect.Dx(), img.Rect.Dy(), img.Palette, img.Pix, img.Stride)
}

// PaintPNG returns EncodePNG(Paint(r, s)), without making an image to collect afterwards.
func PaintPNG(r geo.Raster, s Scale) []byte {
	e := encoders.Get().(*encoder)
	defer e.release()
	s, cols, rows := s.orDefault(), r.Grid.Cols, r.Grid.Rows
	e.pix = append(e.pix[:0], make([]byte, cols*rows)...)
	s.paint(e.pix, r.Values)
	return e.encode(cols, rows, s.palette, e.pix, cols)
}

func (e *encoder) encode(cols, rows int, palette color.Palette, pix []byte, stride int) []byte {
	const bitDepth, indexed = 8, 3
	e.out.Reset()
	e.out.WriteString("\x89PNG\r\n\x1a\n")
	e.chunk("IHDR", func() {
		size := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(e.out.AvailableBuffer(), uint32(cols)), uint32(rows))
		e.out.Write(append(size, bitDepth, indexed, 0, 0, 0))
	})
	alphas := make([]byte, 0, 256)
	e.chunk("PLTE", func() {
		for _, entry := range palette[:min(len(palette), 256)] {
			c := color.NRGBAModel.Convert(entry).(color.NRGBA)
			e.out.Write([]byte{c.R, c.G, c.B})
			alphas = append(alphas, c.A)
		}
	})
	for len(alphas) > 1 && alphas[len(alphas)-1] == 0xff {
		alphas = alphas[:len(alphas)-1]
	}
	e.chunk("tRNS", func() { e.out.Write(alphas) })
	e.chunk("IDAT", func() {
		e.out.Write(e.deflate.appendRows(e.out.AvailableBuffer(), cols, rows, func(y int) []byte { return pix[y*stride:] }))
	})
	e.chunk("IEND", func() {})
	return bytes.Clone(e.out.Bytes())
}

// chunk frames what write appends: length, kind, data, CRC of kind and data.
func (e *encoder) chunk(kind string, write func()) {
	start := e.out.Len()
	e.out.WriteString("\x00\x00\x00\x00")
	e.out.WriteString(kind)
	write()
	chunk := e.out.Bytes()[start:]
	binary.BigEndian.PutUint32(chunk, uint32(len(chunk)-8))
	e.out.Write(binary.BigEndian.AppendUint32(e.out.AvailableBuffer(), crc32.ChecksumIEEE(chunk[4:])))
}
