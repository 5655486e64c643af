// Package work bounds what requests may compute at once, and shares identical computations.
package work

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/isoyeta/isoyeta/internal/note"
)

// ErrBusy asks the client to come back.
var ErrBusy = note.Errorf("the server is busy; try again shortly")

// Lane runs a few jobs at a time, in order of arrival, and lets a few more wait.
type Lane struct {
	slots    chan struct{}
	queue    int64
	patience time.Duration
	timeout  time.Duration
	waiting  atomic.Int64
}

// NewLane makes a lane where a job waits no longer than patience, and runs no longer than timeout.
func NewLane(slots, queue int, patience, timeout time.Duration) *Lane {
	return &Lane{slots: make(chan struct{}, slots), queue: int64(queue), patience: patience, timeout: timeout}
}

// Running counts the jobs that hold a slot.
func (l *Lane) Running() int { return len(l.slots) }

// Waiting counts the jobs in the queue.
func (l *Lane) Waiting() int { return int(l.waiting.Load()) }

// Enter waits for a slot. The job's context ends at the timeout. Leave frees the slot, and may be called again.
func (l *Lane) Enter(ctx context.Context) (job context.Context, leave func(), err error) {
	select {
	case l.slots <- struct{}{}:
	default:
		if err := l.wait(ctx); err != nil {
			return nil, nil, err
		}
	}
	job, cancel := context.WithTimeout(ctx, l.timeout)
	return job, sync.OnceFunc(func() {
		cancel()
		<-l.slots
	}), nil
}

func (l *Lane) wait(ctx context.Context) error {
	defer l.waiting.Add(-1)
	if l.waiting.Add(1) > l.queue {
		return ErrBusy
	}
	select {
	case l.slots <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(l.patience):
		return ErrBusy
	}
}
