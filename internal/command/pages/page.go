package pages

import (
	"encoding/json"
	"fmt"
	"html/template"
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"modehop/internal/command/notebook"
)

type page struct {
	*Chapter
	Frame          frame
	Previous, Next *Chapter
	Contents       []heading
	Passages       []passage

	site    *Site
	anchors map[string]bool
}

type heading struct {
	Anchor string
	Text   template.HTML
	Minor  bool
}

// A passage is a run of cells that are all part of a solution, or all not.
type passage struct {
	Solution bool
	Failed   bool // a solution that failed is not folded away
	Cells    []cell
}

// A cell has either Prose, or Code and its Outputs.
type cell struct {
	Prose   template.HTML
	Code    template.HTML
	Number  int
	Lines   int
	Outputs []output
}

type output struct {
	Class string
	HTML  template.HTML
}

// Page returns the chapter's page, with the outputs that its notebook has now.
func (s *Site) Page(c *Chapter) ([]byte, error) {
	p := &page{Chapter: c, site: s, anchors: map[string]bool{}}
	if i := slices.Index(s.chapters, c); i > 0 {
		p.Previous = s.chapters[i-1]
	}
	if i := slices.Index(s.chapters, c); i >= 0 && i+1 < len(s.chapters) {
		p.Next = s.chapters[i+1]
	}
	if err := p.addCells(); err != nil {
		return nil, err
	}
	var body strings.Builder
	for _, neighbour := range []*Chapter{p.Previous, p.Next} {
		if neighbour != nil {
			body.WriteString(string(neighbour.Heading))
		}
	}
	for _, passage := range p.Passages {
		for _, cell := range passage.Cells {
			body.WriteString(string(cell.Prose))
			for _, o := range cell.Outputs {
				body.WriteString(string(o.HTML))
			}
		}
	}
	p.Frame = s.frame(c.Title, hasFormulas(body.String()), strings.Contains(body.String(), "modehop-chart"))
	if p.Frame.Origin.Stored {
		p.Frame.Seed = c.Notebook.Seed()
	}
	return render("page.html", p)
}

func (p *page) addCells() error {
	number := 0
	for _, source := range p.Notebook.Cells {
		text := strings.TrimRight(string(source.Source), " \t\r\n")
		var c cell
		switch {
		case text == "":
			continue
		case source.Type == "markdown":
			root, err := markdown(text)
			if err != nil {
				return err
			}
			p.listHeadings(root)
			if p.Chapter == p.site.Glossary() {
				anchorTerms(root)
			}
			c.Prose = p.finish(root, source.Attachments)
		case source.Type == "code":
			number++
			c = cell{Code: highlight(text, "go"), Number: number, Lines: strings.Count(text, "\n") + 1}
			for _, o := range source.Outputs {
				shown, err := p.output(o)
				if err != nil {
					return fmt.Errorf("code cell %d: %w", number, err)
				}
				if shown.HTML != "" {
					c.Outputs = append(c.Outputs, shown)
				}
			}
		default:
			c.Prose = preformatted(text)
		}
		p.add(c, source)
	}
	return nil
}

func (p *page) add(c cell, source notebook.Cell) {
	solution := source.HasTag(notebook.SolutionTag)
	if len(p.Passages) == 0 || p.Passages[len(p.Passages)-1].Solution != solution {
		p.Passages = append(p.Passages, passage{Solution: solution})
	}
	last := &p.Passages[len(p.Passages)-1]
	last.Cells = append(last.Cells, c)
	last.Failed = last.Failed || slices.ContainsFunc(c.Outputs, func(o output) bool { return o.Class == "stderr" })
}

func (p *page) finish(root *html.Node, attachments map[string]notebook.Bundle) template.HTML {
	p.embedPictures(root, attachments)
	p.site.relink(root, p.Chapter)
	return innerHTML(root)
}

// listHeadings gives headings the anchors that JupyterLab does, so that one
// link serves both.
func (p *page) listHeadings(root *html.Node) {
	for _, h := range find(root, atom.H1, atom.H2, atom.H3, atom.H4) {
		base := strings.ReplaceAll(textOf(h), " ", "-")
		anchor := base
		for i := 2; p.anchors[anchor]; i++ {
			anchor = fmt.Sprint(base, "-", i)
		}
		p.anchors[anchor] = true
		setAttribute(h, "id", anchor)
		if h.DataAtom == atom.H2 || h.DataAtom == atom.H3 {
			text := innerHTML(h)
			if len(find(h, atom.A, atom.Img)) > 0 {
				text = template.HTML(html.EscapeString(textOf(h)))
			}
			p.Contents = append(p.Contents, heading{anchor, text, h.DataAtom == atom.H3})
		}
	}
}

// output shows the richest form of o that a page can.
func (p *page) output(o notebook.Output) (output, error) {
	var root *html.Node
	var err error
	switch {
	case o.Data.Text("text/html") != "":
		root, err = parseHTML(o.Data.Text("text/html"))
	case picture(o.Data) != "":
		root = element(atom.Div)
		root.AppendChild(image(o))
	case o.Data.Text("text/markdown") != "":
		root, err = markdown(o.Data.Text("text/markdown"))
	case o.Data.Text("text/latex") != "":
		root, err = markdown(o.Data.Text("text/latex"))
	case o.Type == "error" || o.Stream == "stderr":
		return output{"stderr", preformatted(o.Plain())}, nil
	default:
		return output{"text", preformatted(o.Plain())}, nil
	}
	if err != nil {
		return output{}, err
	}
	return output{"rich", p.finish(root, nil)}, nil
}

// image shows a picture at the width that its sender asked for, since charts
// are drawn with twice the pixels.
func image(o notebook.Output) *html.Node {
	img := element(atom.Img)
	setAttribute(img, "src", picture(o.Data))
	setAttribute(img, "alt", o.Data.Text("text/plain"))
	var metadata struct {
		PNG struct{ Width float64 } `json:"image/png"`
	}
	if json.Unmarshal(o.Metadata, &metadata) == nil && metadata.PNG.Width > 0 {
		setAttribute(img, "width", fmt.Sprint(metadata.PNG.Width))
	}
	return img
}

// preformatted shows text as a terminal would: a carriage return starts its line again.
func preformatted(text string) template.HTML {
	if strings.TrimSpace(text) == "" {
		return ""
	}
	lines := strings.Split(strings.TrimRight(text, "\n"), "\n")
	for i, line := range lines {
		line = strings.TrimRight(line, "\r")
		lines[i] = line[strings.LastIndexByte(line, '\r')+1:]
	}
	return template.HTML("<pre>" + html.EscapeString(strings.Join(lines, "\n")) + "</pre>")
}
