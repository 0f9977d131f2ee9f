package datasets

import (
	"errors"
	"fmt"
	"unicode"

	"modehop/datasets/internal/sheet"
)

// Options settles what a file leaves open. The zero value detects everything.
type Options struct {
	// Sheet names the sheet of a workbook. The default is the first visible
	// sheet that holds numbers. In a FITS or VizieR file with several tables, it
	// is a table's name or its position from "1", and the default is the first
	// that has rows.
	Sheet string

	// Separator is the character between columns, such as ',', ';' or '\t'.
	// ' ' means any run of white space, and '\n' that each line is one value.
	Separator rune

	// Decimal is the decimal mark, '.' or ','. The other may group thousands.
	Decimal rune

	// HeaderLine is the line with the columns' names, counted from 1, or
	// [NoHeader]. Lines above it are ignored. With this or Separator set, a file
	// in an archive's text format is read as plain text.
	HeaderLine int

	// SkipLines lists lines to ignore, such as a row of totals. In a FITS table
	// it lists rows.
	SkipLines []int

	// Missing says what to do with missing values. The default is an error.
	Missing Missing

	// MissingCodes lists texts that mean a missing value, such as "-999",
	// besides the usual ones: an empty cell, NA, N/A, #N/A, NaN, null, None, "?",
	// ".", "...", INDEF, \nodata and up to three dashes.
	MissingCodes []string

	// MaxBytes limits the file's size after decompression. The default is
	// 512 MiB, and the most is 1 GiB.
	MaxBytes int64
}

// NoHeader, as [Options.HeaderLine], says that the first row is data.
const NoHeader = -1

// Missing is a choice of what to do with missing values.
type Missing int

// The choices for [Options.Missing].
const (
	RefuseMissing Missing = iota // return an error that wraps ErrMissing
	DropMissing                  // leave out the rows in which they occur
	KeepMissing                  // return them as NaN
)

var (
	// ErrMissing marks the error for missing values under [RefuseMissing].
	ErrMissing = errors.New("missing values")

	// ErrAmbiguous marks the error for a file that can be read in two ways.
	ErrAmbiguous = sheet.ErrAmbiguous

	// ErrTooLarge marks the error for a file beyond a limit on size.
	ErrTooLarge = sheet.ErrTooLarge
)

const (
	defaultMaxBytes = 512 << 20
	largestMaxBytes = 1 << 30 // Decoded, this still fits the table's 32-bit offsets.
)

func resolve(options []Options) (Options, error) {
	var o Options
	if len(options) > 0 {
		o = options[0]
	}
	if o.MaxBytes == 0 {
		o.MaxBytes = defaultMaxBytes
	}
	switch s := o.Separator; {
	case len(options) > 1:
		return o, errors.New("pass at most one Options")
	case o.Decimal != 0 && o.Decimal != '.' && o.Decimal != ',':
		return o, fmt.Errorf("the option Decimal is %q: it must be '.' or ','", o.Decimal)
	case s < 0 || s > unicode.MaxASCII || s == '"' || s == '\r' || unicode.IsDigit(s):
		return o, fmt.Errorf(`the option Separator is %q: use a character such as ',', ';', '\t' or ' '`, s)
	case o.HeaderLine < NoHeader:
		return o, fmt.Errorf("the option HeaderLine is %d: count lines from 1, or use datasets.NoHeader", o.HeaderLine)
	case o.Missing < RefuseMissing || o.Missing > KeepMissing:
		return o, errors.New("the option Missing must be RefuseMissing, DropMissing or KeepMissing")
	case o.MaxBytes < 0 || o.MaxBytes > largestMaxBytes:
		return o, fmt.Errorf("the option MaxBytes is %d: it must be between 1 and 1<<30", o.MaxBytes)
	}
	return o, nil
}

func (o Options) forReaders() sheet.Options {
	skip := make(map[int]bool, len(o.SkipLines))
	for _, line := range o.SkipLines {
		skip[line] = true
	}
	return sheet.Options{Sheet: o.Sheet, Separator: o.Separator, Decimal: o.Decimal, HeaderLine: o.HeaderLine, Skip: skip, MissingCodes: o.MissingCodes}
}
