package mixture

import (
	"encoding/binary"
	"errors"
	"math"
	"math/rand/v2"
)

// A Component is one normal distribution of a mixture.
type Component struct {
	Weight, Mean, Variance float64
}

func (c Component) occupied() bool { return c.Weight != 0 }

// leastPositive keeps weights and variances, and their reciprocals, finite.
const leastPositive = 1e-300

// valid is false for a component that has no density in floating point.
func (c Component) valid() bool {
	return c.Weight > 0 && c.Weight <= 2 && math.Abs(c.Mean) <= math.MaxFloat64 &&
		c.Variance >= leastPositive && c.Variance <= 1/leastPositive
}

func (c Component) logDensity(y float64) float64 {
	return math.Log(c.Weight) - (math.Log(2*math.Pi*c.Variance)+(y-c.Mean)*(y-c.Mean)/c.Variance)/2
}

// A State is one mixture. A kernel may change its fields freely: the state
// remembers each component's density at the data, and notices what is stale.
// For that reason copy it with the model's Copy, never by assignment.
type State struct {
	// Components has one position for each of the most components allowed. A
	// component keeps its position for life, and a free one has weight zero
	// (Behrens 2008, section 9.4.1). The weights sum to one.
	Components []Component

	// VarianceScale is the scale of the variances' prior. It changes only if
	// the Prior makes it random.
	VarianceScale float64

	cache  rowCache
	before []Component // what undo puts back
}

// K returns the number of components.
func (s *State) K() int {
	k := 0
	for _, c := range s.Components {
		if c.occupied() {
			k++
		}
	}
	return k
}

// Density returns the mixture's density at y.
func (s *State) Density(y float64) float64 {
	sum := 0.0
	for _, c := range s.Components {
		if c.occupied() {
			sum += math.Exp(c.logDensity(y))
		}
	}
	return sum
}

// MarshalBinary encodes the components and the scale, so that a run can be saved
// or sent to another rank.
func (s *State) MarshalBinary() ([]byte, error) {
	data := make([]byte, 0, floatBytes+componentBytes*len(s.Components))
	data = appendFloat(data, s.VarianceScale)
	for _, c := range s.Components {
		data = appendFloat(appendFloat(appendFloat(data, c.Weight), c.Mean), c.Variance)
	}
	return data, nil
}

// UnmarshalBinary is the inverse of [State.MarshalBinary].
func (s *State) UnmarshalBinary(data []byte) error {
	if len(data)%componentBytes != floatBytes {
		return errors.New("mixture: these bytes are not a State: pass what MarshalBinary returned")
	}
	next := func() float64 {
		x := math.Float64frombits(binary.LittleEndian.Uint64(data))
		data = data[floatBytes:]
		return x
	}
	s.VarianceScale, s.Components = next(), s.Components[:0]
	for len(data) > 0 {
		s.Components = append(s.Components, Component{next(), next(), next()})
	}
	return nil
}

const floatBytes, componentBytes = 8, 3 * 8

func appendFloat(data []byte, x float64) []byte {
	return binary.LittleEndian.AppendUint64(data, math.Float64bits(x))
}

// copyFrom reuses the memory of s.
func (s *State) copyFrom(src *State) {
	s.Components = append(s.Components[:0], src.Components...)
	s.VarianceScale = src.VarianceScale
	s.cache.copyFrom(&src.cache)
}

// pick returns one of the occupied positions, or of the free ones, at random.
// There are count of them.
func (s *State) pick(r *rand.Rand, occupied bool, count int) int {
	return s.nth(r.IntN(count), occupied)
}

func (s *State) nth(n int, occupied bool) int {
	for position, c := range s.Components {
		if c.occupied() == occupied {
			if n == 0 {
				return position
			}
			n--
		}
	}
	panic("mixture: too few positions")
}

// normalise makes the weights sum to one, so that rounding cannot build up.
func (s *State) normalise() {
	sum := 0.0
	for _, c := range s.Components {
		sum += c.Weight
	}
	for k, c := range s.Components {
		if c.occupied() {
			s.Components[k].Weight = max(c.Weight/sum, leastPositive)
		}
	}
}
