package tiles

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"sync"

	"github.com/klauspost/compress/zlib"
)

// encoder holds the buffers of one PNG in the making. The standard library's
// encoder takes several times as long over a tile.
type encoder struct {
	out     bytes.Buffer
	lines   []byte
	deflate *zlib.Writer
}

var encoders = sync.Pool{New: func() any {
	e := &encoder{}
	e.deflate, _ = zlib.NewWriterLevel(&e.out, zlib.BestSpeed) // fails only for an unknown level
	return e
}}

// EncodePNG returns an image as an 8-bit indexed PNG. The same image always gives
// the same bytes. It is safe for concurrent use.
func EncodePNG(img *image.Paletted) []byte {
	return encode(img.Rect.Dx(), img.Rect.Dy(), img.Palette, func(y int) []byte { return img.Pix[y*img.Stride:] })
}

// Blank returns a transparent PNG of the given size.
func Blank(cols, rows int) []byte {
	cols, rows = max(cols, 1), max(rows, 1)
	line := make([]byte, cols)
	return encode(cols, rows, color.Palette{color.NRGBA{}}, func(int) []byte { return line })
}

func encode(cols, rows int, palette color.Palette, line func(y int) []byte) []byte {
	const (
		bitDepth, indexed = 8, 3
		noFilter          = 0
		batchBytes        = 1 << 17
		pooledBytes       = 1 << 20 // a poster's buffer is not worth keeping
	)
	e := encoders.Get().(*encoder)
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
		e.deflate.Reset(&e.out)
		for y := 0; y < rows; {
			for e.lines = e.lines[:0]; y < rows && len(e.lines) < batchBytes; y++ {
				e.lines = append(append(e.lines, noFilter), line(y)[:cols]...)
			}
			_, _ = e.deflate.Write(e.lines) // writing to memory cannot fail
		}
		_ = e.deflate.Close()
	})
	e.chunk("IEND", func() {})
	png := bytes.Clone(e.out.Bytes())
	if e.out.Cap() <= pooledBytes {
		encoders.Put(e)
	}
	return png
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
