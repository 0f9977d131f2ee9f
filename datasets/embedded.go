package datasets

import (
	_ "embed"
	"strconv"
	"strings"
)

var (
	//go:embed data/galaxies.csv
	galaxies string
	//go:embed data/faithful.csv
	faithful string
)

// Galaxies returns the recession velocities of 82 galaxies in the Corona
// Borealis region, in 1000 km/s and in increasing order (Postman, Huchra and
// Geller 1986, as given by Roeder 1990).
func Galaxies() []float64 {
	y := embeddedColumn(galaxies, 0)
	for i := range y {
		y[i] /= 1000
	}
	return y
}

// GalaxiesMASS returns [Galaxies] as the R package MASS has them, with 26.690
// in place of the 78th value, 26.960. Use it to compare with results from R.
// The unit is still 1000 km/s; MASS gives km/s.
func GalaxiesMASS() []float64 {
	y := Galaxies()
	y[77] = 26.690
	return y
}

// OldFaithful returns the length of 272 eruptions of the Old Faithful geyser in
// Yellowstone, and the wait for the next one, both in minutes (Azzalini and
// Bowman 1990, as in R's data set faithful).
func OldFaithful() (eruptions, waiting []float64) {
	return embeddedColumn(faithful, 0), embeddedColumn(faithful, 1)
}

// embeddedColumn bypasses Load so that a notebook cell which uses only these
// data does not link the decoders that users' files need.
func embeddedColumn(text string, column int) []float64 {
	rows := strings.Fields(text)[1:]
	values := make([]float64, len(rows))
	for i, row := range rows {
		v, err := strconv.ParseFloat(strings.Split(row, ",")[column], 64)
		if err != nil {
			panic("datasets: damaged embedded data: " + err.Error())
		}
		values[i] = v
	}
	return values
}
