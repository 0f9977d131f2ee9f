// Package ladder builds and optimises the temperature schedules of tempering.
//
// A ladder is a []float64 of inverse temperatures β, cold first: it starts at 1
// and falls strictly. A level is an index into it, and n counts every level,
// β = 1 included.
//
// [Geometric], [Linear] and [AntiGeometric] space the levels by rule, and
// [ConstantSteps], [LinearSteps] and [ThermalSteps] give each level a proposal
// step size.
package ladder
