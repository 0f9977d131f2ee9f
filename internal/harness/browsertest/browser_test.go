// Package browsertest looks at JupyterLab and at reports in headless Chromium.
package browsertest

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/launcher"
	"github.com/go-rod/rod/lib/proto"
)

// patience bounds each wait. It covers compiling a cell cold on a busy machine.
const patience = 4 * time.Minute

// A tab records what its pages request and complain of.
type tab struct {
	*rod.Page
	t                  *testing.T
	mu                 sync.Mutex
	requests, problems []string
}

func findBrowser(t *testing.T) string {
	if testing.Short() {
		t.Skip("runs a browser")
	}
	if path := os.Getenv("MODEHOP_TEST_BROWSER"); path != "" {
		return path
	}
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	const why = "no browser: install chromium, or name one in MODEHOP_TEST_BROWSER"
	if os.Getenv("CI") != "" {
		t.Fatal(why)
	}
	t.Skip(why)
	return ""
}

// newTab starts a browser that can reach nothing but loopback: every other
// request goes to a proxy that refuses it.
func newTab(t *testing.T) *tab {
	path := findBrowser(t)
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(http.StatusForbidden)
	}))
	t.Cleanup(proxy.Close)
	chromium := launcher.New().Bin(path).Leakless(false).NoSandbox(os.Geteuid() == 0).Proxy(proxy.URL).
		Set("disable-gpu").Set("disable-quic").Set("disable-component-update").
		Set("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
	address, err := chromium.Launch()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { chromium.Kill(); chromium.Cleanup() })
	browser := rod.New().Context(t.Context()).ControlURL(address)
	if err := browser.Connect(); err != nil {
		t.Fatal(err)
	}
	page, err := browser.Page(proto.TargetCreateTarget{})
	if err != nil {
		t.Fatal(err)
	}
	b := &tab{Page: page, t: t}
	b.check(page.SetViewport(&proto.EmulationSetDeviceMetricsOverride{Width: 1280, Height: 2000}))
	go page.EachEvent(
		func(e *proto.NetworkRequestWillBeSent) { b.note(&b.requests, e.Request.URL) },
		// JupyterLab asks before it leaves a notebook that is not saved.
		func(*proto.PageJavascriptDialogOpening) {
			_ = proto.PageHandleJavaScriptDialog{Accept: true}.Call(page)
		},
		func(e *proto.NetworkWebSocketCreated) { b.note(&b.requests, e.URL) },
		func(e *proto.RuntimeExceptionThrown) { b.note(&b.problems, e.ExceptionDetails.Exception.Description) },
		func(e *proto.RuntimeConsoleAPICalled) {
			if e.Type == proto.RuntimeConsoleAPICalledTypeError {
				b.note(&b.problems, fmt.Sprint("console.error: ", e.Args[0].Value, e.Args[0].Description))
			}
		},
		// What a page's own policy blocks is never requested, but shows here.
		func(e *proto.LogEntryAdded) {
			if e.Entry.Level == proto.LogLogEntryLevelError {
				b.note(&b.problems, e.Entry.Text+" "+e.Entry.URL)
			}
		},
	)()
	return b
}

func (b *tab) note(list *[]string, entry string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	*list = append(*list, entry)
}

// drain returns what has been recorded since the last call, less the
// requests that start with one of the allowed prefixes.
func (b *tab) drain(allowed ...string) (requests, problems []string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	requests, problems, b.requests, b.problems = b.requests, b.problems, nil, nil
	return slices.DeleteFunc(requests, func(url string) bool {
		return slices.ContainsFunc(append(allowed, "data:", "blob:"), func(p string) bool { return strings.HasPrefix(url, p) })
	}), problems
}

func (b *tab) check(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

func (b *tab) open(url string) {
	b.t.Helper()
	b.check(b.Timeout(patience).Navigate(url))
	b.check(b.Timeout(patience).WaitLoad())
}

// value evaluates a JavaScript expression, and returns it as text.
func (b *tab) value(expression string) string {
	b.t.Helper()
	result, err := b.Timeout(patience).Eval("async () => String(await (" + expression + "))")
	b.check(err)
	return result.Value.Str()
}

// until waits for a JavaScript condition.
func (b *tab) until(condition string) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.t.Context(), patience)
	defer cancel()
	for b.value("!!("+condition+")") != "true" {
		select {
		case <-ctx.Done():
			b.t.Fatalf("never true: %s\nThe page says:\n%s", condition, b.value("document.body.innerText"))
		case <-time.After(100 * time.Millisecond):
		}
	}
}

// click waits for an element, and clicks it with the mouse.
func (b *tab) click(selector string) {
	b.t.Helper()
	element, err := b.Timeout(patience).Element(selector)
	b.check(err)
	// The element's own Click takes a button with a shadow root for a covered one.
	b.check(element.ScrollIntoView())
	shape, err := element.Shape()
	b.check(err)
	b.check(b.Mouse.MoveTo(*shape.OnePointInside()))
	b.check(b.Mouse.Click(proto.InputMouseButtonLeft, 1))
}

func present(selector string) string { return fmt.Sprintf("document.querySelector(%q)", selector) }
