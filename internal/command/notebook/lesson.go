package notebook

import (
	"encoding/json"
	"fmt"
	"slices"
)

// The tags of an exercise's cell, and of the cells that answer it.
const (
	ExerciseTag = "exercise"
	SolutionTag = "solution"
)

// HasTag reports whether the cell has one of Jupyter's cell tags.
func (c Cell) HasTag(tag string) bool {
	var metadata struct{ Tags []string }
	return json.Unmarshal(c.Metadata, &metadata) == nil && slices.Contains(metadata.Tags, tag)
}

// DropSolutions replaces each run of solution cells by an empty code cell to work in.
func (n *Notebook) DropSolutions() {
	kept := []Cell{}
	for i, cell := range n.Cells {
		switch {
		case !cell.HasTag(SolutionTag):
			kept = append(kept, cell)
		case i == 0 || !n.Cells[i-1].HasTag(SolutionTag):
			kept = append(kept, Cell{Type: "code", ID: cell.ID, Count: []byte("null"), Metadata: []byte("{}"), Outputs: []Output{}})
		}
	}
	n.Cells = kept
}

// A Lesson is a notebook's entry in the syllabus, from the key "course" of its metadata.
type Lesson struct {
	Order   float64  // its place in the order of reading
	Minutes int      // a student's time, without the exercises
	Needs   []string // the notebooks to read first, by file name without ".ipynb"
	Goals   []string // what a student can do afterwards
	Terms   []string // the entries of the glossary that it teaches
}

// Lesson returns the notebook's entry in the syllabus, which is zero if it has none.
func (n *Notebook) Lesson() (Lesson, error) {
	var lesson Lesson
	entry, _ := n.Metadata["course"].(map[string]any) // anything else under this key is another tool's
	data, err := json.Marshal(entry)
	if err == nil {
		err = json.Unmarshal(data, &lesson)
	}
	if err != nil {
		return Lesson{}, fmt.Errorf(`the metadata "course" needs numbers for order and minutes, and lists of text for needs, goals and terms: %w`, err)
	}
	return lesson, nil
}
