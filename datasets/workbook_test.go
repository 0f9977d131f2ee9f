package datasets_test

import (
	"errors"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"modehop/datasets"
	"modehop/internal/workbook"
)

func exampleWorkbook(t *testing.T) string {
	book := excelize.NewFile() // Its first sheet stays empty.
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	fill := func(sheet string, rows map[string][]any) {
		check(second(book.NewSheet(sheet)))
		for cell, row := range rows {
			check(book.SetSheetRow(sheet, cell, &row))
		}
	}
	fill("May", map[string][]any{
		"A1": {"Field trip"},
		"B3": {"Depth", "Typed", "Gappy", "Mangled"},
		"B4": {1.234, "1,5", 1, 2.5},
		"B5": {5678.125, 2.125, nil, time.Date(2024, 4, 3, 0, 0, 0, 0, time.UTC)},
		"B7": {-3e-9, "−7", 3, 1.5, nil, "a remark"},
	})
	rounded, err := book.NewStyle(&excelize.Style{NumFmt: 3})
	check(err)
	check(book.SetCellStyle("May", "B4", "B7", rounded))
	fill("June", map[string][]any{"A1": {"Mass", "Grouped", "Price"}, "A2": {4, "1.234", "0,5"}, "A3": {5, 1.234, "2,5"}})
	file, err := book.WriteToBuffer()
	check(err)
	return file.String()
}

func TestWorkbook(t *testing.T) {
	file := exampleWorkbook(t)
	for _, c := range []struct {
		name string
		o    options
		want []float64
		err  string
	}{
		{name: "depth", want: []float64{1.234, 5678.125, -3e-9}},
		{name: "depth", o: options{Decimal: ','}, want: []float64{1.234, 5678.125, -3e-9}},
		{name: "typed", want: []float64{1.5, 2.125, -7}},
		{name: "mass", o: options{Sheet: "june"}, want: []float64{4, 5}},
		{name: "grouped", o: options{Sheet: "June"}, want: []float64{1234, 1.234}},
		{name: "gappy", err: `sheet "May", line 5, column 4 ("Gappy"): missing values`},
		{name: "mangled", err: `line 5, column 5 ("Mangled"): "`},
		{name: "mass", err: `Options.Sheet chooses among the sheets "Sheet1", "May", "June"`},
		{name: "mass", o: options{Sheet: "July"}, err: `there is no sheet "July"`},
	} {
		got, err := column(file, c.name, c.o)
		if !slices.Equal(got, c.want) || (err == nil) != (c.err == "") || err != nil && !strings.Contains(err.Error(), c.err) {
			t.Errorf("%s with %+v: got %v, %v; want %v, %s", c.name, c.o, got, err, c.want, c.err)
		}
	}
	if _, err := column(file, "depth", options{MaxBytes: int64(len(file))}); !errors.Is(err, datasets.ErrTooLarge) {
		t.Errorf("beyond the limit once unzipped: %v", err)
	}
	if _, err := column(file[:len(file)/2], "depth", options{}); err == nil || !strings.Contains(err.Error(), "cut short") {
		t.Errorf("half a file: %v", err)
	}
}

func TestCellsLinkExcelizeOnlyOnRequest(t *testing.T) {
	packages, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "-tags", "modehop_cell", ".").Output()
	if err != nil || strings.Contains(string(packages), "excelize") {
		t.Errorf("a cell links excelize, or go list failed: %v", err)
	}
	defer func(read workbook.Reader) { workbook.Read = read }(workbook.Read)
	workbook.Read = nil
	if _, err := column(exampleWorkbook(t), "depth", options{}); err == nil || !strings.Contains(err.Error(), `import _ "modehop/datasets/xlsx"`) {
		t.Errorf("without the reader: %v", err)
	}
}
