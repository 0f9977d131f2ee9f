package joint

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc/internal/dist"
)

// A scale maps a latent coordinate to a parameter's value. It holds one of three
// kinds of map; an interface would allocate at every evaluation.
type scale struct {
	kind    kind
	log     dist.LogScale
	centred dist.Centred
	score   dist.Score
}

// scale returns parameter i's, given the values before it in x. Any prior has a
// normal score, so that serves if a Given returns one of a family not seen before.
func (p *Prior) scale(i int, x []float64) scale {
	c, d := &p.params[i], p.prior(i, x)
	switch c.kind {
	case logScale:
		if s, ok := dist.LogScaleOf(d); ok {
			return scale{kind: logScale, log: s}
		}
	case centred:
		if n, ok := d.(distuv.Normal); ok {
			return scale{kind: centred, centred: dist.Centred(n)}
		}
	}
	return scale{kind: score, score: dist.Score{Dist: d, Tails: dist.Trusted(d) || c.smoothTails}}
}

func (s scale) value(t float64) float64 {
	switch s.kind {
	case logScale:
		return s.log.Value(t)
	case centred:
		return s.centred.Value(t)
	}
	return s.score.Value(t)
}

func (s scale) coordinate(x float64) float64 {
	switch s.kind {
	case logScale:
		return s.log.Coordinate(x)
	case centred:
		return s.centred.Coordinate(x)
	}
	return s.score.Coordinate(x)
}

func (s scale) logProb(t float64) float64 {
	switch s.kind {
	case logScale:
		return s.log.LogProb(t)
	case centred:
		return s.centred.LogProb(t)
	}
	return s.score.LogProb(t)
}

func (s scale) draw(r *rand.Rand) float64 {
	switch s.kind {
	case logScale:
		return s.log.Draw(r)
	case centred:
		return s.centred.Draw(r)
	}
	return s.score.Draw(r)
}
