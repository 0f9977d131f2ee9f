package targets

// Grids is the deceptive mixture of Neal (1994, section 5.1): 4292 equally
// weighted normal distributions in the plane, each of standard deviation 0.001,
// in four square grids centred on (±15, ±15).
//
//	quadrant     components  spacing
//	upper right  11×11       0.0025
//	upper left   11×11       0.15
//	lower left   45×45       0.0025
//	lower right  45×45       0.15
//
// The whole density is tempered: π is flat, and the modes merge near β = 2⁻²⁸.
// Heat gives the widely spaced grids nearly all the mass, so that between
// β = 2⁻⁸ and 2⁻¹² the lower left, which holds 47% of the target, has under 1%.
type Grids struct{}
