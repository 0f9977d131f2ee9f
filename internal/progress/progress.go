// Package progress carries a progress observer on a context.
package progress

import "context"

// Func observes a task: done is the finished fraction, from 0 to 1. It may be
// called very often, but never from two goroutines at once for one task.
type Func func(task string, done float64)

type key struct{}

// With returns a context whose long tasks report to f.
func With(ctx context.Context, f Func) context.Context {
	return context.WithValue(ctx, key{}, f)
}

// Claim returns the context's observer, never nil, and a context without it,
// so that only the outermost of nested tasks reports.
func Claim(ctx context.Context) (context.Context, Func) {
	f, _ := ctx.Value(key{}).(Func)
	if f == nil {
		return ctx, func(string, float64) {}
	}
	return With(ctx, nil), f
}
