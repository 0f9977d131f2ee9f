package cell

import (
	"strings"
	"unicode"
)

// The vocabulary of units. It only has to tell a row of units from names or
// data, so it leaves out symbols that are more often variables, such as t and x.
const (
	prefixes   = "TGMkhdcmuµμnpf"
	prefixable = " m s g A K mol cd Hz N Pa J W C V F Ω Ohm ohm S Wb T H lm lx Bq Gy Sv L l M eV Jy pc yr bar rad mag as arcsec cal Wh Ah Da bp B G Torr "
	unitWords  = ` % ‰ ° °c °f degc degf deg degree celsius kelvin arcmin sr d day h hr hour min minute sec second msec week month year
		jd mjd bjd hjd au ly angstrom å aa micron meter metre gram liter litre volt amp watt joule newton radian
		erg dyn dex ppm ppb ppt psu psi atm mmhg db dbm rpm bpm mph kph knot ft inch lb oz cc count ct cnt cps adu dn
		electron e- photon ph pix pixel px beam cycle percent pct msun rsun lsun solmass solrad sollum mearth rearth mjup rjup
		usd eur gbp $ € £ a.u. arb unit unitless dimensionless fraction ratio utc yyyy hh ss dd log `
)

// IsUnit matches a unit such as "km/s", "W m-2", "10^3 kg" or "°C", and
// anything in brackets.
func IsUnit(text string) bool {
	if IsBracketed(text) || isUnitWord(text) {
		return true
	}
	symbols := strings.FieldsFunc(text, func(r rune) bool { return unicode.IsNumber(r) || strings.ContainsRune(` ./*^()+-−⁻·×:"{}`, r) })
	for _, symbol := range symbols {
		if !isUnitWord(symbol) && !isSymbol(symbol) && (len(symbols) == 1 || symbol != "e" && symbol != "E" && symbol != "per") {
			return false
		}
	}
	// S1 and m1 are labels: nobody writes a first power.
	return len(symbols) > 1 || len(symbols) == 1 && !strings.HasSuffix(text, symbols[0]+"1")
}

func isUnitWord(text string) bool {
	if len(text) > len("dimensionless") || text == "" {
		return false
	}
	lower := strings.NewReplacer("_", "", "☉", "sun", "⊙", "sun", "⊕", "earth").Replace(strings.ToLower(text))
	for word := range strings.FieldsSeq(unitWords) {
		if text == word || len(lower) > 1 && lower == word || len(word) > 1 && lower == word+"s" {
			return true
		}
	}
	return false
}

func isSymbol(text string) bool {
	for _, prefix := range prefixes {
		if base, ok := strings.CutPrefix(text, string(prefix)); ok && base != "" && strings.Contains(prefixable, " "+base+" ") {
			return true
		}
	}
	return strings.Contains(prefixable, " "+text+" ")
}

// IsBracketed matches "(min)" and "[km/s]".
func IsBracketed(text string) bool {
	return len(text) > 1 && (text[0] == '(' && text[len(text)-1] == ')' || text[0] == '[' && text[len(text)-1] == ']')
}

// Unit returns a cell from a row of units without its brackets, or "" if it only
// holds the place.
func Unit(text string) string {
	if IsBracketed(text) {
		text = strings.TrimSpace(text[1 : len(text)-1])
	}
	if IsMissing(text, nil) || text == "1" {
		return ""
	}
	return text
}

// SplitUnit takes apart a name such as "speed (km/s)" or "speed[km/s]". It
// leaves alone f(x), flux[2] and e_[Fe/H].
func SplitUnit(name string) (bare, unit string) {
	for _, brackets := range [...][2]string{{" (", ")"}, {" [", "]"}, {"(", ")"}, {"[", "]"}} {
		i := strings.Index(name, brackets[0])
		if i <= 0 || !strings.HasSuffix(name, brackets[1]) {
			continue
		}
		bare, unit = strings.TrimSpace(name[:i]), name[i+len(brackets[0]):len(name)-1]
		spaced := brackets[0][0] == ' ' && !IsNumber(unit) && !strings.Contains(unit, brackets[1]+" ")
		if spaced || IsUnit(unit) && !strings.HasPrefix(bare, "log") && bare != "ln" {
			return bare, unit
		}
	}
	return name, ""
}
