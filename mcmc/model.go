package mcmc

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
)

// A Target is something to sample: a [Problem] or a [Model].
type Target interface {
	system() (system, error)
}

// A Model is the family p_β(x) ∝ π(x)·exp(−β·h(x)) over states of type S.
//
// Its functions are called from several goroutines at once, on different
// states. They must be deterministic, and must not keep a state they are given.
//
// To resume a run, S must suit encoding/gob: give it exported fields only, or
// MarshalBinary and UnmarshalBinary.
type Model[S any] struct {
	// LogPrior is log π(x), and −Inf outside its support. Default: flat.
	LogPrior func(x S) float64
	// Energy is h(x), and +Inf where the likelihood is zero; a stand-in such as
	// 1e300 is taken as that. It is not called where LogPrior is −Inf. Required.
	Energy func(x S) float64
	// Draw sets *x to an exact draw from π. *x is either zero or an old state
	// whose memory it may reuse. Self-tuning and the evidence need Draw.
	Draw func(r *rand.Rand, x *S)
	// Start sets *x, as Draw does, to a chain's first state. Default: Draw.
	Start func(r *rand.Rand, x *S)
	// Copy makes *dst an independent copy of src; *dst may be zero. The default
	// serves types without pointers, and slices of them.
	Copy func(dst *S, src S)
	// Gradient writes the gradient of log p_β at x into grad. Optional.
	Gradient func(x S, beta float64, grad []float64)
	// Kernel moves a state. For a []float64 the default is [AdaptiveMetropolis];
	// other types need one.
	Kernel Kernel[S]
	// Names are the variables that a run keeps of each state. Default: "x" for
	// a float64 or an int, "x0", "x1"… for a []float64, and none otherwise.
	Names []string
	// Record writes the variables of x into out, in the order of Names. The
	// default serves float64, int and []float64.
	Record func(x S, out []float64)
	// Auxiliary is the number of variables, at the end of Names, that a run
	// keeps but neither summarises nor judges, such as latent ones. Default: none.
	Auxiliary int
	// Guesses are states near which a mode may be. The default kernel's search for
	// modes climbs from each, as it does from Start. Optional.
	Guesses []S

	space *space // set for a Problem
}

func (m Model[S]) system() (system, error) {
	own, err := m.withDefaults()
	if err != nil {
		return nil, err
	}
	vector, _ := any(m).(Model[[]float64])
	latent, ok := reparametrised(vector)
	if !ok {
		return own, nil
	}
	family, err := latent.withDefaults()
	if err != nil {
		return nil, err
	}
	family.own = any(own).(*modelFamily[[]float64])
	return family, nil
}

func (m Model[S]) withDefaults() (*modelFamily[S], error) {
	if m.Energy == nil {
		return nil, errors.New("mcmc: the model has no Energy: set it to minus the log likelihood")
	}
	if m.Start == nil {
		m.Start = m.Draw
	}
	if m.Start == nil {
		return nil, errors.New("mcmc: the model has no first state: set its Draw or its Start")
	}
	if m.Copy == nil {
		if m.Copy = defaultCopy[S](); m.Copy == nil {
			return nil, fmt.Errorf("mcmc: a %v holds pointers: set the model's Copy", reflect.TypeFor[S]())
		}
	}
	if m.Kernel == nil {
		if m.Kernel, _ = any(AdaptiveMetropolis{}).(Kernel[S]); m.Kernel == nil {
			return nil, fmt.Errorf("mcmc: there is no default move for a %v: set the model's Kernel", reflect.TypeFor[S]())
		}
	}
	var first S
	if err := guard(func() { m.Start(newRand(0, 0), &first) }); err != nil {
		if m.space != nil && sameCode(m.Start, m.space.origin.made.Draw) {
			return nil, err
		}
		return nil, fmt.Errorf("%w; Draw and Start must allocate *x when it is empty", err)
	}
	if err := m.defaultVariables(first); err != nil {
		return nil, err
	}
	if m.Auxiliary < 0 || m.Auxiliary > len(m.Names) {
		return nil, fmt.Errorf("mcmc: the model's Auxiliary is %d: make it from 0 to %d, the number of its Names", m.Auxiliary, len(m.Names))
	}
	family := &modelFamily[S]{model: m}
	if vector, ok := any(&family.model).(*Model[[]float64]); ok {
		x := any(first).([]float64)
		vector.space, family.values = spaceOf(vector, len(x)), recordedValues(vector, x)
	}
	return family, checkNames(m.Names)
}

