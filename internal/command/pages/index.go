package pages

import (
	"html/template"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// A card presents a chapter on the front page.
type card struct {
	*Chapter
	Picture template.URL
	Claims  []Claim
}

type tally struct {
	Verdict, Meaning string
	Count            int
}

var verdicts = []tally{
	{Verdict: "reproduced", Meaning: "within its rounding and Monte Carlo error"},
	{Verdict: "approximate", Meaning: "the paper gives a limit or a scaling"},
	{Verdict: "corrected", Meaning: "a misprint or an error, explained in the notebook"},
	{Verdict: "not reproduced", Meaning: "no reading that we tried gives the paper's figure"},
	{Verdict: "new", Meaning: "the paper gives no figure"},
	{Verdict: "failed", Meaning: "this run missed the reference value"},
}

// Index returns the front page: the chapters, the syllabus and the scorecard.
func (s *Site) Index() ([]byte, error) {
	var cards []card
	var lines string
	tallies := slices.Clone(verdicts)
	for _, c := range s.chapters {
		claims, err := c.claims()
		if err != nil {
			return nil, err
		}
		for _, claim := range claims {
			if i := slices.IndexFunc(tallies, func(t tally) bool { return t.Verdict == claim.Verdict }); i >= 0 {
				tallies[i].Count++
			}
		}
		cards = append(cards, card{c, c.firstPicture(), claims})
		lines += string(c.Heading + c.Line)
	}
	title := "Report"
	if s.options.Course {
		title = "Sampling distributions with many modes"
	}
	return render("index.html", map[string]any{
		"Frame":    s.frame(title, hasFormulas(lines), false),
		"Course":   s.options.Course,
		"Cards":    cards,
		"Syllabus": s.syllabus(),
		"Tallies":  slices.DeleteFunc(tallies, func(t tally) bool { return t.Count == 0 }),
	})
}

// summarise takes the title and the first sentence from the first Markdown cell.
func (c *Chapter) summarise() error {
	c.Title, c.Heading = c.Name, template.HTML(html.EscapeString(c.Name))
	for _, cell := range c.Notebook.Cells {
		if cell.Type != "markdown" {
			continue
		}
		root, err := markdown(string(cell.Source))
		if err != nil {
			return err
		}
		if titles := find(root, atom.H1); len(titles) > 0 && textOf(titles[0]) != "" {
			c.Title, c.Heading = textOf(titles[0]), innerHTML(unlinked(titles[0]))
		}
		if paragraphs := find(root, atom.P); len(paragraphs) > 0 {
			c.Line = firstSentence(unlinked(paragraphs[0]))
		}
		break
	}
	return nil
}

// sentenceEnd matches a word with a stop that is followed by no lower-case word or number.
var sentenceEnd = regexp.MustCompile(`(\S*)[.?!]["”’)]?(\s+(?:[^\s\p{Ll}\d(]|$))`)

var abbreviations = []string{"Fig", "Figs", "al", "e.g", "i.e", "cf", "vs", "Dr", "St"}

// unlinked takes the links and pictures out of n, so that it can go inside a link.
func unlinked(n *html.Node) *html.Node {
	for _, a := range find(n, atom.A) {
		a.DataAtom, a.Data, a.Attr = atom.Span, "span", nil
	}
	for _, img := range find(n, atom.Img) {
		img.Parent.RemoveChild(img)
	}
	return n
}

func firstSentence(paragraph *html.Node) template.HTML {
	for n := range paragraph.ChildNodes() {
		if n.Type != html.TextNode {
			continue
		}
		for _, at := range sentenceEnd.FindAllStringSubmatchIndex(n.Data, -1) {
			if !slices.Contains(abbreviations, strings.TrimLeft(n.Data[at[2]:at[3]], "(")) {
				n.Data = n.Data[:at[4]]
				for n.NextSibling != nil {
					paragraph.RemoveChild(n.NextSibling)
				}
				return innerHTML(paragraph)
			}
		}
	}
	return innerHTML(paragraph)
}

func (c *Chapter) firstPicture() template.URL {
	for _, cell := range c.Notebook.Cells {
		for _, o := range cell.Outputs {
			if data := picture(o.Data); data != "" {
				return template.URL(data)
			}
			root, _ := parseHTML(o.Data.Text("text/html")) // making the page reports any error
			for _, img := range find(root, atom.Img) {
				if src := attribute(img, "src"); strings.HasPrefix(src, "data:image/") {
					return template.URL(src)
				}
			}
		}
	}
	return ""
}
