package pages

import (
	"net/url"
	"os"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"modehop/internal/command/notebook"
)

// A glossary is a Markdown file, shown as a chapter of one cell.
type glossary struct {
	Chapter
	anchors map[string]bool
}

func readGlossary(path string) (*glossary, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	root, err := markdown(string(text))
	if err != nil {
		return nil, err
	}
	g := &glossary{Chapter{Path: path, Notebook: notebook.New(string(text))}, anchorTerms(root)}
	g.Notebook.Cells[0].Type = "markdown"
	return g, g.summarise()
}

// Glossary returns the glossary, to make a page of, or nil if the site has none.
func (s *Site) Glossary() *Chapter {
	if s.glossary == nil {
		return nil
	}
	return &s.glossary.Chapter
}

// address returns the address of a term's entry, or "" if it has none.
func (g *glossary) address(term string) string {
	if g == nil || !g.anchors[termAnchor(term)] {
		return ""
	}
	return g.Link() + (&url.URL{Fragment: termAnchor(term)}).String()
}

func termAnchor(term string) string {
	return "term-" + strings.Join(strings.Fields(strings.ToLower(term)), "-")
}

// anchorTerms gives an anchor to each term in the first column of a table, and returns the anchors.
func anchorTerms(root *html.Node) map[string]bool {
	anchors := map[string]bool{}
	for _, row := range find(root, atom.Tr) {
		if cells := find(row, atom.Td); len(cells) > 0 {
			anchor := termAnchor(textOf(cells[0]))
			setAttribute(row, "id", anchor)
			anchors[anchor] = true
		}
	}
	return anchors
}
