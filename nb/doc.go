// Package nb is what a cell of a Go notebook needs.
//
// The GoNB kernel starts a new program for each cell, so declarations carry
// over and values do not. [Keep] computes a result once and keeps it on disk
// until something that it depends on changes. [Show] displays charts, tables
// and runs. [Check] sets results beside a paper's figures. Long work under Keep
// or [Context] shows a progress bar and obeys the stop button.
//
// An error ends the cell with a message, so these functions return none.
// Outside Jupyter they print text, write charts to files, and end the program
// on an error.
package nb
