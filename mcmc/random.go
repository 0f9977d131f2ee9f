package mcmc

import (
	"math"
	"math/rand/v2"
)

// mix is the finaliser of SplitMix64 (Steele, Lea and Flood 2014).
func mix(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// streamSeeds hashes, so that neighbouring seeds and streams are unrelated.
func streamSeeds(seed, stream uint64) (uint64, uint64) {
	high := mix(mix(seed) + stream)
	return high, mix(high ^ mix(^stream))
}

func newRand(seed, stream uint64) *rand.Rand {
	return rand.New(rand.NewPCG(streamSeeds(seed, stream)))
}

// openUniform draws from (0, 1), where every quantile is finite.
func openUniform(r *rand.Rand) float64 {
	return (float64(r.Uint64()>>12) + 0.5) / (1 << 52)
}

// metropolis is true with probability min(1, exp(logRatio)), and false for NaN.
func metropolis(r *rand.Rand, logRatio float64) bool {
	return logRatio >= 0 || r.ExpFloat64() > -logRatio
}

// acceptance is min(1, exp(logRatio)), and 0 for NaN.
func acceptance(logRatio float64) float64 {
	if logRatio >= 0 {
		return 1
	}
	if logRatio < 0 {
		return math.Exp(logRatio)
	}
	return 0
}
