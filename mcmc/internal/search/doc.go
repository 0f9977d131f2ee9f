// Package search finds the modes of a posterior, and says how well it has looked.
//
// A [Search] climbs from draws of the prior, and from any points that it is
// given. The end of a climb becomes a [Candidate], with a normal approximation
// and an estimate of its mass. Each candidate then meets one of four fates: it
// joins the reference from which the samplers propose, the reference already
// covers it, it is shown to be negligible, or it is one of too many and is left
// for [Search.Audit] to check against the draws.
//
// From the heaviest modes the search also varies one coordinate at a time, and
// swaps labels. That finds the aliases of a period and the mirror images of a
// mixture, whose basins may be tiny.
//
// It stops when enough climbs have ended, the later half of them found no mode
// that matters, and no such mode was seldom reached. The last follows Good
// (1953): the modes seen once hold about as much as those not seen at all.
package search
