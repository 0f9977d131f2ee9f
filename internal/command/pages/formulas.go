package pages

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// Markdown would mangle the underscores, stars and bars of TeX, so formulas
// are lifted out of the text first. A number between two private-use
// characters keeps each one's place.
var placeholder = regexp.MustCompile("\ue000([0-9]+)\ue001")

type formula struct {
	source, tex string // with and without delimiters
	display     bool
}

type formulas []formula

// opening matches where code or a formula starts, or an escape that prevents one.
var opening = regexp.MustCompile("`+|~~~+|" + `\$\$?|\\begin\{[A-Za-z]+\*?\}|\\\\[\[(]|\\.`)

var paragraphEnd = regexp.MustCompile(`\n[ \t\r]*\n`)

func liftFormulas(text string) (string, formulas) {
	var out strings.Builder
	var lifted formulas
	for {
		at := opening.FindStringIndex(text)
		if at == nil {
			return out.String() + text, lifted
		}
		open, rest := text[at[0]:at[1]], text[at[1]:]
		out.WriteString(text[:at[0]])
		body, closer, closed := enclosed(open, rest)
		switch {
		case !closed:
			out.WriteString(open)
			text = rest
			continue
		case open[0] == '`' || open[0] == '~':
			out.WriteString(open + body + closer)
		default:
			f := formula{source: open + body + closer, tex: body, display: open != "$" && open != `\\(`}
			if strings.HasPrefix(open, `\begin`) {
				f.tex = f.source
			}
			f.tex = strings.ReplaceAll(f.tex, "\n> ", "\n") // a formula may go on inside a quotation
			fmt.Fprintf(&out, "\ue000%d\ue001", len(lifted))
			lifted = append(lifted, f)
		}
		text = rest[len(body)+len(closer):]
	}
}

// enclosed returns the start of rest, up to the delimiter that closes open.
func enclosed(open, rest string) (body, closer string, closed bool) {
	code := open[0] == '`' || open[0] == '~'
	switch {
	case code || open[0] == '$':
		closer = open
	case strings.HasPrefix(open, `\begin`):
		closer = `\end` + strings.TrimPrefix(open, `\begin`)
	case open == `\\(`:
		closer = `\\)`
	case open == `\\[`:
		closer = `\\]`
	default:
		return "", "", false
	}
	// Only fenced code can hold a blank line.
	if end := paragraphEnd.FindStringIndex(rest); end != nil && (!code || len(open) < 3) {
		rest = rest[:end[0]]
	}
	for i := 0; i < len(rest); i++ {
		if strings.HasPrefix(rest[i:], closer) {
			return rest[:i], closer, true
		}
		if rest[i] == '\\' && !code {
			i++
		}
	}
	return "", "", false
}

// restore puts the formulas back, as elements for the page's script to
// typeset. In code and in attributes they go back as they were written.
func (fs formulas) restore(root *html.Node) {
	at := func(match string) formula {
		i, err := strconv.Atoi(placeholder.FindStringSubmatch(match)[1])
		if err != nil || i >= len(fs) {
			return formula{} // the text itself had the look of a placeholder
		}
		return fs[i]
	}
	asWritten := func(text string) string {
		return placeholder.ReplaceAllStringFunc(text, func(match string) string { return at(match).source })
	}
	for _, n := range slices.Collect(root.Descendants()) {
		for i, a := range n.Attr {
			n.Attr[i].Val = asWritten(a.Val)
		}
		if n.Type != html.TextNode {
			continue
		}
		if slices.Contains([]atom.Atom{atom.Code, atom.Pre, atom.Script, atom.Style}, n.Parent.DataAtom) {
			n.Data = asWritten(n.Data)
			continue
		}
		for _, match := range placeholder.FindAllString(n.Data, -1) {
			before, after, _ := strings.Cut(n.Data, match)
			n.Parent.InsertBefore(textNode(before), n)
			n.Parent.InsertBefore(at(match).node(), n)
			n.Data = after
		}
	}
}

func (f formula) node() *html.Node {
	span := element(atom.Span)
	setAttribute(span, "class", "math")
	if f.display {
		setAttribute(span, "class", "math display")
	}
	span.AppendChild(textNode(f.tex))
	return span
}

func hasFormulas(page string) bool { return strings.Contains(page, `<span class="math`) }
