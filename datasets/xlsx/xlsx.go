// Package xlsx lets package datasets read Excel workbooks. A program has it
// already. A notebook, whose cells would all link more slowly with it, asks:
//
//	import _ "modehop/datasets/xlsx"
package xlsx

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"modehop/datasets/internal/workbook"
)

func init() { workbook.Read = read }

func read(file []byte, sheet string, maxBytes int64, row func(int, []string) error) (name string, all []string, err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("the workbook is damaged (%v): save it again", p)
		}
	}()
	if err := checkArchive(file, maxBytes); err != nil {
		return "", nil, err
	}
	book, err := excelize.OpenReader(bytes.NewReader(file), excelize.Options{UnzipSizeLimit: maxBytes, UnzipXMLSizeLimit: maxBytes})
	if err != nil {
		return "", nil, fmt.Errorf("the workbook is damaged (%w): save it again", err)
	}
	defer func() { err = errors.Join(err, book.Close()) }()

	all = book.GetSheetList()
	if len(all) == 0 {
		return "", nil, errors.New("the workbook has no sheets")
	}
	i := 0
	if sheet == "" {
		i = max(0, slices.IndexFunc(all, func(s string) bool { return holdsNumbers(book, s) }))
	} else {
		i = slices.IndexFunc(all, func(s string) bool { return strings.EqualFold(strings.TrimSpace(s), strings.TrimSpace(sheet)) })
		if i < 0 {
			return "", all, fmt.Errorf("there is no sheet %q: the sheets are %q", sheet, all)
		}
	}
	return all[i], all, readSheet(book, all[i], row)
}

// holdsNumbers passes over hidden sheets, empty ones, and notes to the reader.
func holdsNumbers(book *excelize.File, name string) bool {
	if visible, _ := book.GetSheetVisible(name); !visible {
		return false
	}
	rows, err := book.Rows(name)
	if err != nil {
		return false
	}
	defer func() { _ = rows.Close() }()
	const enough, lookAhead = 2, 1000
	found := 0
	for i := 0; found < enough && i < lookAhead && rows.Next(); i++ {
		cells, _ := rows.Columns(excelize.Options{RawCellValue: true})
		if slices.ContainsFunc(cells, func(cell string) bool { return cell != "" && strings.Trim(cell, "0123456789+-−.,Ee ") == "" }) {
			found++
		}
	}
	return found == enough
}

// doubtfulTexts finds the texts, such as "1.400", that look like a stored number
// but may have their thousands grouped. Rows do not give a cell's type, and it
// is too slow to ask for every one.
func doubtfulTexts(book *excelize.File) map[string]bool {
	pattern := regexp.MustCompile(`>(-?[1-9]\d{0,2}\.\d{3})$`)
	texts := map[string]bool{}
	book.Pkg.Range(func(_, part any) bool {
		rest, _ := part.([]byte)
		for found := true; found; {
			var before []byte
			before, rest, found = bytes.Cut(rest, []byte("</t>"))
			if match := pattern.FindSubmatch(before[max(0, len(before)-len(">-123.456")):]); match != nil {
				texts[string(match[1])] = true
			}
		}
		return true
	})
	return texts
}

func isText(book *excelize.File, sheet string, column, row int) bool {
	cell, _ := excelize.CoordinatesToCellName(column, row)
	kind, _ := book.GetCellType(sheet, cell)
	return kind == excelize.CellTypeSharedString || kind == excelize.CellTypeInlineString
}

// checkArchive trusts the stated sizes, since archive/zip fails on a larger entry.
func checkArchive(file []byte, maxBytes int64) error {
	archive, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return fmt.Errorf("the workbook is damaged or cut short (%w): save it again", err)
	}
	room, isWorkbook := uint64(maxBytes), false
	for _, entry := range archive.File {
		if entry.UncompressedSize64 > room {
			return workbook.ErrTooLarge
		}
		room -= entry.UncompressedSize64
		name := strings.ToLower(entry.Name)
		isWorkbook = isWorkbook || strings.Contains(name, "workbook") && strings.HasSuffix(name, ".xml")
	}
	if !isWorkbook {
		return errors.New("this is a zip archive but no xlsx workbook: unpack it, or save the table as xlsx or CSV")
	}
	return nil
}

// readSheet gives numbers as they are stored, not as their format rounds them.
// Dates are given as shown, lest their serial numbers pass for measurements.
func readSheet(book *excelize.File, name string, row func(int, []string) error) (err error) {
	stored, err := book.Rows(name)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, stored.Close()) }()
	var shown *excelize.Rows
	if markDateStyles(book) {
		if shown, err = book.Rows(name); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, shown.Close()) }()
	}
	doubtful := doubtfulTexts(book)
	dates := newDates(book)
	for number := 1; stored.Next(); number++ {
		cells, err := stored.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return err
		}
		if shown != nil && shown.Next() {
			texts, err := shown.Columns()
			if err != nil {
				return err
			}
			for j, text := range texts[:min(len(texts), len(cells))] {
				cells[j] = dates.choose(cells[j], text)
			}
		}
		for j, cell := range cells {
			if doubtful[cell] && isText(book, name, j+1, number) {
				cells[j] = "'" + cell // as Excel marks a number stored as text
			}
		}
		if len(cells) > 0 {
			if err := row(number, cells); err != nil {
				return err
			}
		}
	}
	return stored.Error()
}
