package diag

import (
	"fmt"
	"math"
	"math/bits"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
)

// minTaus is the length, in autocorrelation times, below which an estimate of
// τ is unreliable and biased low. It is the rule that emcee uses.
const minTaus = 50

// Autocorrelation returns the autocorrelations of x at lags 0 to maxLag, or to
// len(x)-1 if that is less. They are NaN if x is constant or not finite.
func Autocorrelation(x []float64, maxLag int) []float64 {
	if len(x) == 0 || maxLag < 0 {
		return nil
	}
	rho := make([]float64, min(maxLag, len(x)-1)+1)
	deviations, _ := centre(x, unit(x))
	cov := autocovariance{series: [][]float64{deviations}}
	if len(rho) > cov.directLags() {
		cov.transform()
	}
	variance := cov.at(0)
	for lag := range rho {
		rho[lag] = cov.at(lag) / variance
	}
	return rho
}

// Tau estimates the integrated autocorrelation time τ = 1 + 2Σρ(t): the number
// of draws that are worth one independent draw. It is Geyer's (1992) initial
// positive sequence estimator, as in Behrens (2008, eq. 2.3), and is never less
// than 1/log10(len(x)).
//
// From a chain shorter than 50τ it returns the estimate, which is then likely
// to be too small, together with [ErrTooShort].
func Tau(x []float64) (float64, error) {
	if err := checkSeries(x); err != nil {
		return math.NaN(), err
	}
	if moves(x) == 0 {
		return math.NaN(), ErrConstant
	}
	deviations, _ := centre(x, unit(x))
	return initialPositiveSequence(deviations)
}

// TauAbout is [Tau] with autocovariances taken about a known mean. Unlike Tau,
// it is large for a chain that mixes well inside one mode and misses the others.
func TauAbout(x []float64, mean float64) (float64, error) {
	if err := checkSeries(x); err != nil {
		return math.NaN(), err
	}
	if math.IsNaN(mean) || math.IsInf(mean, 0) {
		return math.NaN(), fmt.Errorf("%w: the mean is %v", ErrNotFinite, mean)
	}
	if moves(x) == 0 {
		if x[0] == mean {
			return math.NaN(), ErrConstant
		}
		return math.NaN(), fmt.Errorf("%w: it never leaves %v, and the mean is %v", ErrStuck, x[0], mean)
	}
	return initialPositiveSequence(about(x, mean))
}

func checkSeries(x []float64) error {
	if err := checkFinite(x); err != nil {
		return err
	}
	if len(x) < minDraws {
		return fmt.Errorf("%w: a chain needs at least %d and has %d", ErrTooShort, minDraws, len(x))
	}
	return nil
}

// TauStdErr is the standard error of [TauAbout]; for that of [Tau], pass the mean
// of x. It is NaN where they give an error.
func TauStdErr(x []float64, mean float64) float64 {
	if checkSeries(x) != nil || moves(x) == 0 || checkFinite([]float64{mean}) != nil {
		return math.NaN()
	}
	d := about(x, mean)
	sum, window := positivePairs(d)
	tau := 2*sum - 1
	if float64(len(d)) < minTaus*tau {
		return math.NaN()
	}
	totals := append([]float64{0}, floats.CumSum(make([]float64, len(d)), d)...)
	variance := floats.Dot(d, d) / float64(len(d))
	// To first order, the estimate's error is the mean of this series.
	influence := make([]float64, len(d))
	for t := range d {
		nearby := totals[min(t+window+1, len(d))] - totals[max(t-window, 0)]
		influence[t] = d[t] * (nearby - tau*d[t]) / variance
	}
	stdErr, _ := MCSE(influence) // NaN if there is none
	return stdErr
}

// about returns x less mean, in units that keep their squares in range.
func about(x []float64, mean float64) []float64 {
	scale := unit(x, []float64{mean})
	deviations := make([]float64, len(x))
	for i, v := range x {
		deviations[i] = v/scale - mean/scale
	}
	return deviations
}

// positivePairs sums the autocorrelations from lag 0 for as long as each pair of
// them is positive, and returns the last lag that it took.
func positivePairs(deviations []float64) (sum float64, last int) {
	cov := autocovariance{series: [][]float64{deviations}}
	for lag := 0; lag+1 < len(deviations); lag += 2 {
		pair := cov.at(lag) + cov.at(lag+1)
		if pair <= 0 {
			break
		}
		sum, last = sum+pair, lag+1
	}
	return sum / cov.at(0), last
}

func initialPositiveSequence(deviations []float64) (float64, error) {
	sum, _ := positivePairs(deviations)
	n := float64(len(deviations))
	tau := max(2*sum-1, 1/math.Log10(n))
	if n < minTaus*tau {
		return tau, fmt.Errorf("%w: τ is at least %.3g, so measuring it takes over %.0f draws, not %.0f", ErrTooShort, tau, minTaus*tau, n)
	}
	return tau, nil
}

// autocovariance gives the mean autocovariance of centred series of one
// length. Most chains need only a few lags, so it sums each lag directly until
// that has cost as much as one FFT, which then gives all the rest.
type autocovariance struct {
	series [][]float64
	all    []float64
}

func (a *autocovariance) directLags() int {
	return 16 * bits.Len(uint(len(a.series[0])))
}

func (a *autocovariance) at(lag int) float64 {
	if a.all == nil && lag > a.directLags() {
		a.transform()
	}
	if a.all != nil {
		return a.all[lag]
	}
	n, sum := len(a.series[0]), 0.0
	for _, x := range a.series {
		sum += floats.Dot(x[:n-lag], x[lag:])
	}
	return sum / float64(n*len(a.series))
}

func (a *autocovariance) transform() {
	n := len(a.series[0])
	size := 1 << bits.Len(uint(2*n-1)) // Padding stops the ends from wrapping round.
	fft := fourier.NewFFT(size)
	padded := make([]float64, size)
	spectrum := make([]complex128, size/2+1)
	power := make([]complex128, size/2+1)
	for _, x := range a.series {
		copy(padded, x)
		for i, c := range fft.Coefficients(spectrum, padded) {
			power[i] += complex(real(c)*real(c)+imag(c)*imag(c), 0)
		}
	}
	a.all = fft.Sequence(padded, power)[:n]
	floats.Scale(1/(float64(size)*float64(n*len(a.series))), a.all)
}
