// Package pages turns notebooks into web pages that need no other file and
// make no request.
package pages

import (
	"bytes"
	"embed"
	"fmt"
	"html/template"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"modehop/internal/command/notebook"
)

//go:embed assets
var assets embed.FS

var templates = template.Must(template.ParseFS(assets, "assets/*.html"))

// A Chapter is one notebook of a site.
type Chapter struct {
	Path     string // absolute; links and pictures are relative to it
	Notebook *notebook.Notebook
	Failure  string // a sentence, if the run did not finish

	// NewSite sets the rest.
	Name    string        // of the page's file, without ".html"
	Title   string        // as plain text
	Heading template.HTML // the title with its formulas
	Line    template.HTML // the first sentence
	Lesson  notebook.Lesson
}

// Link returns the address of the chapter's page.
func (c *Chapter) Link() string { return "./" + url.PathEscape(c.Name) + ".html" }

// Number returns the digits that start a name such as 12-galaxies, or "".
func (c *Chapter) Number() string {
	if number, _, _ := strings.Cut(c.Name, "-"); len(number) <= 2 && strings.Trim(number, "0123456789") == "" {
		return number
	}
	return ""
}

// Origin says where a site's numbers came from.
type Origin struct {
	Stored                 bool // the notebooks were not run, so each has its own seed
	Seed                   uint64
	Library, Go, Processor string
}

// Options describes a site.
type Options struct {
	Course  bool   // the site is the whole course, not a selection
	ECharts string // the path of echarts.min.js
	KaTeX   string // the folder of katex.min.js, katex.min.css and fonts/
	Origin  Origin
	// Glossary is the path of a Markdown file, which becomes a page if the site has a syllabus.
	Glossary string
}

// A Site is a set of pages that link to one another. Pages of different
// chapters may be made at the same time.
type Site struct {
	options  Options
	chapters []*Chapter
	bundled  bundled
	glossary *glossary // or nil
}

// NewSite names the chapters' pages, and puts the course in its order of reading.
func NewSite(chapters []*Chapter, options Options) (*Site, error) {
	bundled, err := bundle(options)
	if err != nil {
		return nil, err
	}
	s := &Site{options: options, chapters: slices.Clone(chapters), bundled: bundled}
	// Compared in lower case, as some file systems do.
	taken := map[string]bool{"index": true}
	for _, c := range chapters {
		c.takeName(taken)
		if err := c.summarise(); err != nil {
			return nil, err
		}
		if c.Lesson, err = c.Notebook.Lesson(); err != nil {
			return nil, fmt.Errorf("%s: %w", c.Path, err)
		}
	}
	if options.Course {
		slices.SortStableFunc(s.chapters, inReadingOrder)
	}
	if len(s.lessons()) > 0 && options.Glossary != "" {
		if s.glossary, err = readGlossary(options.Glossary); err != nil {
			return nil, err
		}
		s.glossary.takeName(taken)
	}
	return s, nil
}

// takeName names the chapter's page after its file, with a number if that name is taken.
func (c *Chapter) takeName(taken map[string]bool) {
	base := strings.TrimSuffix(filepath.Base(c.Path), filepath.Ext(c.Path))
	c.Name = base
	for i := 2; taken[strings.ToLower(c.Name)]; i++ {
		c.Name = fmt.Sprint(base, "-", i)
	}
	taken[strings.ToLower(c.Name)] = true
}

// frame is what every page has around its content.
type frame struct {
	Title   string
	Style   template.CSS
	Scripts []template.JS
	Origin  Origin
	Seed    string
}

// frame gives a page only the large scripts that it uses.
func (s *Site) frame(title string, formulas, charts bool) frame {
	f := frame{Title: title, Style: s.bundled.style, Origin: s.options.Origin}
	if !f.Origin.Stored {
		f.Seed = fmt.Sprint(f.Origin.Seed)
	}
	if formulas {
		f.Style = s.bundled.katexStyle + f.Style
		f.Scripts = append(f.Scripts, s.bundled.katex)
	}
	if charts {
		f.Scripts = append(f.Scripts, s.bundled.echarts)
	}
	f.Scripts = append(f.Scripts, s.bundled.script)
	return f
}

func render(name string, data any) ([]byte, error) {
	var b bytes.Buffer
	err := templates.ExecuteTemplate(&b, name, data)
	return b.Bytes(), err
}
