package nb

import (
	"math"
	"strings"
	"testing"

	"modehop/mcmc"
)

func TestVerdictFollowsFromTheNumbers(t *testing.T) {
	for _, c := range []struct {
		why                  string
		paper                Published
		reference, tolerance float64
		want                 string
		overruled            bool
	}{
		{"within rounding", Printed(0.234), 0.23381, 0, reproduced, false},
		{"at the edge of rounding", Printed(0.12), 0.125, 0, reproduced, false},
		{"beyond rounding", Printed(0.234), 0.2334, 0, notReproduced, false},
		{"within the tolerance", Printed(3.63), 3.74, 0.4, reproduced, false},
		{"within the paper's error", Printed(9187).StdErr(3735), 10648, 100, reproduced, false},
		{"beyond the paper's error", Printed(261.8).StdErr(28), 157, 200, notReproduced, false},
		{"exact, however wide our tolerance", Printed(0.0458).StdErr(0), 0.0459, 1, notReproduced, false},
		{"trailing zeros", Printed(0.600).RoundedTo(0.001), 0.63, 0.01, notReproduced, false},
		{"a round number", Printed(160).RoundedTo(10), 164, 0, reproduced, false},
		{"zero is not rounded", Printed(0), 0.3, 0.1, notReproduced, false},
		{"flattery", Reproduced(5435.8), 23120, 4000, notReproduced, true},
		{"a scaling", Approximate(72), 137.3, 14, approximate, false},
		{"a scaling that is far off", Approximate(72), 150, 14, notReproduced, true},
		{"a scaling of the wrong sign", Approximate(-1), 1, 0.1, notReproduced, true},
		{"a scaling of nothing", Approximate(1), 0, 0.1, notReproduced, true},
		{"a misprint", Corrected(0.08), 0.089, 0.006, corrected, false},
		{"a correction of a right figure", Corrected(0.089), 0.089, 0.006, reproduced, true},
		{"a doubt that noise explains", NotReproduced(0.832).StdErr(0.004), 0.821, 0.002, reproduced, true},
	} {
		f, err := Claim{Paper: c.paper, Reference: c.reference, Tolerance: c.tolerance, Measured: c.reference}.judge()
		noted := strings.Contains(f.Note, "do not bear out")
		if err != nil || !f.Holds || f.Verdict != c.want || noted != c.overruled || (f.Overruled != "") != c.overruled {
			t.Errorf("%s: got %+v, %v; want %s", c.why, f, err, c.want)
		}
	}
}

func TestAWideToleranceDoesNotHideAMiss(t *testing.T) {
	for _, paper := range []Published{Printed(9.21), Reproduced(9.21), Approximate(9.21), NotReproduced(9.21)} {
		f, err := Claim{Paper: paper, Reference: 9.21, Tolerance: 1, Measured: mcmc.Estimate{Value: 8.63, StdErr: 0.09}}.judge()
		if err != nil || !f.Holds || f.Verdict != notReproduced {
			t.Errorf("%+v: got %+v, %v", paper, f, err)
		}
	}
}

func TestImpossiblePrecisionIsRefused(t *testing.T) {
	for _, paper := range []Published{Printed(1).StdErr(-1), Printed(1).StdErr(math.Inf(1)), Printed(1).RoundedTo(math.NaN())} {
		if _, err := (Claim{Paper: paper, Measured: 0}).judge(); err == nil {
			t.Errorf("%+v was accepted", paper)
		}
	}
}
