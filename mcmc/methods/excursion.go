package methods

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"modehop/mcmc"
)

// Excursion is the kernel of Hurn, Rue and Sheehan (1999), as in Behrens (2008,
// section 3.3.3). A secondary chain sets out from the current state at a hotter
// level, and runs until it is next in a home set. That state is the proposal.
//
// With the default Beta and Home, the secondary chain samples the prior until the
// likelihood is positive again, which joins the pieces of a constrained support.
// With Beta above 0 and a ceiling on the energy as Home, it is a tempered excursion.
//
// A state outside Home does not move, so combine it with a local kernel. The
// acceptance rate of a run is that of the secondary chain's steps.
type Excursion[S any] struct {
	// Kernel moves the secondary chain. Required.
	Kernel mcmc.Kernel[S]
	// Beta is the secondary chain's β, as a fraction of the chain's own.
	// Default: 0, the prior.
	Beta float64
	// Home says where an excursion may begin and end. It is asked only about
	// states of finite energy. Default: all of those.
	Home func(x S, energy float64) bool
	// MaxSteps rejects an excursion that is not home by then. Default: 1000.
	MaxSteps int
}

// Step implements [mcmc.Kernel].
func (k Excursion[S]) Step(c *mcmc.Chain[S]) {
	if err := k.check(); err != nil {
		c.Fail(err)
	}
	if !k.atHome(c) {
		return
	}
	start, hot := save(c), k.Beta*c.Beta
	// A random direction makes the excursion reversible even if the kernel is not.
	reversed := c.Rand.IntN(2) == 0
	for range cmp.Or(k.MaxSteps, 1000) {
		stepAt(c, k.Kernel, hot, reversed)
		if k.atHome(c) {
			if metropolis(c.Rand, (c.Beta-hot)*(start.Energy-c.Energy)) {
				return
			}
			break
		}
	}
	restore(c, start)
}

func (k Excursion[S]) atHome(c *mcmc.Chain[S]) bool {
	return !math.IsInf(c.Energy, 1) && (k.Home == nil || k.Home(c.State, c.Energy))
}

func (k Excursion[S]) check() error {
	switch {
	case k.Kernel == nil:
		return errors.New("methods: the Excursion has no Kernel: give it one that suits the hotter level")
	case !(k.Beta >= 0 && k.Beta <= 1):
		return fmt.Errorf("methods: Excursion.Beta is %v: make it from 0 to 1", k.Beta)
	case k.MaxSteps < 0:
		return fmt.Errorf("methods: Excursion.MaxSteps is %d: make it positive", k.MaxSteps)
	}
	return nil
}
