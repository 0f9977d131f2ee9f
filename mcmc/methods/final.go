package methods

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"modehop/mcmc"
	"modehop/mcmc/ladder"
)

// FinalDraws returns n independent draws from the associated final distribution of
// the ladder's last level (Neal 1994, section 5.2). Each starts from draw, which
// must sample that level, and is then moved by the model's kernel once at each
// colder level, down to level 0. To study another level, cut the ladder there.
//
// Compare the draws with the target. If they seldom reach a region that matters,
// the level is unfaithful, which slows every scheme. If they often end in a region
// that does not, it is undiscriminating, which chiefly slows tempered transitions.
func FinalDraws[S any](ctx context.Context, model mcmc.Model[S], levels []float64,
	draw func(r *rand.Rand, x *S), n int, seed uint64) ([]S, error) {
	if err := ladder.Check(levels); err != nil {
		return nil, err
	}
	if draw == nil {
		return nil, errors.New("methods: FinalDraws needs a draw from the last level: at β = 0, pass the model's Draw")
	}
	if n < 1 {
		return nil, fmt.Errorf("methods: FinalDraws was asked for %d draws: ask for at least 1", n)
	}
	model.Start = draw
	return mcmc.Replicate(ctx, n, seed, func(_ context.Context, _ int, seed uint64) (x S, err error) {
		c, err := mcmc.NewChain(model, seed)
		if err != nil {
			return x, err
		}
		c.Reversed = true // as on the way down a tempered transition
		for c.Level = len(levels) - 2; c.Level >= 0 && err == nil; c.Level-- {
			c.Beta = levels[c.Level]
			err = c.Move()
		}
		return c.State, err
	})
}
