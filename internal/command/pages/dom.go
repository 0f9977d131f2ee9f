package pages

import (
	"html/template"
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// parseHTML returns a node whose children are the fragment. Parsing closes
// whatever the fragment left open, so it cannot disturb the page around it.
func parseHTML(fragment string) (*html.Node, error) {
	root := element(atom.Div)
	children, err := html.ParseFragment(strings.NewReader(fragment), root)
	for _, child := range children {
		root.AppendChild(child)
	}
	return root, err
}

func innerHTML(n *html.Node) template.HTML {
	var b strings.Builder
	for child := range n.ChildNodes() {
		_ = html.Render(&b, child) // a Builder takes every write
	}
	return template.HTML(b.String())
}

func element(tag atom.Atom) *html.Node {
	return &html.Node{Type: html.ElementNode, DataAtom: tag, Data: tag.String()}
}

func textNode(text string) *html.Node { return &html.Node{Type: html.TextNode, Data: text} }

// find returns the descendants of n that have one of the tags.
func find(n *html.Node, tags ...atom.Atom) []*html.Node {
	var found []*html.Node
	for d := range n.Descendants() {
		if d.Type == html.ElementNode && slices.Contains(tags, d.DataAtom) {
			found = append(found, d)
		}
	}
	return found
}

func textOf(n *html.Node) string {
	var b strings.Builder
	for d := range n.Descendants() {
		if d.Type == html.TextNode {
			b.WriteString(d.Data)
		}
	}
	return b.String()
}

func attribute(n *html.Node, key string) string {
	for _, a := range n.Attr {
		if a.Key == key {
			return a.Val
		}
	}
	return ""
}

// setAttribute replaces an attribute; an empty value removes it.
func setAttribute(n *html.Node, key, value string) {
	n.Attr = slices.DeleteFunc(n.Attr, func(a html.Attribute) bool { return a.Key == key })
	if value != "" {
		n.Attr = append(n.Attr, html.Attribute{Key: key, Val: value})
	}
}

func replace(old, with *html.Node) {
	old.Parent.InsertBefore(with, old)
	old.Parent.RemoveChild(old)
}
