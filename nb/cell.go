package nb

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/janpfeifer/gonb/gonbui"

	"modehop/internal/progress"
)

// grace is how long work has to finish after the stop button.
const grace = 750 * time.Millisecond

// Seed returns the seed that a notebook should give to everything random: the
// value of MODEHOP_SEED, which "modehop report --seed" sets, or else 1.
func Seed() uint64 {
	text, _ := syscall.Getenv("MODEHOP_SEED") // os.Getenv is watched, and so slower
	text = strings.TrimSpace(text)
	if text == "" {
		return 1
	}
	seed, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		fail(fmt.Errorf("MODEHOP_SEED is %q: set it to a whole number, 0 or more", text))
	}
	return seed
}

// Context returns the context for long work that is not kept. A sampler that
// is given it shows a progress bar. The stop button cancels it, and ends the
// cell within a second even if the work pays no attention.
func Context() context.Context { return cellContext() }

var contextMade atomic.Bool

var cellContext = sync.OnceValue(func() context.Context {
	contextMade.Store(true)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	context.AfterFunc(ctx, func() {
		stop() // a second interrupt kills
		if gonbui.IsNotebook {
			time.Sleep(grace)
			fail(context.Canceled)
		}
	})
	return progress.With(ctx, bar.report)
})

// Must returns value, or ends the cell with the error's message.
func Must[T any](value T, err error) T {
	if err != nil {
		fail(err)
	}
	return value
}

var failing sync.Mutex

// fail ends the cell. A panic would bury the message under a stack dump.
func fail(err error) {
	failing.Lock() // never unlocked: only the first failure speaks
	bar.close()
	if errors.Is(err, context.Canceled) {
		fmt.Fprintln(os.Stderr, "Stopped.")
		os.Exit(130)
	}
	message := err.Error()
	if cell := cellFile(); cell != "" && !strings.Contains(message, cell) {
		message += siteIn(cell)
	}
	fmt.Fprintln(os.Stderr, "Error:", message)
	os.Exit(1)
}

// cellFile returns the file that the kernel compiles cells from, or "" outside it.
func cellFile() string {
	if dir := os.Getenv("GONB_TMP_DIR"); dir != "" && gonbui.IsNotebook {
		return filepath.Join(dir, "main.go")
	}
	return ""
}

// siteIn returns the innermost line of file in this goroutine's stack, in the
// form that the kernel turns into a cell's number and line.
func siteIn(file string) string {
	stack := make([]uintptr, 128)
	frames := runtime.CallersFrames(stack[:runtime.Callers(1, stack)])
	for more := true; more; {
		var frame runtime.Frame
		if frame, more = frames.Next(); frame.File == file {
			return fmt.Sprintf("\n\tat %s:%d", frame.File, frame.Line)
		}
	}
	return ""
}
