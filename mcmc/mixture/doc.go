// Package mixture is the Bayesian model of a mixture of normal distributions,
//
//	yᵢ ~ Σₖ wₖ·N(μₖ, σₖ²),
//
// with a fixed or an unknown number of components K. Only the likelihood is
// tempered, so every tempered distribution is proper: the energy is minus the
// log likelihood, constants included, and β = 0 is the prior.
//
// [Fit] analyses a column of numbers with nothing to tune, and
// [FitMeasurements] one with known errors or limits. [New] gives the posterior
// itself, with the moves of Behrens (2008), "Mode jumping in MCMC",
// to run under any scheme of package mcmc. No move permutes the components'
// labels, so their switching shows that a sampler crosses between modes.
//
// The likelihood runs in AVX2 assembly where the processor allows, and a move
// recomputes only the components that it changed.
package mixture
