package plotting

// A Table has named columns of numbers. A *datasets.Table is one.
type Table interface {
	// Columns returns the named columns, in step with each other.
	Columns(names ...string) ([][]float64, error)
	// Label is a column's name with its unit.
	Label(name string) string
}

// Columns draws two columns of a table as [Points], and labels the axes with their
// names and units. The name of a third column gives error bars.
func Columns(table Table, x, y string, errors ...string) Chart {
	if isNil(table) {
		return failed("Columns needs a table, not nil; check the error from Load")
	}
	if len(errors) > 1 {
		return failed("Columns takes one column of errors, not %q", errors)
	}
	columns, err := table.Columns(append([]string{x, y}, errors...)...)
	if err != nil {
		return Chart{err: err}
	}
	c := Points(columns[0], columns[1]).Axes(table.Label(x), table.Label(y))
	if len(errors) > 0 {
		return c.Errors(columns[2])
	}
	return c
}
