package tiles

import (
	"bytes"
	"image"
	"image/color/palette"
	"math/rand/v2"
	"testing"
)

// The standard library's decoder checks the codes, the filter and both checksums.
func checkRoundTrip(t *testing.T, img *image.Paletted) {
	t.Helper()
	if got := decode(t, EncodePNG(img)).(*image.Paletted); got.Rect != img.Rect || !bytes.Equal(got.Pix, img.Pix) {
		t.Fatalf("an image of %v comes back changed", img.Rect)
	}
}

func TestAnyImageSurvivesEncoding(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 8))
	for _, size := range [][2]int{{1, 1}, {1, 700}, {7, 3}, {258, 4}, {259, 4}, {260, 4}, {261, 4}, {262, 4}, {100_000, 2}, {600, 400}} {
		for _, longest := range []int{1, 5, 300, 1 << 20} {
			img := image.NewPaletted(image.Rect(0, 0, size[0], size[1]), palette.Plan9)
			for i := 0; i < len(img.Pix); {
				value := byte(random.IntN(256))
				for end := min(i+1+random.IntN(longest), len(img.Pix)); i < end; i++ {
					img.Pix[i] = value
				}
			}
			checkRoundTrip(t, img)
		}
	}
}

// Counts that grow as Fibonacci's numbers give the deepest tree.
func TestHuffmanKeepsToItsLimitAndWastesNoWord(t *testing.T) {
	counts, codes := []int{1, 1}, make([]code, 30)
	for len(counts) < len(codes) {
		counts = append(counts, counts[len(counts)-1]+counts[len(counts)-2])
	}
	for _, limit := range []uint8{7, 15} {
		huffman(codes, counts, limit)
		room := 1 << limit
		for _, c := range codes {
			if c.length == 0 || c.length > limit {
				t.Fatalf("limit %d: a word has %d bits", limit, c.length)
			}
			room -= 1 << (limit - c.length)
		}
		if room != 0 {
			t.Errorf("limit %d: %d words are left", limit, room)
		}
	}
}

func FuzzEncodePNG(f *testing.F) {
	f.Add([]byte("aaaaaaaaaaaabaaaaaaaaaaabbaaaaaaaaaa"), uint8(11))
	f.Fuzz(func(t *testing.T, pix []byte, width uint8) {
		if cols := int(width) + 1; len(pix) >= cols {
			img := image.NewPaletted(image.Rect(0, 0, cols, len(pix)/cols), palette.Plan9)
			copy(img.Pix, pix)
			checkRoundTrip(t, img)
		}
	})
}
