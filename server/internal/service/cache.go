package service

import (
	"context"
	"math"

	"github.com/maypok86/otter/v2"

	"github.com/isoyeta/isoyeta/server/internal/work"
)

// entryOverhead is roughly what the cache spends on an entry beside its bytes.
const entryOverhead = 300

// cache keeps rendered responses, up to a total size.
type cache struct {
	responses *otter.Cache[string, *response]
	rendering work.Shared[*response]
}

func newCache(maxBytes int64) *cache {
	return &cache{responses: otter.Must(&otter.Options[string, *response]{
		MaximumWeight: uint64(maxBytes),
		Weigher: func(key string, r *response) uint32 {
			return uint32(min(len(key)+cap(r.body)+entryOverhead, math.MaxInt32))
		},
	})}
}

// get returns a key's response, and whether it was there already.
func (c *cache) get(ctx context.Context, lane *work.Lane, key string, render Render) (r *response, hit bool, err error) {
	if r, ok := c.responses.GetIfPresent(key); ok {
		return r, true, nil
	}
	r, err = c.rendering.Do(ctx, key, func(ctx context.Context) (*response, error) {
		if r, ok := c.responses.GetIfPresent(key); ok { // another flight has just landed
			return r, nil
		}
		job, leave, err := lane.Enter(ctx)
		if err != nil {
			return nil, err
		}
		defer leave()
		body, err := render(job)
		if err != nil {
			return nil, err
		}
		r := newResponse(body)
		c.responses.Set(key, r)
		return r, nil
	})
	return r, false, err
}

// CacheBytes is the size of the responses that are kept.
func (s *Site) CacheBytes() uint64 { return s.cache.responses.WeightedSize() }
