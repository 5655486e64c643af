package tiles_test

import (
	"fmt"

	"github.com/isoyeta/isoyeta/tiles"
)

// A scale and contour levels for rainfall from 23 to 187 mm.
func ExampleNewScale() {
	low, high := tiles.NiceRange(23, 187)
	scale, err := tiles.NewScale("rain", low, high)
	if err != nil {
		panic(err)
	}
	fmt.Println(scale.Stops(2))
	fmt.Println(tiles.Levels(23, 187, 4))
	// Output:
	// [{20 #ffffd9} {200 #081d58}]
	// [50 100 150]
}
