package pages

import (
	"slices"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	goldmarkhtml "github.com/yuin/goldmark/renderer/html"
	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

var converter = goldmark.New(
	goldmark.WithExtensions(extension.GFM),
	goldmark.WithRendererOptions(goldmarkhtml.WithUnsafe()),
)

// markdown converts the text of a cell as JupyterLab does: with formulas
// between dollars, and with HTML allowed but none of it active.
func markdown(source string) (*html.Node, error) {
	source, formulas := liftFormulas(source)
	var b strings.Builder
	if err := converter.Convert([]byte(source), &b); err != nil {
		return nil, err
	}
	root, err := parseHTML(b.String())
	if err != nil {
		return nil, err
	}
	formulas.restore(root)
	disarm(root)
	for _, code := range find(root, atom.Code) {
		if language, ok := strings.CutPrefix(attribute(code, "class"), "language-"); ok {
			coloured, err := parseHTML(string(highlight(textOf(code), language)))
			if err != nil {
				return nil, err
			}
			coloured.DataAtom, coloured.Data = atom.Code, "code"
			replace(code, coloured)
		}
	}
	return root, nil
}

// disarm shows as text the elements that would run, load or restyle something.
func disarm(root *html.Node) {
	for _, n := range find(root, atom.Script, atom.Style, atom.Iframe, atom.Object, atom.Embed, atom.Link, atom.Meta, atom.Base) {
		var b strings.Builder
		_ = html.Render(&b, n) // a Builder takes every write
		replace(n, textNode(b.String()))
	}
	for n := range root.Descendants() {
		n.Attr = slices.DeleteFunc(n.Attr, func(a html.Attribute) bool {
			return strings.HasPrefix(a.Key, "on")
		})
	}
}
