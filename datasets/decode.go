package datasets

import (
	"bytes"
	"errors"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"modehop/datasets/internal/sheet"
)

// decode returns the file as UTF-8 in which every line ends with \n. It may
// overwrite the file.
func decode(file []byte) ([]byte, error) {
	ascii := sheet.IsASCII(file)
	if e := detectEncoding(file, ascii); e != nil {
		var err error
		ascii = false
		if file, err = transcode(e, file); err != nil {
			return nil, err
		}
	}
	text := bytes.TrimRight(file, "\x1a") // DOS ends files with Ctrl-Z.
	if bytes.IndexByte(text, 0) >= 0 {
		return nil, errors.New("this is not a text file, or it is damaged (it holds zero bytes): save the table as CSV or xlsx")
	}
	var endings []string // Each costs a pass over the file.
	if bytes.IndexByte(text, '\r') >= 0 {
		endings = []string{"\r\r\n", "\r\n", "\r"}
	}
	if !ascii {
		text, endings = replaceInPlace(text, "\ufeff", ""), append(endings, "\u0085", "\u2028")
	}
	for _, ending := range endings {
		text = replaceInPlace(text, ending, "\n")
	}
	return text, nil
}

// transcode measures the result first, since growing a large one would take
// several times its memory.
func transcode(e encoding.Encoding, file []byte) ([]byte, error) {
	size, err := io.Copy(io.Discard, e.NewDecoder().Reader(bytes.NewReader(file)))
	if err != nil {
		return nil, err
	}
	return readAll(e.NewDecoder().Reader(bytes.NewReader(file)), size, size)
}

// replaceInPlace is bytes.ReplaceAll for a replacement that is no longer.
func replaceInPlace(text []byte, old, replacement string) []byte {
	pattern := []byte(old)
	before, rest, found := bytes.Cut(text, pattern)
	for text = before; found; {
		before, rest, found = bytes.Cut(rest, pattern)
		text = append(append(text, replacement...), before...)
	}
	return text
}

// detectEncoding returns nil for UTF-8. Digits and separators are the same in
// every 8-bit code page, so taking another for Windows-1252 spoils no number.
func detectEncoding(file []byte, ascii bool) encoding.Encoding {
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
	case ascii, starts("\xef\xbb\xbf"), utf8.Valid(file), mostlyUTF8(file):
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
