package nb

import (
	"context"

	"modehop/mcmc"
	"modehop/mcmc/model"
)

// Fit declares the posterior of a model, whose run is kept as by [Keep]:
//
//	var fit = nb.Fit(wave, mcmc.Options{Seed: nb.Seed()})
//
// The model is sampled when fit() is first called, and again only after a change
// to it, to its data or to the options.
func Fit[P any](m model.Of[P], options mcmc.Options) func() *model.Posterior[P] {
	sample := func(ctx context.Context) (any, error) {
		run, err := m.Sample(ctx, options)
		return &run, err
	}
	k := newKept(sample, func() any { return new(*mcmc.Run) }, sample)
	return func() *model.Posterior[P] {
		run, _ := k.get().(**mcmc.Run)
		return Must(m.Posterior(*run))
	}
}
