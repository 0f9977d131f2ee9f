package fits

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"modehop/datasets/internal/cell"
	"modehop/datasets/internal/sheet"
)

// A field is one column of a FITS table. Each row has repeat elements of it.
type field struct {
	sheet.Column
	code           byte // the type's letter in TFORM
	ascii          bool
	offset, repeat int
	size           int // of one element, in bytes
	decimals       int // how many digits of an ASCII number follow an implied point
	scale, zero    float64
	null           string // as it is stored, before scaling
	hasNull        bool
}

// readFields returns the columns of a table whose rows have the given length.
func readFields(u unit, rowBytes int) ([]field, error) {
	n, err := u.count("TFIELDS", -1)
	if err != nil || n > maxAxes {
		return nil, u.damaged("TFIELDS")
	}
	form := regexp.MustCompile(`^(\d{0,9})([A-Z])(\d{0,9})(?:\.(\d{1,3}))?`)
	var fields []field
	offset := 0
	for j := 1; j <= n; j++ {
		key := func(prefix string) string { return fmt.Sprint(prefix, j) }
		f := field{ascii: u.header["XTENSION"] == "TABLE", offset: offset}
		f.Name, f.Unit, f.Description = u.header[key("TTYPE")], u.header[key("TUNIT")], u.header[key("TCOMM")]
		if f.Name == "" {
			f.Name = strconv.Itoa(j)
		}
		f.null, f.hasNull = u.header[key("TNULL")]
		if f.scale, err = u.number(key("TSCAL"), 1); err != nil {
			return nil, err
		}
		if f.zero, err = u.number(key("TZERO"), 0); err != nil {
			return nil, err
		}
		match := form.FindStringSubmatch(strings.ToUpper(u.header[key("TFORM")]))
		if match == nil {
			return nil, u.damaged(key("TFORM"))
		}
		f.code = match[2][0]
		width := 0
		if f.ascii {
			column, err := u.count(key("TBCOL"), -1)
			if err != nil || column < 1 || column > rowBytes {
				return nil, u.damaged(key("TBCOL"))
			}
			width, _ = strconv.Atoi(match[3])
			f.decimals, _ = strconv.Atoi(match[4])
			f.offset, f.repeat, f.size = column-1, 1, width
		} else {
			width = f.setBinaryForm(match[1])
		}
		if offset += width; width < 0 || f.offset+width > rowBytes || offset > 2*rowBytes {
			return nil, u.damaged(key("TFORM"))
		}
		if width > 0 {
			fields = append(fields, f)
		}
	}
	return fields, nil
}

// setBinaryForm returns the bytes that the field takes in a row, or -1.
func (f *field) setBinaryForm(repeat string) (width int) {
	var err error
	if f.repeat, err = strconv.Atoi(repeat); err != nil {
		f.repeat = 1
	}
	if null, err := strconv.ParseInt(f.null, 10, 64); err == nil {
		f.null = strconv.FormatInt(null, 10)
	}
	i := strings.IndexByte("LXBAIJEKDCPMQ", f.code)
	if i < 0 {
		return -1
	}
	f.size = [...]int{1, 1, 1, 1, 2, 4, 4, 8, 8, 8, 8, 16, 16}[i]
	width = f.size * f.repeat
	switch f.code {
	case 'X':
		width = (f.repeat + 7) / 8
	case 'A':
		f.size, f.repeat = width, 1
	case 'E':
		f.Single = !f.scaled()
	case 'C', 'M':
		f.Unreadable = "complex numbers"
	case 'P', 'Q':
		f.Unreadable = "arrays of varying length"
	}
	return width
}

func (f *field) scaled() bool { return f.scale != 1 || f.zero != 0 }

// appendElement appends element k of the field as text, or nothing if it is null.
func (f *field) appendElement(text, row []byte, k int) []byte {
	if f.Unreadable != "" {
		return text
	}
	if f.code == 'X' && !f.ascii {
		return append(text, '0'+row[f.offset+k/8]>>(7-k%8)&1)
	}
	b := row[f.offset+k*f.size:][:f.size]
	if f.ascii || f.code == 'A' {
		return f.appendWritten(text, b)
	}
	switch f.code {
	case 'L':
		if i := strings.IndexByte("FT", b[0]); i >= 0 {
			return append(text, "01"[i])
		}
		return text
	case 'B':
		return f.appendInteger(text, int64(b[0]))
	case 'I':
		return f.appendInteger(text, int64(int16(binary.BigEndian.Uint16(b))))
	case 'J':
		return f.appendInteger(text, int64(int32(binary.BigEndian.Uint32(b))))
	case 'K':
		return f.appendInteger(text, int64(binary.BigEndian.Uint64(b)))
	case 'E':
		return f.appendFloat(text, float64(math.Float32frombits(binary.BigEndian.Uint32(b))))
	}
	return f.appendFloat(text, math.Float64frombits(binary.BigEndian.Uint64(b)))
}

func (f *field) appendInteger(text []byte, stored int64) []byte {
	written := strconv.AppendInt(text, stored, 10)
	switch {
	case f.hasNull && string(written[len(text):]) == f.null:
		return text
	case !f.scaled():
		return written
	case f.code == 'K' && f.scale == 1 && f.zero == 1<<63: // unsigned, and too long for a float
		return strconv.AppendUint(text, uint64(stored)+1<<63, 10)
	}
	return f.appendFloat(text, float64(stored))
}

// appendFloat writes the shortest text that reads back as the same value.
func (f *field) appendFloat(text []byte, stored float64) []byte {
	v, bits, format := stored, 64, byte('f')
	if f.scaled() {
		v = f.zero + float64(f.scale*stored)
	}
	if f.Single {
		bits = 32
	}
	if size := math.Abs(v); size >= 1e15 || size < 1e-4 && v != 0 {
		format = 'e'
	}
	return strconv.AppendFloat(text, v, format, -1, bits)
}

// appendWritten handles a string, or a number in an ASCII table.
func (f *field) appendWritten(text, b []byte) []byte {
	b, _, _ = bytes.Cut(b, []byte{0})
	written := sheet.Trim(sheet.View(b))
	if written == "" || f.ascii && f.hasNull && written == f.null {
		return text
	}
	implied := f.decimals > 0 && f.code != 'I' && !strings.Contains(written, ".")
	if v, ok := cell.Ungrouped(withExponentLetter(written)); ok && f.code != 'A' {
		if implied {
			v /= math.Pow10(f.decimals)
		}
		if implied || f.scaled() || withExponentLetter(written) != written {
			return f.appendFloat(text, v)
		}
	}
	return append(text, sheet.Clean(strings.ToValidUTF8(written, "?"))...)
}

// withExponentLetter turns Fortran's 1.5-103 into 1.5E-103.
func withExponentLetter(number string) string {
	if i := strings.LastIndexAny(number, "+-"); i > 0 && number[i-1] <= '9' {
		return number[:i] + "E" + number[i:]
	}
	return number
}
