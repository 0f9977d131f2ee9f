package mcmc

import "slices"

// A Kernel is a random move that leaves p_β invariant, for the chain's β.
//
// One kernel value serves every chain of a run, on several goroutines, so it
// holds settings only. Anything that changes belongs in the state.
type Kernel[S any] interface {
	Step(c *Chain[S])
}

// KernelFunc makes a function a [Kernel].
type KernelFunc[S any] func(c *Chain[S])

// Step calls f.
func (f KernelFunc[S]) Step(c *Chain[S]) { f(c) }

// A learner is a kernel that may use what tuning learns about each level.
type learner interface{ learns() bool }

func learns[S any](k Kernel[S]) bool {
	l, ok := k.(learner)
	return ok && l.learns()
}

// composite is a kernel made of others.
type composite[S any] struct {
	parts []Kernel[S]
	step  func(c *Chain[S])
}

func (k *composite[S]) Step(c *Chain[S]) { k.step(c) }
func (k *composite[S]) learns() bool     { return slices.ContainsFunc(k.parts, learns[S]) }

func compose[S any](name string, parts []Kernel[S], step func(*Chain[S])) Kernel[S] {
	if len(parts) == 0 || slices.ContainsFunc(parts, func(k Kernel[S]) bool { return k == nil }) {
		return KernelFunc[S](func(*Chain[S]) { failf("%s needs one or more kernels, none of them nil", name) })
	}
	return &composite[S]{parts, step}
}

// Cycle applies the kernels in order, and in the opposite order when the chain
// is Reversed.
func Cycle[S any](kernels ...Kernel[S]) Kernel[S] {
	kernels = slices.Clone(kernels)
	return compose("Cycle", kernels, func(c *Chain[S]) {
		for i := range kernels {
			kernels[c.inOrder(i, len(kernels))].Step(c)
		}
	})
}

// inOrder is the i-th of n things to do, going backwards when Reversed.
func (c *Chain[S]) inOrder(i, n int) int {
	if c.Reversed {
		return n - 1 - i
	}
	return i
}

// Choose applies one of the kernels, picked uniformly at random. List a kernel
// twice to double its chance.
func Choose[S any](kernels ...Kernel[S]) Kernel[S] {
	kernels = slices.Clone(kernels)
	return compose("Choose", kernels, func(c *Chain[S]) { kernels[c.Rand.IntN(len(kernels))].Step(c) })
}

// Repeat applies a kernel n times.
func Repeat[S any](n int, kernel Kernel[S]) Kernel[S] {
	return compose("Repeat", []Kernel[S]{kernel}, func(c *Chain[S]) {
		if n < 1 {
			failf("Repeat was asked for %d steps: ask for at least 1", n)
		}
		for range n {
			kernel.Step(c)
		}
	})
}

// UpDown applies up, or down when the chain is Reversed. For a tempered
// transition each must be the other's time reversal (Neal 1994, section 3).
func UpDown[S any](up, down Kernel[S]) Kernel[S] {
	return compose("UpDown", []Kernel[S]{up, down}, func(c *Chain[S]) {
		if !c.Reversed {
			up.Step(c)
			return
		}
		c.Reversed = false
		down.Step(c)
		c.Reversed = true
	})
}
