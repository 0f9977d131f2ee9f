package targets

import (
	"math/rand/v2"

	"modehop/mcmc"
)

// refused returns a model whose first move fails with err, so that a target's
// Model method can be used as an argument and still report a bad setting.
func refused[S any](err error) mcmc.Model[S] {
	return mcmc.Model[S]{
		Energy: func(S) float64 { return 0 },
		Draw:   func(*rand.Rand, *S) {},
		Copy:   func(*S, S) {},
		Kernel: mcmc.KernelFunc[S](func(c *mcmc.Chain[S]) { c.Fail(err) }),
	}
}
