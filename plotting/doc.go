// Package plotting draws charts of samples, runs and functions.
//
// A [Chart] is a value. Every constructor returns a finished one, every method
// returns a changed copy, [Overlay] puts several on one set of axes, and [Grid]
// sets them side by side:
//
//	chart := plotting.Overlay(
//		plotting.Histogram(x).Label("draws"),
//		plotting.Func(density, -5, 5).Label("exact"),
//	).Title("Two modes").Axes("x", "density")
//	err := chart.Save("modes.pdf")
//
// Bad input never panics: the chart carries the error, and whichever method
// renders it returns the error. NaN and ±Inf leave gaps, as do zero and negative
// values on a logarithmic axis. Long series are reduced to what the picture can
// show without losing their extremes. Labels are plain text, never markup.
//
// The package knows nothing of Jupyter; package nb shows a chart in a notebook.
package plotting
