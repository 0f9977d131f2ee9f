package proposal

import "slices"

// A Point is a state's free coordinates, with what the model says of it.
type Point struct {
	X                []float64
	LogPrior, Energy float64
}

// LogDensity is log p_β at the point, without its normalising constant.
func (p Point) LogDensity(beta float64) float64 {
	if beta == 0 { // 0·Inf must not become NaN
		return p.LogPrior
	}
	return p.LogPrior - beta*p.Energy
}

// Clone returns a copy that shares no memory with p.
func (p Point) Clone() Point {
	p.X = slices.Clone(p.X)
	return p
}

// Coordinates returns each point's X.
func Coordinates(points []Point) [][]float64 {
	rows := make([][]float64, len(points))
	for i, p := range points {
		rows[i] = p.X
	}
	return rows
}
