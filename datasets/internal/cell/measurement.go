package cell

import (
	"math"
	"strings"
)

// IsPlusMinus matches the sign between a value and its error.
func IsPlusMinus(text string) bool {
	before, after, found := cutPlusMinus(text)
	return found && before == "" && after == ""
}

func cutPlusMinus(text string) (before, after string, found bool) {
	for _, sign := range [...]string{"±", "+/-", "+/−", "+-", `$\pm$`, `\pm`} {
		if before, after, found = strings.Cut(text, sign); found {
			return strings.TrimSpace(before), strings.TrimSpace(after), true
		}
	}
	return text, "", false
}

// Measurement reads a number with its error: "12.3 ± 0.4", "12.3 +/- 0.4",
// "12.3 ± 3%", "(1.23 ± 0.04)e1" or "12.3(4)". A bare number's error is NaN.
func Measurement(text string, decimal byte) (value, uncertainty float64, ok bool) {
	if value, ok = Number(text, decimal); ok || !strings.ContainsAny(text, `±+\(`) {
		return value, math.NaN(), ok
	}
	if len(text) > 2 && text[0] == '$' && text[len(text)-1] == '$' {
		text = text[1 : len(text)-1]
	}
	exponent := ""
	if end := strings.LastIndexByte(text, ')'); end > 0 && text[0] == '(' {
		text, exponent = text[1:end], text[end+1:]
	}
	first, second, found := cutPlusMinus(text)
	if !found && exponent == "" {
		first, second, exponent = cutConcise(text, decimal)
	}
	if exponent != "" && exponent[0] != 'e' && exponent[0] != 'E' {
		return 0, 0, false
	}
	if value, ok = Number(first+exponent, decimal); !ok {
		return 0, 0, false
	}
	if percent, relative := strings.CutSuffix(second, "%"); relative {
		uncertainty, ok = Number(strings.TrimSpace(percent), decimal)
		uncertainty *= math.Abs(value) / 100
	} else {
		uncertainty, ok = Number(second+exponent, decimal)
	}
	return value, uncertainty, ok && uncertainty >= 0 && !math.IsInf(uncertainty, 0)
}

// cutConcise takes apart "1.234(56)e-7", in which the error is in units of the
// value's last digit unless it has a decimal mark of its own.
func cutConcise(text string, decimal byte) (value, uncertainty, exponent string) {
	value, rest, _ := strings.Cut(text, "(")
	uncertainty, exponent, closed := strings.Cut(rest, ")")
	mark := string(decimal)
	if !closed || uncertainty == "" || strings.ContainsAny(value, " eEdD") || strings.Trim(uncertainty, "0123456789"+mark) != "" {
		return "", "", ""
	}
	if _, fraction, _ := strings.Cut(value, mark); fraction != "" && !strings.Contains(uncertainty, mark) {
		digits := strings.Repeat("0", len(fraction)) + uncertainty
		uncertainty = digits[:len(uncertainty)] + mark + digits[len(uncertainty):]
	}
	return value, uncertainty, exponent
}

// HasError reports whether text is a number with its error.
func HasError(text string) bool {
	for _, decimal := range []byte(".,") {
		if _, uncertainty, ok := Measurement(text, decimal); ok {
			return !math.IsNaN(uncertainty)
		}
	}
	return false
}
