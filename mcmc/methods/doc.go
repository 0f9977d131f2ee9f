// Package methods holds further ways to cross between modes and between models,
// which Behrens (2008, chapters 3 and 8) reviews, and tools for studying a ladder.
//
// They are for comparison, for teaching, and for problems whose structure suits
// one of them. Unlike [mcmc.Sample] they do not tune themselves: give them kernels
// with step sizes, such as [mcmc.RandomWalk].
//
//   - [Evolution] and [EquiEnergy] run a chain at every level.
//   - [ImportanceTempering] uses the draws of every level.
//   - [Excursion] is a kernel that travels at a hotter level.
//   - [BirthDeath], [Centred] and [TemperedJump] are kernels that change the dimension.
//   - [FindHottest], [FinalDraws] and [LearnBetaMove] study a model's levels.
package methods
