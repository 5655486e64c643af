// Package browsertest drives the viewer in headless Chromium.
package browsertest

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

// browser fails its test on a console error, a dialog, or a request to another host.
type browser struct {
	t   *testing.T
	ctx context.Context

	lock     sync.Mutex
	requests []string
	faults   []string
}

func open(t *testing.T, width int64, origins ...string) *browser {
	t.Helper()
	if _, err := os.Stat(filepath.Join(testenv.Root(t), "web/static/vendor/leaflet.js")); err != nil {
		testenv.Missing(t, "Leaflet, which make copies in,")
	}
	options := append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]), chromedp.ExecPath(testenv.Tool(t, "chromium")), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	limited, stop := context.WithTimeout(context.Background(), 2*time.Minute)
	allocator, stopBrowser := chromedp.NewExecAllocator(limited, options...)
	ctx, stopTab := chromedp.NewContext(allocator)
	b := &browser{t: t, ctx: ctx}
	t.Cleanup(func() {
		b.lock.Lock()
		for _, fault := range b.faults {
			t.Error(fault)
		}
		b.lock.Unlock()
		stopTab()
		stopBrowser()
		stop()
	})
	allowed := append(origins, "data:", "blob:")
	err := chromedp.Listen(ctx, func(event any) {
		b.lock.Lock()
		defer b.lock.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			b.requests = append(b.requests, e.Request.URL)
			if !slices.ContainsFunc(allowed, func(origin string) bool { return strings.HasPrefix(e.Request.URL, origin) }) {
				b.faults = append(b.faults, "a request to "+e.Request.URL)
			}
		case *runtime.EventExceptionThrown:
			b.faults = append(b.faults, fmt.Sprintf("%s %+v", e.ExceptionDetails.Text, e.ExceptionDetails.Exception))
		case *runtime.EventConsoleAPICalled:
			b.faults = append(b.faults, fmt.Sprint("console.", e.Type))
		case *log.EventEntryAdded:
			if e.Entry.Level == log.EntryLevelError {
				b.faults = append(b.faults, e.Entry.Text+" "+e.Entry.URL)
			}
		case *page.EventJavascriptDialogOpening:
			b.faults = append(b.faults, "a dialog opened: "+e.Message)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	b.do(chromedp.EmulateViewport(width, 900))
	return b
}

func (b *browser) do(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, actions...); err != nil {
		b.t.Fatal(err)
	}
}

const shorthand = `const $ = (s) => document.querySelector(s), $$ = (s) => [...document.querySelectorAll(s)];`

// eval runs an expression, in which $ and $$ select elements.
func (b *browser) eval(expression string, result any) {
	b.t.Helper()
	raw, err := chromedp.Run(b.ctx, chromedp.Evaluate[[]byte]("(async () => {"+shorthand+"return "+expression+"})()", chromedp.EvalAwaitPromise))
	if err == nil && result != nil {
		err = json.Unmarshal(raw, result)
	}
	if err != nil {
		b.t.Fatalf("%s: %v", expression, err)
	}
}

// await waits until an expression holds, with nothing still loading and no error on show.
func (b *browser) await(expression string) {
	b.t.Helper()
	for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(30 * time.Millisecond) {
		var holds bool
		b.eval(`Boolean((`+expression+`) && !$("#status")?.textContent && $$("#panel img, dialog img").every((i) => i.naturalWidth))`, &holds)
		if holds {
			return
		}
		if time.Now().After(deadline) {
			var text string
			b.eval(`document.body.innerText`, &text)
			b.t.Fatalf("never true: %s\nthe page says: %.600s", expression, text)
		}
	}
}

func (b *browser) visit(address string) {
	b.t.Helper()
	b.do(chromedp.Navigate("about:blank"), chromedp.Navigate(address))
	b.await(`document.body.dataset.ready || location.pathname === "/report"`)
}

func (b *browser) click(selector string) {
	b.t.Helper()
	b.do(chromedp.Click(chromedp.CSS(selector)))
}

// set gives a field a value, as a user's change would.
func (b *browser) set(selector, value string) {
	b.t.Helper()
	b.eval(fmt.Sprintf(`Object.assign($(%q), {value: %q}).dispatchEvent(new Event("change"))`, selector, value), nil)
}

func (b *browser) requested(parts ...string) bool {
	b.lock.Lock()
	defer b.lock.Unlock()
	return slices.ContainsFunc(b.requests, func(url string) bool {
		return !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(url, part) })
	})
}
