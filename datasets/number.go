package datasets

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// parseNumber reads a finite number whose decimal mark is '.' or ','. Thousands
// may be grouped by the other mark, a space or an apostrophe, but only in the
// proper places, so that most numbers can be read with one mark alone.
func parseNumber(text string, decimal byte) (float64, bool) {
	s := plainCharacters(text)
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

func cutDigits(s string) (digits, rest string) {
	i := 0
	for i < len(s) && '0' <= s[i] && s[i] <= '9' {
		i++
	}
	return s[:i], s[i:]
}

// plainCharacters replaces typographic signs, spaces and digits by ASCII, and
// removes the quotes that keep a spreadsheet from reformatting a number.
func plainCharacters(s string) string {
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

func isNumber(text string) bool {
	if _, ok := parseNumber(text, '.'); ok {
		return true
	}
	_, ok := parseNumber(text, ',')
	return ok
}

// impliedMark returns the only decimal mark with which text is a number, or 0.
// It also reports whether text is a different number with each, as 1,234 is.
func impliedMark(text string) (mark byte, ambiguous bool) {
	if _, rest := cutDigits(text); rest == "" {
		return 0, false
	}
	withPoint, pointOK := parseNumber(text, '.')
	withComma, commaOK := parseNumber(text, ',')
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

func (o *Options) isMissing(text string) bool {
	switch text {
	case "", "NA", "na", "N/A", "n/a", "n.a.", "<NA>", "#N/A", "#NA", "NaN", "nan", "-nan", "NAN",
		"null", "NULL", "None", "missing", "?", ".", "-", "–", "—":
		return true
	}
	return slices.Contains(o.MissingCodes, text)
}

func isInfinity(text string) bool {
	word := strings.ToLower(strings.TrimLeft(plainCharacters(text), "+-"))
	return word == "inf" || word == "infinity" || word == "∞"
}

// isSheetError matches #N/A, #DIV/0!, #NAME? and their translations.
func isSheetError(text string) bool {
	if len(text) < 3 || text[0] != '#' {
		return false
	}
	return text == "#N/A" || text == "#NA" || text == "#NV" ||
		strings.ContainsAny(text[len(text)-1:], "!?") && text == strings.ToUpper(text) && !strings.Contains(text, " ")
}
