// Package ladder builds and optimises the temperature schedules of tempering.
//
// A ladder is a []float64 of inverse temperatures β, cold first: it starts at 1
// and falls strictly. A level is an index into it, and n counts every level,
// β = 1 included.
//
// [Geometric], [Linear] and [AntiGeometric] space the levels by rule, and
// [ConstantSteps], [LinearSteps] and [ThermalSteps] give each level a proposal
// step size.
//
// A better ladder follows the model's [Curve], its mean energy g(β). [Reweight]
// estimates points on the curve from one hot run, [Interpolate] joins them, and
// [Optimal] finds the ladder with the least [SumOfSquares] (Behrens 2008,
// chapters 5 and 7).
package ladder
