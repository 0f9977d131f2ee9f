// Package prior holds the priors that people reach for and gonum's distuv lacks.
//
// Most are the Prior of one [mcmc.Param]. A [Vector] is the joint prior of
// several, and returns their Params.
//
// A prior with invalid settings has a NaN density and NaN quantiles, and its
// Validate method says why. [mcmc.Sample] reports that error.
package prior

import (
	"fmt"
	"math"
)

func positive(x float64) bool { return x > 0 && x < math.Inf(1) }

// unless returns nil if the settings are valid, and otherwise says what they need.
func unless[P any](valid bool, prior P, need string) error {
	if valid {
		return nil
	}
	return fmt.Errorf("%T%+v needs %s", prior, prior, need)
}
