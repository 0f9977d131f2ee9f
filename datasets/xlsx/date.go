package xlsx

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// dateMark is a private-use character that markDateStyles adds to date formats.
// Rows do not give a cell's style, and it is too slow to ask for every one.
const dateMark = "\ue000"

// markDateStyles changes the workbook in memory, so that every date or time is
// shown in a form that is plainly one, or with dateMark. It reports whether there
// is such a format.
func markDateStyles(book *excelize.File) (found bool) {
	const dateAndTime = 22 // the built-in format m/d/yy hh:mm
	styles := book.Styles
	if styles == nil || styles.CellXfs == nil {
		return false
	}
	custom := map[int]bool{}
	if styles.NumFmts != nil {
		for _, format := range styles.NumFmts.NumFmt {
			if custom[format.NumFmtID] = true; isDateFormat(format.FormatCode) {
				format.FormatCode, format.FormatCode16, found = withMark(format.FormatCode), "", true
			}
		}
	}
	for _, style := range styles.CellXfs.Xf {
		switch id := style.NumFmtID; {
		case id == nil || custom[*id]:
		case *id >= 14 && *id <= 22 || *id >= 45 && *id <= 47: // These are shown alike in every language.
			found = true
		case *id >= 27 && *id <= 36 || *id >= 50 && *id <= 58 || *id >= 71 && *id <= 81: // East Asian and Thai dates
			*id, found = dateAndTime, true
		}
	}
	return found
}

// isDateFormat looks for the letters of a date or time outside literal text,
// colours and locales.
func isDateFormat(code string) bool {
	literal := regexp.MustCompile(`(?i)"[^"]*"|[\\_*].|\[[^\]]*[^\]hms][^\]]*\]|general|e[-+]`)
	first, _, _ := strings.Cut(literal.ReplaceAllString(code, ""), ";")
	letters := strings.ContainsAny(first, "ydhmsYDHMS") || strings.Contains(first, "ge") || first == "e"
	// In 0.0 m, a unit has been left unquoted. Fractions of a second are ss.00.
	return letters && !strings.Contains(first, "#") && !strings.HasPrefix(first, "0")
}

// withMark adds dateMark to the format's first section, that of positive numbers.
func withMark(code string) string {
	quoted := false
	for i := 0; i < len(code); i++ {
		switch {
		case code[i] == '"':
			quoted = !quoted
		case code[i] == '\\' && !quoted:
			i++
		case code[i] == ';' && !quoted:
			return code[:i] + `"` + dateMark + `"` + code[i:]
		}
	}
	return code + `"` + dateMark + `"`
}

// dates writes a workbook's dates so that none can pass for a number.
type dates struct {
	unmistakable *regexp.Regexp
	from1904     bool
}

func newDates(book *excelize.File) dates {
	properties, _ := book.GetWorkbookProps()
	return dates{
		unmistakable: regexp.MustCompile(`\d[-/:]\d|\d\.\d+\.|\b(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)`),
		from1904:     properties.Date1904 != nil && *properties.Date1904,
	}
}

// choose returns a number as it is stored, and a date as it is shown, or in ISO
// form if it is shown like a number, as under yyyymmdd.
func (d dates) choose(stored, shown string) string {
	if stored == shown {
		return stored
	}
	plain := strings.ReplaceAll(shown, dateMark, "")
	if d.unmistakable.MatchString(plain) {
		return plain
	}
	serial, err := strconv.ParseFloat(stored, 64)
	if plain == shown || err != nil {
		return stored
	}
	date, err := excelize.ExcelDateToTime(serial, d.from1904)
	switch {
	case err != nil:
		return stored + " (a date)"
	case serial < 1:
		return date.Format(time.TimeOnly)
	}
	return strings.TrimSuffix(date.Format(time.DateTime), " 00:00:00")
}
