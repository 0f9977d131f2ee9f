package nb

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/janpfeifer/gonb/gonbui"

	"modehop/internal/progress"
)

// grace is how long work has to finish after the stop button.
const grace = 750 * time.Millisecond

// Seed returns the seed that a notebook should give to everything random: the
// value of MODEHOP_SEED, which "modehop report --seed" sets, or else 1.
func Seed() uint64 {
	text := strings.TrimSpace(os.Getenv("MODEHOP_SEED"))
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

var cellContext = sync.OnceValue(func() context.Context {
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
	fmt.Fprintln(os.Stderr, "Error:", err)
	os.Exit(1)
}
