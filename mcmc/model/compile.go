package model

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"sync"

	"modehop/mcmc"
	"modehop/mcmc/model/internal/fields"
)

// A compiled model has been checked, and takes its parameters as a vector.
type compiled[P any] struct {
	Of[P]
	params     []mcmc.Param
	filler     *fields.Filler[P]
	byProducts []string
	guesses    [][]float64

	// For conditional priors: a NaN for each parameter, and spare vectors of that length.
	unknowns []float64
	vectors  sync.Pool
}

func (m Of[P]) compile() (*compiled[P], error) {
	c := &compiled[P]{Of: m}
	if err := attempt(c.build); err != nil {
		return nil, fmt.Errorf("model: %w", err)
	}
	return c, nil
}

// attempt returns a panic in f, which calls the user's functions, as an error.
func attempt(f func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("one of the model's functions panicked: %v", cause)
		}
	}()
	return f()
}

func (c *compiled[P]) build() error {
	if err := c.Data.check(); err != nil {
		return err
	}
	if c.Data.parts == nil && c.LogLikelihood == nil {
		return errors.New("there is no likelihood: set Data, with model.Observe, or LogLikelihood")
	}
	listed := new(P)
	all, err := c.list(listed)
	if err != nil {
		return err
	}
	chosen, keys, err := c.Priors.assign(all, reflect.TypeFor[P]())
	if err != nil {
		return err
	}
	if c.filler, err = fields.NewFiller(listed, chosen); err != nil {
		return err
	}
	if err := c.setParams(chosen, keys); err != nil {
		return err
	}
	typical, err := c.checkPriors(chosen)
	if err != nil {
		return err
	}
	if err := c.setGuesses(); err != nil {
		return err
	}
	return c.findByProducts(typical)
}

func (c *compiled[P]) setGuesses() error {
	for k, guess := range c.Guesses {
		all, _ := fields.List(&guess, nil)
		x := make([]float64, len(c.params))
		for i, param := range c.params {
			at := slices.IndexFunc(all, func(f fields.Field) bool { return f.Name == param.Name })
			if at < 0 {
				return fmt.Errorf("guess %d has no %s: give each slice its full length", k, param.Name)
			}
			x[i] = all[at].Get()
		}
		c.complete(x) // so that a guess can leave out what is fixed
		c.guesses = append(c.guesses, x)
	}
	return nil
}

// list gives the slices of *p their lengths, and returns its numbers.
func (c *compiled[P]) list(p *P) ([]fields.Field, error) {
	unused := maps.Clone(c.Lengths)
	var unsized error
	all, err := fields.List(p, func(name string) int {
		if key, ok := closestKey(c.Lengths, name); ok {
			if delete(unused, key); c.Lengths[key] < 0 {
				unsized = fmt.Errorf("the length of %s is %d: make it 0 or more", name, c.Lengths[key])
			}
			return max(c.Lengths[key], 0)
		}
		if c.Derive == nil || c.Priors.reach(name) {
			unsized = fmt.Errorf("the slice %s has no length: set Lengths to map[string]int{%q: n}", name, name)
		}
		return 0
	})
	if err = errors.Join(err, unsized); err == nil && len(unused) > 0 {
		err = fmt.Errorf("there is a length for %q, which is no slice in %v", slices.Min(slices.Collect(maps.Keys(unused))), reflect.TypeFor[P]())
	}
	if err == nil {
		c.Priors = c.Priors.withoutEmpty(c.Lengths)
	}
	return all, err
}

// closestKey returns the key that matches name with the most indices.
func closestKey[V any](table map[string]V, name string) (closest string, found bool) {
	for _, key := range slices.Sorted(maps.Keys(table)) {
		if fields.Matches(name, key) && (!found || strings.Count(key, "[") > strings.Count(closest, "[")) {
			closest, found = key, true
		}
	}
	return closest, found
}

// findByProducts makes sure that Derive sets every field without a prior, so
// that a forgotten prior does not pass for a parameter fixed at zero.
func (c *compiled[P]) findByProducts(typical []float64) error {
	isParam := map[string]bool{}
	for _, param := range c.params {
		isParam[param.Name] = true
	}
	const unset = -987654321
	p := new(P)
	before, _ := fields.List(p, nil)
	for _, f := range before {
		f.Set(unset)
	}
	if c.filler.Fill(p, slices.Clone(typical)); c.Derive != nil {
		c.Derive(p)
	}
	after, _ := fields.List(p, nil)
	for _, f := range after {
		switch {
		case isParam[f.Name]:
			if i := slices.IndexFunc(c.params, func(p mcmc.Param) bool { return p.Name == f.Name }); f.Get() != typical[i] {
				return fmt.Errorf("%s has a prior, but Derive changes it: put the new value in a field of its own", f.Name)
			}
		case f.Get() == unset:
			return fmt.Errorf("%s has no prior: add one to Priors, or set the field in Derive", f.Name)
		default:
			c.byProducts = append(c.byProducts, f.Name)
		}
	}
	return nil
}

// value returns the parameters x as the user's struct, whose slices share x's memory.
func (c *compiled[P]) value(x []float64) P {
	if c.Derive != nil {
		p := new(P) // Derive makes it escape, which the other branch avoids
		c.filler.Fill(p, x)
		c.Derive(p)
		return *p
	}
	var p P
	c.filler.Fill(&p, x)
	return p
}

func (c *compiled[P]) logLikelihood(x []float64) (total float64) {
	p := c.value(x)
	for _, part := range c.Data.parts {
		total += part.logLikelihood(p)
	}
	if c.LogLikelihood != nil {
		total += c.LogLikelihood(p)
	}
	return total
}

func (c *compiled[P]) problem() mcmc.Problem {
	return mcmc.Problem{Params: slices.Clone(c.params), LogLikelihood: c.logLikelihood, Guesses: c.guesses}
}

// target is the problem, with the by-products as further variables.
func (c *compiled[P]) target() (mcmc.Target, error) {
	if len(c.byProducts) == 0 {
		return c.problem(), nil
	}
	target, err := c.problem().Model()
	recordParams, n := target.Record, len(c.params)
	if recordParams == nil {
		recordParams = func(x, out []float64) { copy(out, x) }
	}
	target.Names = slices.Concat(target.Names, c.byProducts)
	target.Record = func(x, out []float64) {
		recordParams(x, out[:n])
		c.recordByProducts(out[:n], out[n:])
	}
	return target, err
}

func (c *compiled[P]) recordByProducts(x, out []float64) {
	p := c.value(slices.Clone(x))
	all, _ := fields.List(&p, nil)
	if len(all) != len(x)+len(out) {
		panic(errors.New("model: Derive gave a slice another length than before: " +
			"keep its length fixed, or give it a lower-case name so that the run does not keep it"))
	}
	next := 0
	for _, f := range all {
		if next < len(out) && f.Name == c.byProducts[next] {
			out[next] = f.Get()
			next++
		}
	}
}

func (c *compiled[P]) names() []string {
	names := make([]string, len(c.params))
	for i, param := range c.params {
		names[i] = param.Name
	}
	return names
}
