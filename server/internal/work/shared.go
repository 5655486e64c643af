package work

import (
	"context"
	"sync"

	"github.com/isoyeta/isoyeta/internal/note"
)

// Shared gives callers with the same key one computation, which lasts while any of them still
// waits. (x/sync's singleflight ties it to the first caller.) The zero value is ready.
type Shared[T any] struct {
	lock    sync.Mutex
	flights map[string]*flight[T]
}

type flight[T any] struct {
	waiters int
	cancel  context.CancelFunc
	done    chan struct{}
	result  T
	err     error
}

var errPanicked = note.Errorf("the shared computation panicked")

// Do returns the result for a key. The first caller computes it, on its own goroutine.
func (s *Shared[T]) Do(ctx context.Context, key string, compute func(context.Context) (T, error)) (T, error) {
	f, job := s.join(ctx, key)
	defer context.AfterFunc(ctx, func() { s.leave(key, f) })()
	if job != nil {
		defer func() {
			s.lock.Lock()
			s.forget(key, f)
			s.lock.Unlock()
			close(f.done)
		}()
		f.result, f.err = compute(job)
		return f.result, f.err
	}
	select {
	case <-f.done:
		return f.result, f.err
	case <-ctx.Done():
		var none T
		return none, ctx.Err()
	}
}

// join returns the key's flight and, if it is new, the context to compute it in.
func (s *Shared[T]) join(ctx context.Context, key string) (f *flight[T], job context.Context) {
	s.lock.Lock()
	defer s.lock.Unlock()
	if f = s.flights[key]; f == nil {
		f = &flight[T]{done: make(chan struct{}), err: errPanicked}
		job, f.cancel = context.WithCancel(context.WithoutCancel(ctx))
		if s.flights == nil {
			s.flights = map[string]*flight[T]{}
		}
		s.flights[key] = f
	}
	f.waiters++
	return f, job
}

func (s *Shared[T]) leave(key string, f *flight[T]) {
	s.lock.Lock()
	defer s.lock.Unlock()
	if f.waiters--; f.waiters == 0 {
		s.forget(key, f)
	}
}

// forget ends a flight, so that a later caller starts afresh.
func (s *Shared[T]) forget(key string, f *flight[T]) {
	if f.cancel(); s.flights[key] == f {
		delete(s.flights, key)
	}
}
