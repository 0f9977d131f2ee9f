// Package cluster lets the sampler run as one of several identical processes,
// without knowing how they talk.
package cluster

import "context"

// A Group is a set of processes that all make the same calls in the same order.
type Group interface {
	Rank() int
	Size() int
	// Exchange sends a message to every rank, and returns all ranks' messages.
	Exchange(message []byte) [][]byte
}

type key struct{}

// With returns a context on which a run is shared among the group.
func With(ctx context.Context, g Group) context.Context {
	return context.WithValue(ctx, key{}, g)
}

// From returns the context's group, or nil for a process on its own.
func From(ctx context.Context) Group {
	g, _ := ctx.Value(key{}).(Group)
	return g
}
