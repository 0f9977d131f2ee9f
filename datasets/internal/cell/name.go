package cell

import (
	"fmt"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Fold removes differences of case, spacing and Unicode form from a name.
func Fold(name string) string {
	name = strings.ToLower(strings.ToUpper(norm.NFKC.String(Plain(name))))
	return strings.Join(strings.Fields(strings.ReplaceAll(strings.ReplaceAll(name, "ß", "ss"), "_", " ")), " ")
}

// Shorten cuts a user's text to a readable length.
func Shorten(text string) string {
	const limit = 60
	if len(text) > limit {
		return strings.ToValidUTF8(text[:limit], "") + "…"
	}
	return text
}

// Quote shows a user's text in a message.
func Quote(text string) string { return strconv.Quote(Shorten(text)) }

// MaxListed is the most names that a message lists.
const MaxListed = 100

// List shows several texts in a message.
func List(names []string) string {
	var quoted []string
	for _, name := range names[:min(len(names), MaxListed)] {
		quoted = append(quoted, Quote(name))
	}
	if len(names) > MaxListed {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(names)-MaxListed))
	}
	return strings.Join(quoted, ", ")
}
