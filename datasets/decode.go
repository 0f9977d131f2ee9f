package datasets

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// decode returns the file as UTF-8 in which every line ends with \n.
func decode(file []byte) (string, error) {
	if kind := foreignFormat(file); kind != "" {
		return "", fmt.Errorf("this is %s: save the table as CSV or xlsx", kind)
	}
	if e := detectEncoding(file); e != nil {
		var err error
		if file, err = e.NewDecoder().Bytes(file); err != nil {
			return "", err
		}
	}
	text := strings.TrimRight(string(file), "\x1a") // DOS ends files with Ctrl-Z.
	if strings.Contains(text, "\x00") {
		return "", errors.New("this is not a text file, or it is damaged (it holds zero bytes): save the table as CSV or xlsx")
	}
	text = strings.ReplaceAll(text, "\ufeff", "")
	for _, ending := range []string{"\r\r\n", "\r\n", "\r", "\u0085", "\u2028"} {
		text = strings.ReplaceAll(text, ending, "\n")
	}
	return text, nil
}

// detectEncoding returns nil for UTF-8. Digits and separators are the same in
// every 8-bit code page, so taking another for Windows-1252 spoils no number.
func detectEncoding(file []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(file, []byte(mark)) }
	var zeros [2]int // at even and odd offsets: the high bytes of ASCII in UTF-16
	head := file[:min(len(file), 4096)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), zeros[1] > len(head)/4:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case zeros[0] > len(head)/4:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case starts("\xef\xbb\xbf"), utf8.Valid(file), mostlyUTF8(file):
		return nil
	}
	return charmap.Windows1252
}

// mostlyUTF8 reports whether invalid bytes are strays among valid sequences.
func mostlyUTF8(file []byte) bool {
	balance := 0
	for _, r := range string(file) {
		if r == utf8.RuneError {
			balance--
		} else if r >= utf8.RuneSelf {
			balance++
		}
	}
	return balance > 0
}

func foreignFormat(file []byte) string {
	for _, format := range [][2]string{
		{"\xd0\xcf\x11\xe0", "an old .xls workbook, or one with a password"},
		{"%PDF-", "a PDF document"},
		{`{\rtf`, "a rich-text document"},
		{"<!doctype html", "a web page"},
		{"<html", "a web page"},
		{"<?xml", "an XML document"},
		{`[{"`, "JSON"},
		{`{"`, "JSON"},
		{"\xfd7zXZ", "compressed with xz, and only gzip is read"},
		{"\x28\xb5\x2f\xfd", "compressed with zstd, and only gzip is read"},
	} {
		if mark := format[0]; len(file) >= len(mark) {
			if head := string(file[:len(mark)]); head == mark || mark[0] == '<' && strings.EqualFold(head, mark) {
				return format[1]
			}
		}
	}
	return ""
}
