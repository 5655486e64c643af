package site

import (
	"context"
	"math"

	"github.com/maypok86/otter/v2"
)

// entryOverhead is roughly what the cache spends on an entry beside its bytes.
const entryOverhead = 200

// cache keeps rendered responses, up to a total size.
type cache struct {
	responses *otter.Cache[string, response]
}

func newCache(maxBytes int64) *cache {
	return &cache{otter.Must(&otter.Options[string, response]{
		MaximumWeight: uint64(maxBytes),
		Weigher: func(key string, r response) uint32 {
			return uint32(min(len(key)+cap(r.body)+entryOverhead, math.MaxInt32))
		},
	})}
}

func (c *cache) get(ctx context.Context, key string, render Render) (response, error) {
	if r, ok := c.responses.GetIfPresent(key); ok {
		return r, nil
	}
	body, err := render(ctx)
	if err != nil {
		return response{}, err
	}
	r := newResponse(body)
	c.responses.Set(key, r)
	return r, nil
}
