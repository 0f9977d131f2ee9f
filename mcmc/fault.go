package mcmc

import (
	"errors"
	"fmt"
	"runtime"
	"strings"
)

// A fault is a panic that carries an error out of a kernel, however deeply it
// is nested, and is turned back into that error before the caller sees it.
type fault struct{ error }

var errAborted = errors.New("mcmc: stopped in the middle of a step")

func failf(format string, args ...any) {
	panic(fault{fmt.Errorf("mcmc: "+format, args...)})
}

func check(err error) {
	if err != nil {
		panic(fault{err})
	}
}

// guard runs f, and returns any panic in it as an error.
func guard(f func()) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = asFault(r, "").error
		}
	}()
	f()
	return nil
}

// asFault must be called while the panic r is being handled, to find its line.
func asFault(r any, where string) fault {
	if f, ok := r.(fault); ok {
		return f
	}
	cause, ok := r.(error)
	if !ok {
		cause = fmt.Errorf("%v", r)
	}
	return fault{fmt.Errorf("mcmc: panic%s%s: %w", panicSite(), where, cause)}
}

func panicSite() string {
	callers := make([]uintptr, 32)
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers)])
	for panicking, more := false, true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if panicking && !strings.HasPrefix(frame.Function, "runtime.") {
			return fmt.Sprintf(" in %s (line %d)", frame.Function, frame.Line)
		}
		panicking = panicking || frame.Function == "runtime.gopanic"
	}
	return ""
}
