// Package targets holds the test distributions of the tempering literature,
// each with its exact answers, so that a sampler can be checked against the
// truth.
//
// They come from Neal (1994), Daghofer and von der Linden (2005), Behrens (2008)
// and Atchadé, Roberts and Rosenthal (2011).
package targets
