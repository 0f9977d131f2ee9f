package plain

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"modehop/datasets/internal/cell"
	"modehop/datasets/internal/sheet"
)

// numberedColumns reads comments that describe one column each, or returns nil.
// SExtractor writes them as "# 2 FLUX_APER Flux within circles [count]", and
// leaves out the numbers of a vector's further elements. Others write
// "# Column 2: flux (mJy)".
func numberedColumns(comments []comment, width int) []sheet.Column {
	if len(comments) < min(2, width) {
		return nil
	}
	numbered := regexp.MustCompile(`^(?i:col(?:umn|\.)?\s*)?[(\[]?(\d{1,6})(?:[)\]:.]+\s*|\s+)(?:[-:=]\s+)?([^\s\d].*)$`)
	columns := make([]sheet.Column, width)
	count, last, capitals := 0, 0, true
	for _, c := range comments {
		match := numbered.FindStringSubmatch(c.text)
		if match == nil {
			continue
		}
		number, _ := strconv.Atoi(match[1])
		if number == 1 { // What was numbered before was something else.
			clear(columns[:last])
			count, last, capitals = 0, 0, true
		}
		if number <= last || number > width || last == 0 && number > 1 {
			continue
		}
		columns[number-1] = describedColumn(match[2])
		name := columns[number-1].Name
		count, last, capitals = count+1, number, capitals && name == strings.ToUpper(name)
	}
	if count == 0 || count < width && (!capitals || count == 1) || count == 1 && !capitals {
		return nil
	}
	for j, first := 0, 0; j < width; j++ {
		if columns[j].Name != "" {
			first = j
			continue
		}
		columns[j] = columns[first]
		columns[j].Name, columns[j].Aliases = fmt.Sprintf("%s_%d", columns[first].Name, j-first), nil
	}
	return columns
}

// describedColumn takes apart "NAME what it is [unit]" or "a longer name (unit)".
func describedColumn(text string) sheet.Column {
	var c sheet.Column
	if open := strings.LastIndex(text, "["); open > 0 && strings.HasSuffix(text, "]") && sheet.IsBlank(rune(text[open-1])) {
		text, c.Unit = strings.TrimSpace(text[:open]), text[open+1:len(text)-1]
	} else if bare, unit := cell.SplitUnit(text); cell.IsUnit(unit) {
		text, c.Unit = bare, unit
	}
	words := strings.Fields(text)
	if len(words) == 0 {
		return c
	}
	name := words[0]
	rest := strings.TrimPrefix(strings.TrimSpace(text), name)
	symbolic := len(name) > 1 && name == strings.ToUpper(name) || strings.ContainsAny(name, "_:")
	if symbolic || strings.HasPrefix(rest, "  ") || strings.HasPrefix(rest, "\t") || strings.HasPrefix(rest, " - ") {
		c.Name, c.Description = strings.TrimRight(name, ":,"), strings.TrimLeft(rest, " \t-")
	} else {
		c.Name, c.Aliases = text, []string{name}
	}
	return c
}
