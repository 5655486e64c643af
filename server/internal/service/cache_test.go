package service

import (
	"context"
	"strconv"
	"testing"
)

func TestCacheRendersOnceAndStaysBounded(t *testing.T) {
	const limit = 1 << 20
	c, lane, renders := newCache(limit), NewLoad().Light, 0
	render := func(context.Context) ([]byte, error) {
		renders++
		return make([]byte, 10_000), nil
	}
	for i := range 2000 {
		if _, _, err := c.get(t.Context(), lane, strconv.Itoa(i/2), render); err != nil {
			t.Fatal(err)
		}
		if i == 19 && renders != 10 {
			t.Fatalf("%d renders of 10 keys", renders)
		}
	}
	c.responses.CleanUp()
	if size := c.responses.WeightedSize(); size > limit || size < limit/2 {
		t.Errorf("the cache holds %d bytes, with a limit of %d", size, limit)
	}
}
