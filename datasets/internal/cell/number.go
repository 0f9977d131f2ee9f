// Package cell says what the text of one cell means: a number, a value with its
// error, a missing value or a unit.
package cell

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Number reads a finite number whose decimal mark is '.' or ','. Thousands
// may be grouped by the other mark, a space or an apostrophe, but only in the
// proper places, so that most numbers can be read with one mark alone.
func Number(text string, decimal byte) (float64, bool) {
	if v, ok := ShortDecimal(text, decimal); ok {
		return v, true
	}
	s := Plain(text)
	plain := make([]byte, 0, 32)
	if s != "" && (s[0] == '-' || s[0] == '+') {
		plain, s = append(plain, s[0]), s[1:]
	}
	first, s := cutDigits(s)
	plain = append(plain, first...)
	grouped := s != "" && s[0] != decimal && strings.IndexByte(".,' ", s[0]) >= 0
	if grouped {
		if first == "" || len(first) > 3 || first[0] == '0' {
			return 0, false
		}
		group := ""
		for mark := s[0]; s != "" && s[0] == mark; {
			// India groups in twos above the thousands: 12,34,567.
			if group, s = cutDigits(s[1:]); len(group) != 3 && (len(group) != 2 || mark != ',') {
				return 0, false
			}
			plain = append(plain, group...)
		}
		if len(group) != 3 {
			return 0, false
		}
	}
	if s != "" && s[0] == decimal {
		var fraction string
		if fraction, s = cutDigits(s[1:]); fraction == "" && decimal == ',' {
			return 0, false
		}
		plain = append(append(plain, '.'), fraction...)
	}
	if s != "" {
		if grouped || strings.IndexByte("eEdD", s[0]) < 0 || strings.Contains(s, "_") {
			return 0, false
		}
		plain = append(append(plain, 'e'), s[1:]...)
	}
	if len(plain) == 0 {
		return 0, false
	}
	v, err := strconv.ParseFloat(string(plain), 64)
	return v, err == nil
}

// ShortDecimal reads the commonest numbers, such as -12.25, in one pass. Up to 15
// digits and their power of ten are exact floats, so one division rounds correctly.
func ShortDecimal(s string, decimal byte) (float64, bool) {
	if s == "" {
		return 0, false
	}
	negative := 0 // No branch depends on the sign, which is hard to predict.
	if s[0] == '-' {
		negative = 1
	}
	if s = s[negative:]; s == "" || len(s) > 15 {
		return 0, false
	}
	digits, decimals := int64(0), 0
	for i := range len(s) {
		if digit := s[i] - '0'; digit <= 9 {
			digits = 10*digits + int64(digit)
		} else if s[i] == decimal && decimals == 0 && i < len(s)-1 {
			decimals = len(s) - 1 - i
		} else {
			return 0, false
		}
	}
	return float64(digits) / math.Pow10(decimals) * float64(1-2*negative), true
}

// Ungrouped reads a number as programs write it: with a decimal point, and no
// marks between the thousands.
func Ungrouped(text string) (float64, bool) {
	if v, ok := ShortDecimal(text, '.'); ok {
		return v, true
	}
	if strings.ContainsAny(text, ", '") {
		return 0, false
	}
	return Number(text, '.')
}

func cutDigits(s string) (digits, rest string) {
	i := 0
	for i < len(s) && '0' <= s[i] && s[i] <= '9' {
		i++
	}
	return s[:i], s[i:]
}

// Plain replaces typographic signs, spaces and digits by ASCII, and
// removes the quotes that keep a spreadsheet from reformatting a number.
func Plain(s string) string {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			s = strings.Map(plainCharacter, s)
			break
		}
	}
	if s != "" && (s[0] == '\'' || s[0] == '"' || strings.HasPrefix(s, `="`)) {
		return strings.Trim(s, `='" `)
	}
	return s
}

func plainCharacter(r rune) rune {
	switch r {
	case '−', '–', '‐', '‑':
		return '-'
	case '\u00a0', '\u2007', '\u2009', '\u202f':
		return ' '
	case '’', '‘':
		return '\''
	case '“', '”':
		return '"'
	case '\u200b', '\u200e', '\u200f':
		return -1
	}
	if '！' <= r && r <= '～' { // the full-width forms
		return r - '！' + '!'
	}
	return r
}

// IsNumber reports whether text is a number, with or without an error, under
// either decimal mark.
func IsNumber(text string) bool {
	_, ok := Value(text)
	return ok
}

// Value reads text with a decimal point, or failing that with a decimal comma.
// It serves for judging a layout, where a thousandfold error does little harm.
func Value(text string) (float64, bool) {
	if v, _, ok := Measurement(text, '.'); ok {
		return v, true
	}
	v, _, ok := Measurement(text, ',')
	return v, ok
}

// ImpliedMark returns the only decimal mark with which text is a number, or 0.
// It also reports whether text is a different number with each, as 1,234 is.
func ImpliedMark(text string) (mark byte, ambiguous bool) {
	if _, rest := cutDigits(strings.TrimPrefix(text, "-")); rest == "" {
		return 0, false
	}
	withPoint, _, pointOK := Measurement(text, '.')
	withComma, _, commaOK := Measurement(text, ',')
	switch {
	case pointOK && commaOK:
		return 0, withPoint != withComma
	case pointOK:
		return '.', false
	case commaOK:
		return ',', false
	}
	return 0, false
}

// IsMissing reports whether text is a usual sign of a missing value, or one of codes.
func IsMissing(text string, codes []string) bool {
	switch text {
	case "", "NA", "na", "N/A", "n/a", "n.a.", "<NA>", "#N/A", "#NA", "NaN", "nan", "-nan", "NAN",
		"null", "NULL", "None", "missing", "?", ".", "-", "–", "—", "--", "---", "...", "…", "INDEF", `\nodata`:
		return true
	}
	return slices.Contains(codes, text)
}

// IsInfinity matches the ways in which programs write an infinite value.
func IsInfinity(text string) bool {
	word := strings.ToLower(strings.TrimLeft(Plain(text), "+-"))
	return word == "inf" || word == "infinity" || word == "∞"
}

// IsSheetError matches #N/A, #DIV/0!, #NAME? and their translations.
func IsSheetError(text string) bool {
	if len(text) < 3 || text[0] != '#' {
		return false
	}
	return text == "#N/A" || text == "#NA" || text == "#NV" ||
		strings.ContainsAny(text[len(text)-1:], "!?") && text == strings.ToUpper(text) && !strings.Contains(text, " ")
}
