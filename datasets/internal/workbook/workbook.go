// Package workbook joins the table reader to the xlsx reader, so that a
// program can link the first without the second.
package workbook

import "errors"

// Reader reads one sheet of an xlsx file, or the first with numbers if sheet is
// empty, and calls row with each row's number and cells. It returns the name of
// the sheet read and the names of all. It refuses more than maxBytes unzipped.
type Reader func(file []byte, sheet string, maxBytes int64, row func(number int, cells []string) error) (name string, all []string, err error)

// Read is nil unless modehop/datasets/xlsx is linked.
var Read Reader

// ErrTooLarge is a Reader's refusal of a file beyond maxBytes.
var ErrTooLarge = errors.New("workbook too large")
