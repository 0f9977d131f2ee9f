package model

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
	"modehop/mcmc/internal/dist"
	"modehop/mcmc/model/internal/fields"
	"modehop/mcmc/prior"
)

// covers reports whether key stands for all that other does.
func covers(key, other string) bool {
	return strings.Count(other, "[") == strings.Count(other, "]") && fields.Matches(other, key)
}

// within reports whether key names the slice, or something in it.
func within(key, slice string) bool {
	for end := range len(key) + 1 {
		if (end == len(key) || key[end] == '.' || key[end] == '[') && covers(key[:end], slice) {
			return true
		}
	}
	return false
}

// reach reports whether there is a prior for anything in the slice.
func (p Priors) reach(slice string) bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(p)), func(key string) bool { return within(key, slice) })
}

// withoutEmpty leaves out the priors of slices of length 0, so that a model of
// no planets can be written like one of several.
func (p Priors) withoutEmpty(lengths map[string]int) Priors {
	p = maps.Clone(p)
	for slice, length := range lengths {
		maps.DeleteFunc(p, func(key string, _ any) bool { return length == 0 && within(key, slice) })
	}
	return p
}

// assign returns the fields that have a prior, and the key of each one's.
func (p Priors) assign(all []fields.Field, of reflect.Type) (chosen []fields.Field, keys []string, err error) {
	var names []string
	for _, f := range all {
		if slices.Contains(names, f.Name) {
			return nil, nil, fmt.Errorf("%v has two fields called %s: rename one", of, f.Name)
		}
		names = append(names, f.Name)
		if key, ok := closestKey(p, f.Name); ok {
			chosen, keys = append(chosen, f), append(keys, key)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(p)) {
		if !slices.ContainsFunc(all, func(f fields.Field) bool { return f.Matches(key) }) {
			return nil, nil, fmt.Errorf("there is a prior for %q, but the exported numbers of %v are %s: "+
				"match the name to a field that starts with a capital letter", key, of, listing(names))
		}
	}
	return chosen, keys, nil
}

// listing joins the first few items.
func listing[T any](items []T) string {
	const most = 12
	var texts []string
	for _, item := range items[:min(len(items), most)] {
		texts = append(texts, fmt.Sprint(item))
	}
	switch {
	case len(items) == 0:
		return "none"
	case len(items) > most:
		texts = append(texts, fmt.Sprintf("and %d more", len(items)-most))
	}
	return strings.Join(texts, ", ")
}

func (c *compiled[P]) setParams(chosen []fields.Field, keys []string) error {
	c.params, c.unknowns = make([]mcmc.Param, len(chosen)), slices.Repeat([]float64{math.NaN()}, len(chosen))
	for i, f := range chosen {
		c.params[i].Name = f.Name
	}
	for i, f := range chosen {
		switch own := c.Priors[keys[i]].(type) {
		case prior.Vector:
			if slices.Index(keys, keys[i]) == i {
				if err := c.setJoint(own, keys, keys[i]); err != nil {
					return err
				}
			}
		case mcmc.Prior:
			c.params[i].Prior = own
		case distuv.Poisson, distuv.Binomial, distuv.Categorical:
			return fmt.Errorf("the prior of %s is a %T, which has no Quantile: use the one of the same name in package prior", keys[i], own)
		case func(P) mcmc.Prior:
			c.params[i].Given = c.given(own)
		case func(P, int) mcmc.Prior:
			c.params[i].Given = c.given(func(p P) mcmc.Prior { return own(p, f.Index) })
		default:
			return fmt.Errorf("the prior of %s is a %T: make it an mcmc.Prior, which has LogProb and Quantile, a func(%v) mcmc.Prior, "+
				"or a prior for a vector from package prior", keys[i], own, reflect.TypeFor[P]())
		}
	}
	return nil
}

// setJoint gives one prior to all the parameters with the key.
func (c *compiled[P]) setJoint(joint prior.Vector, keys []string, key string) error {
	var members []int
	var names []string
	for i := range keys {
		if keys[i] == key {
			members, names = append(members, i), append(names, c.params[i].Name)
		}
	}
	params := joint.Params(names...)
	if len(params) != len(names) {
		return fmt.Errorf("the prior of %s is for %d numbers, but there are %d", key, len(params), len(names))
	}
	for k, param := range params {
		// A joint prior takes its own members to be the last of the earlier parameters.
		if given := param.Given; given != nil && members[k]-members[0] != k {
			param.Given = func(earlier []float64) mcmc.Prior {
				own := make([]float64, k)
				for j := range own {
					own[j] = earlier[members[j]]
				}
				return given(own)
			}
		}
		c.params[members[k]] = param
	}
	return nil
}

// given adapts a conditional prior to the vector of earlier parameters. The later
// ones are NaN, so that a prior which uses one of them fails.
func (c *compiled[P]) given(conditional func(P) mcmc.Prior) func(earlier []float64) mcmc.Prior {
	return func(earlier []float64) mcmc.Prior {
		x, ok := c.vectors.Get().(*[]float64)
		if !ok {
			x = new(make([]float64, len(c.params)))
		}
		n := copy(*x, earlier)
		copy((*x)[n:], c.unknowns)
		var p P
		c.filler.Fill(&p, *x)
		result := conditional(p)
		// A large hierarchy would otherwise spend its time allocating. Any other type
		// of prior might keep one of p's slices, which share the vector's memory.
		switch result.(type) {
		case distuv.Normal, distuv.LogNormal, distuv.StudentsT, distuv.Laplace, distuv.Gamma, distuv.Beta,
			distuv.Exponential, distuv.Uniform, distuv.Bernoulli, prior.HalfNormal, prior.HalfCauchy, mcmc.Fixed:
			c.vectors.Put(x)
		}
		return result
	}
}

func priorOf(param mcmc.Param, earlier []float64) mcmc.Prior {
	if param.Given != nil {
		return param.Given(slices.Clip(earlier))
	}
	return param.Prior
}

// checkPriors returns typical values of the parameters.
func (c *compiled[P]) checkPriors(chosen []fields.Field) ([]float64, error) {
	typical := make([]float64, len(c.params))
	for i, param := range c.params {
		if err := c.checkOrder(chosen[i], typical[:i]); err != nil {
			return nil, err
		}
		prior := priorOf(param, typical[:i])
		if prior == nil {
			return nil, fmt.Errorf("the prior of %s is nil", param.Name)
		}
		if err := dist.Validate(prior); err != nil {
			return nil, fmt.Errorf("the prior of %s: %w", param.Name, err)
		}
		// Off the median, where a product or a scale such as |x| would be zero.
		if typical[i] = prior.Quantile(0.6); math.IsNaN(typical[i]) {
			return nil, fmt.Errorf("the prior of %s has a NaN quantile: check its settings", param.Name)
		}
		for _, x := range []float64{typical[i], prior.Quantile(1 / math.Pi), prior.Quantile(0.99)} {
			if chosen[i].Whole && x != math.Round(x) {
				return nil, fmt.Errorf("%s is an int, but its prior gives values such as %g: make it a float64, or use a prior over whole numbers", param.Name, x)
			}
		}
	}
	return typical, nil
}

// checkOrder makes sure that a conditional prior is the same whatever the values
// of its own field, the later ones, and those that Derive sets.
func (c *compiled[P]) checkOrder(f fields.Field, earlier []float64) error {
	key, _ := closestKey(c.Priors, f.Name)
	given, ok := c.Priors[key].(func(P, int) mcmc.Prior)
	if simple, isSimple := c.Priors[key].(func(P) mcmc.Prior); isSimple {
		given = func(p P, _ int) mcmc.Prior { return simple(p) }
	} else if !ok {
		return nil
	}
	var answers []string
	for _, unknown := range []float64{0, 0.75, 3, -1e6} {
		p := new(P)
		all, _ := fields.List(p, nil)
		for _, field := range all {
			field.Set(unknown)
		}
		c.filler.Fill(p, append(slices.Clone(earlier), slices.Repeat([]float64{unknown}, len(c.params)-len(earlier))...))
		answers = append(answers, "")
		_ = attempt(func() error { // a panic counts as an answer of its own
			prior := given(*p, f.Index)
			answers[len(answers)-1] = fmt.Sprint(prior.Quantile(0.3), prior.Quantile(0.9))
			return nil
		})
	}
	if len(slices.Compact(answers)) > 1 {
		return fmt.Errorf("the prior of %s depends on a field that is not yet known: it may use only parameters declared before it, "+
			"so reorder the fields of %v", f.Name, reflect.TypeFor[P]())
	}
	return nil
}
