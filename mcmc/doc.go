// Package mcmc samples distributions with many modes by tempering.
//
// Every sampler here works on one family of distributions,
//
//	p_β(x) ∝ π(x)·exp(−β·h(x)),
//
// where π is the untempered part, usually a prior, and the energy h is usually
// minus a log likelihood. β = 1 is the target; smaller β is hotter and flatter.
// A ladder is a falling list of β, coldest first, and a level is an index into it.
//
// [Sample] is the one entry point and [Run] the one result. What to sample is a
// [Problem], which is a list of priors and a likelihood, or a [Model] over any
// state type. A [Kernel] moves a state at one level, and a [Scheme] connects
// the levels. With neither given, Sample searches for modes, runs parallel
// tempering and tunes it. For an expensive likelihood, set [Options.Frugal].
//
// The same seed gives the same draws on any number of cores.
package mcmc
