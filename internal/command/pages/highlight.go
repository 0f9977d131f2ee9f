package pages

import (
	"fmt"
	"html"
	"html/template"
	"regexp"
	"strings"

	"github.com/alecthomas/chroma/v2"
	"github.com/alecthomas/chroma/v2/lexers"
)

var leadingTabs = regexp.MustCompile(`(?m)^\t+`)

// highlight marks up code with the few classes that page.css colours. Each
// line carries its indentation, under which it wraps if it is too long.
func highlight(code, language string) template.HTML {
	// A tab's width is not dependable under a hanging indent.
	code = leadingTabs.ReplaceAllStringFunc(code, func(tabs string) string { return strings.Repeat("    ", len(tabs)) })
	tokens := []chroma.Token{{Type: chroma.Text, Value: code}}
	if lexer := lexers.Get(language); lexer != nil {
		if found, err := chroma.Tokenise(chroma.Coalesce(lexer), nil, code); err == nil {
			tokens = found
		}
	}
	var b strings.Builder
	for _, line := range chroma.SplitTokensIntoLines(tokens) {
		plain := chroma.Stringify(line...)
		fmt.Fprintf(&b, `<span class="line" style="--indent:%dch">`, len(plain)-len(strings.TrimLeft(plain, " ")))
		for _, token := range line {
			text := html.EscapeString(token.Value)
			if class := tokenClass(token.Type); class != "" {
				text = `<span class="` + class + `">` + text + "</span>"
			}
			b.WriteString(text)
		}
		b.WriteString("</span>")
	}
	return template.HTML(b.String())
}

func tokenClass(t chroma.TokenType) string {
	switch {
	case t.InCategory(chroma.Comment):
		return "comment"
	case t == chroma.KeywordType:
		return "type"
	case t.InCategory(chroma.Keyword):
		return "keyword"
	case t.InSubCategory(chroma.LiteralString):
		return "string"
	case t.InSubCategory(chroma.LiteralNumber):
		return "number"
	case t == chroma.NameFunction, t == chroma.NameBuiltin:
		return "function"
	}
	return ""
}
