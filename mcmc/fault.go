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

// joinNew adds another error to err, unless err already says the same. One error
// alone is returned as it is, so that it can still be compared.
func joinNew(err, another error) error {
	switch {
	case err == nil:
		return another
	case another == nil || strings.Contains(err.Error(), another.Error()):
		return err
	}
	return errors.Join(err, another)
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

// panicSite names the line that panicked or, if a main package's code called it, that line.
func panicSite() (site string) {
	callers := make([]uintptr, 32)
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers)])
	for panicking, more := false, true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if site != "" && strings.HasPrefix(frame.Function, "modehop/mcmc.") {
			break // what lies further out called the sampler, and not the model
		}
		if own := strings.HasPrefix(frame.Function, "main."); panicking && !strings.HasPrefix(frame.Function, "runtime.") && (own || site == "") {
			if site = fmt.Sprintf(" in %s (%s:%d)", frame.Function, frame.File, frame.Line); own {
				break
			}
		}
		panicking = panicking || frame.Function == "runtime.gopanic"
	}
	return site
}
