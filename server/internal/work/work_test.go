package work

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"
)

func TestALaneQueuesThenRefuses(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := NewLane(1, 2, 10*time.Second, time.Minute)
		job, leave, _ := l.Enter(t.Context())
		results := make(chan error, 3)
		enter := func(ctx context.Context) {
			_, _, err := l.Enter(ctx)
			results <- err
		}
		leaving, cancel := context.WithCancel(t.Context())
		go enter(t.Context())
		go enter(leaving)
		synctest.Wait()
		start := time.Now()
		enter(t.Context())
		cancel()
		for i, want := range []error{ErrBusy, context.Canceled, ErrBusy} {
			if err := <-results; !errors.Is(err, want) || time.Since(start) != []time.Duration{0, 0, 10 * time.Second}[i] {
				t.Errorf("result %d is %v after %v", i, err, time.Since(start))
			}
		}
		if <-job.Done(); time.Since(start) != time.Minute {
			t.Errorf("the job ended after %v", time.Since(start))
		}
		leave()
		leave()
		if l.Running() != 0 || l.Waiting() != 0 {
			t.Errorf("%d running and %d waiting", l.Running(), l.Waiting())
		}
	})
}

func TestWorkIsSharedAndEndsWithItsLastCaller(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var s Shared[int]
		started, stopped := 0, 0
		compute := func(ctx context.Context) (int, error) {
			started++
			select {
			case <-ctx.Done():
				stopped++
				return 0, ctx.Err()
			case <-time.After(time.Minute):
				return 7, nil
			}
		}
		results := make(chan int, 8)
		ask := func(patience time.Duration) {
			go func() {
				ctx, cancel := context.WithTimeout(t.Context(), patience)
				defer cancel()
				v, _ := s.Do(ctx, "key", compute)
				results <- v
			}()
			synctest.Wait()
		}
		ask(time.Second) // the one that computes leaves first
		ask(time.Hour)
		ask(time.Hour)
		time.Sleep(2 * time.Minute)
		synctest.Wait()
		if sum := <-results + <-results + <-results; started != 1 || stopped != 0 || sum != 21 {
			t.Errorf("%d started, %d stopped, and the results add to %d", started, stopped, sum)
		}
		ask(time.Second)
		ask(2 * time.Second)
		time.Sleep(3 * time.Second)
		synctest.Wait()
		if started != 2 || stopped != 1 || len(s.flights) != 0 {
			t.Errorf("%d started, %d stopped, %d left", started, stopped, len(s.flights))
		}
	})
}
