package datasets_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"modehop/datasets"
)

func TestEmbeddedData(t *testing.T) {
	eruptions, waiting := datasets.OldFaithful()
	for _, c := range []struct {
		name string
		y    []float64
		n    int
		mean float64
	}{
		{"Galaxies", datasets.Galaxies(), 82, 20.831463},
		{"GalaxiesMASS", datasets.GalaxiesMASS(), 82, 20.828171},
		{"eruptions", eruptions, 272, 3.487783},
		{"waiting", waiting, 272, 70.897059},
	} {
		if mean := stat.Mean(c.y, nil); len(c.y) != c.n || math.Abs(mean-c.mean) > 1e-6 {
			t.Errorf("%s: %d values with mean %v, want %d with mean %v", c.name, len(c.y), mean, c.n, c.mean)
		}
	}
	datasets.Galaxies()[77] = 0
	if y := datasets.Galaxies(); y[77] != 26.960 || !slices.IsSorted(y) {
		t.Error("a caller's change reached the next caller")
	}
}
