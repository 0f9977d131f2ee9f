package diag

import "math"

// Unwrap returns a copy of an angle's draws, each shifted by whole periods to lie
// within half a period of their circular mean. low and high are the two ends of
// the circle, such as 0 and 2π. A mode across that seam is then in one piece,
// fit for a histogram, an interval or [RHat].
func Unwrap(x []float64, low, high float64) []float64 {
	mean, _ := circularMean(low, high, x)
	return unwrapAbout(x, mean, high-low)
}

// SummariseCircular is [Summarise] for an angle on the circle from low to high.
//
// Mean is the direction of the mean of the draws' unit vectors, in [low, high).
// The other fields are those of the draws unwrapped about it, so Lower may be
// below low, or Upper above high. MCSE is by the delta method. It grows as the
// draws spread round the circle, up to the standard deviation of a uniform angle,
// which says that there is no mean direction.
func SummariseCircular(low, high float64, chains ...[]float64) (Summary, error) {
	if !describable(chains) {
		return Summarise(chains...)
	}
	period := high - low
	mean, length := circularMean(low, high, chains...)
	unwrapped, across := make([][]float64, len(chains)), make([][]float64, len(chains))
	for j, x := range chains {
		unwrapped[j], across[j] = unwrapAbout(x, mean, period), make([]float64, len(x))
		for t, v := range x {
			across[j][t] = math.Sin(2 * math.Pi * (v - mean) / period)
		}
	}
	s, err := Summarise(unwrapped...)
	if s.SD > 0 {
		s.Mean = mean
	}
	if err != nil {
		return s, err
	}
	stdErr, err := MCSE(across...)
	s.MCSE = min(stdErr/length/(2*math.Pi), 1/math.Sqrt(12)) * period
	// The delta method holds only if the mean vector is well clear of zero.
	if length < 3*stdErr {
		s.MCSE = period / math.Sqrt(12)
	}
	return s, err
}

// circularMean returns the direction, in [low, high), and the length of the mean
// of the draws' unit vectors.
func circularMean(low, high float64, chains ...[]float64) (direction, length float64) {
	perUnit := 2 * math.Pi / (high - low)
	var sines, cosines, n float64
	for _, x := range chains {
		for _, v := range x {
			sin, cos := math.Sincos((v - low) * perUnit)
			sines, cosines, n = sines+sin, cosines+cos, n+1
		}
	}
	angle := math.Atan2(sines, cosines)
	if angle < 0 {
		angle += 2 * math.Pi
	}
	if direction = low + angle/perUnit; direction >= high {
		direction = low
	}
	return direction, math.Hypot(sines, cosines) / n
}

func unwrapAbout(x []float64, centre, period float64) []float64 {
	unwrapped := make([]float64, len(x))
	for t, v := range x {
		unwrapped[t] = v - period*math.Round((v-centre)/period)
	}
	return unwrapped
}