func spaceOf(m *Model[[]float64], size int) *space {
	if m.space == nil {
		return plainSpace(size)
	}
	s := *m.space
	s.normalised = s.normalised && s.origin.keepsPrior(m)
	return &s
}

// recordedValues is the length of the state x if the variables begin with it, and otherwise 0.
func recordedValues(m *Model[[]float64], x []float64) int {
	row := make([]float64, len(m.Names))
	if len(row) < len(x) || guard(func() { m.Record(slices.Clone(x), row) }) != nil || !slices.Equal(row[:len(x)], x) {
		return 0
	}
	return len(x)
}

func numbered(n int) (names []string) {
	for i := range n {
		names = append(names, fmt.Sprint("x", i))
	}
	return names
}

func (m *Model[S]) defaultVariables(first S) error {
	if m.Record != nil {
		if len(m.Names) == 0 {
			return errors.New("mcmc: the model has a Record but no Names: name each value that it writes")
		}
		return nil
	}
	var names []string
	var record any
	switch x := any(first).(type) {
	case float64:
		names, record = []string{"x"}, func(x float64, out []float64) { out[0] = x }
	case int:
		names, record = []string{"x"}, func(x int, out []float64) { out[0] = float64(x) }
	case []float64:
		names, record = numbered(len(x)), func(x, out []float64) { copy(out, x) }
	default:
		record = func(S, []float64) {}
	}
	if m.Names == nil {
		m.Names = names
	}
	if len(m.Names) != len(names) {
		return fmt.Errorf("mcmc: the model has %d Names but its state gives %d values: name each, or set Record",
			len(m.Names), len(names))
	}
	m.Record = record.(func(S, []float64))
	return nil
}

func checkNames(names []string) error {
	seen := map[string]bool{}
	for i, name := range names {
		if name == "" {
			return fmt.Errorf("mcmc: variable %d has no name: give it one", i)
		}
		if seen[name] {
			return fmt.Errorf("mcmc: the name %q is used twice: give each variable its own", name)
		}
		seen[name] = true
	}
	return nil
}

func defaultCopy[S any]() func(*S, S) {
	if f, ok := any(copyVector).(func(*S, S)); ok {
		return f
	}
	switch t := reflect.TypeFor[S](); {
	case pointerFree(t):
		return func(dst *S, src S) { *dst = src }
	case t.Kind() == reflect.Slice && pointerFree(t.Elem()):
		return func(dst *S, src S) {
			to, from := reflect.ValueOf(dst).Elem(), reflect.ValueOf(src)
			to.SetLen(0)
			to.Grow(from.Len())
			to.SetLen(from.Len())
			reflect.Copy(to, from)
		}
	}
	return nil
}

func copyVector(dst *[]float64, src []float64) {
	if cap(*dst) < len(src) {
		*dst = newVector(len(src))
	}
	*dst = append((*dst)[:0], src...)
}

// newVector fills whole cache lines, so that chains on different cores share none.
func newVector(n int) []float64 { return make([]float64, n, (n+7)&^7) }

func pointerFree(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return pointerFree(t.Elem())
	case reflect.Struct:
		for field := range t.Fields() {
			if !pointerFree(field.Type) {
				return false
			}
		}
		return true
	case reflect.Pointer, reflect.Slice, reflect.Map, reflect.Chan, reflect.Func, reflect.Interface, reflect.UnsafePointer:
		return false
	}
	return true
}
