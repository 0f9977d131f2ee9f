package datasets_test

import (
	"archive/zip"
	"errors"
	"io"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"modehop/datasets"
	"modehop/datasets/internal/workbook"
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

func TestDatesAreNeverNumbers(t *testing.T) {
	custom := func(code string) excelize.Style { return excelize.Style{CustomNumFmt: &code} }
	for _, c := range []struct {
		style excelize.Style
		want  string // the cell's text
	}{
		{custom("yyyymmdd"), "2024-04-03"},
		{custom(`[$-804]yyyy"年"m"月"d"日";@`), "2024-04-03"},
		{custom("yyyy"), "2024-04-03"},
		{custom("dddd"), "2024-04-03"},
		{custom("dd/mm/yyyy"), "03/04/2024"},
		{excelize.Style{NumFmt: 14}, "04-03-24"},
		{excelize.Style{NumFmt: 47}, "00:00.0"},
		{excelize.Style{NumFmt: 31}, "4/3/24 00:00"},
		{excelize.Style{NumFmt: 57}, "4/3/24 00:00"},
		{custom(`0.0" days"`), "45385"},
		{custom(`[Red]0.00E+00\ \m`), "45385"},
		{custom(`General" mm"`), "45385"},
	} {
		book := excelize.NewFile()
		style, err := book.NewStyle(&c.style)
		err = errors.Join(err, book.SetSheetRow("Sheet1", "A1", &[]any{"x", "day"}), book.SetSheetRow("Sheet1", "A2", &[]any{1.5, 45385}),
			book.SetCellStyle("Sheet1", "B2", "B2", style))
		file, writeErr := book.WriteToBuffer()
		if err := errors.Join(err, writeErr); err != nil {
			t.Fatal(err)
		}
		table := read(t, file.String(), options{})
		_, err = table.Column("day")
		if got := printed(table.Text("day")); got != "["+c.want+"]" || (err == nil) != (c.want == "45385") {
			t.Errorf("want %s: got %s, %v", c.want, got, err)
		}
	}
}

// Programs other than Excel write only the parts and the styles that they need.
func TestDatesInASparseWorkbook(t *testing.T) {
	const relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	var file strings.Builder
	archive := zip.NewWriter(&file)
	for name, text := range map[string]string{
		"[Content_Types].xml":        `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"/>`,
		"_rels/.rels":                `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="r" Type="` + relations + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`,
		"xl/_rels/workbook.xml.rels": `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="r" Type="` + relations + `/worksheet" Target="worksheets/sheet1.xml"/></Relationships>`,
		"xl/workbook.xml":            `<workbook xmlns="MAIN" xmlns:r="` + relations + `"><sheets><sheet name="S" sheetId="1" r:id="r"/></sheets></workbook>`,
		"xl/styles.xml":              `<styleSheet xmlns="MAIN"><cellXfs><xf/><xf numFmtId="31"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
		"xl/worksheets/sheet1.xml": `<worksheet xmlns="MAIN"><sheetData><row r="1"><c r="A1"><v>1.5</v></c><c r="B1" s="1"><v>45385</v></c></row>` +
			`<row r="2"><c r="A2"><v>2.5</v></c><c r="B2" s="2"><v>45386</v></c></row></sheetData></worksheet>`,
	} {
		part, err := archive.Create(name)
		if err == nil {
			_, err = io.WriteString(part, strings.ReplaceAll(text, "MAIN", "http://schemas.openxmlformats.org/spreadsheetml/2006/main"))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	table := read(t, file.String(), options{})
	if got := printed(table.Column("1")) + printed(table.Text("2")); got != "[1.5 2.5][4/3/24 00:00 04-04-24]" {
		t.Errorf("got %s", got)
	}
}
