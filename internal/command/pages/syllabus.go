package pages

import (
	"cmp"
	"fmt"
	"html/template"
	"path/filepath"
	"slices"
)

type syllabus struct {
	Entries  []syllabusEntry
	Time     string
	Glossary string // the address of its page, or ""
}

type syllabusEntry struct {
	*Chapter
	Time         string
	Needs, Terms []link
}

// A link with no Address is shown as text.
type link struct {
	Text    template.HTML
	Address string
}

func (c *Chapter) isLesson() bool { return len(c.Lesson.Goals) > 0 }

// inReadingOrder puts the notebooks that are not in the syllabus last.
func inReadingOrder(a, b *Chapter) int {
	switch {
	case a.isLesson() == b.isLesson():
		return cmp.Compare(a.Lesson.Order, b.Lesson.Order)
	case a.isLesson():
		return -1
	}
	return 1
}

// lessons returns the chapters of the syllabus. A lone lesson makes none, since
// it is most likely somebody's own analysis, begun from a copy of a notebook.
func (s *Site) lessons() []*Chapter {
	lessons := slices.DeleteFunc(slices.Clone(s.chapters), func(c *Chapter) bool { return !c.isLesson() })
	if len(lessons) < 2 {
		return nil
	}
	slices.SortStableFunc(lessons, inReadingOrder)
	return lessons
}

func (s *Site) syllabus() *syllabus {
	var all syllabus
	minutes := 0
	for _, c := range s.lessons() {
		entry := syllabusEntry{Chapter: c, Time: duration(c.Lesson.Minutes)}
		for _, name := range c.Lesson.Needs {
			entry.Needs = append(entry.Needs, s.linkToLesson(name))
		}
		for _, term := range c.Lesson.Terms {
			entry.Terms = append(entry.Terms, link{escaped(term), s.glossary.address(term)})
		}
		all.Entries, minutes = append(all.Entries, entry), minutes+c.Lesson.Minutes
	}
	if all.Entries == nil {
		return nil
	}
	all.Time = duration(minutes)
	if s.glossary != nil {
		all.Glossary = s.glossary.Link()
	}
	return &all
}

func (s *Site) linkToLesson(name string) link {
	for _, c := range s.chapters {
		if filepath.Base(c.Path) == name+".ipynb" {
			return link{c.Heading, c.Link()}
		}
	}
	return link{Text: escaped(name)}
}

func escaped(text string) template.HTML { return template.HTML(template.HTMLEscapeString(text)) }

func duration(minutes int) string {
	switch {
	case minutes <= 0:
		return ""
	case minutes < 120:
		return fmt.Sprintf("%d minutes", minutes)
	}
	return fmt.Sprintf("about %d hours", (minutes+30)/60)
}
