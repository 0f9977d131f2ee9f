package mcmc

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"
)

// WriteCSV writes the draws with a header: chain (always 1), draw (from 1), each
// variable, and energy. Numbers keep every digit. Those three names gain an
// underscore if a variable has one of them, and a name that a spreadsheet would
// run as a formula gains a leading apostrophe.
func (r *Run) WriteCSV(w io.Writer) error {
	own := func(name string) string {
		for slices.Contains(r.detail.Names, name) {
			name += "_"
		}
		return name
	}
	row := []string{own("chain"), own("draw")}
	for _, name := range r.detail.Names {
		if strings.ContainsAny(name[:1], "=+-@\t\r") {
			name = "'" + name
		}
		row = append(row, name)
	}
	row = append(row, own("energy"))

	out := csv.NewWriter(w)
	if err := out.Write(row); err != nil {
		return err
	}
	cold := r.cold()
	columns := append(slices.Clip(cold.Values), cold.Energy)
	for t := range cold.Energy {
		row = append(row[:0], "1", strconv.Itoa(t+1))
		for _, column := range columns {
			row = append(row, strconv.FormatFloat(column[t], 'g', -1, 64))
		}
		if err := out.Write(row); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}
