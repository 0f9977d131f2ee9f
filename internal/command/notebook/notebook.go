// Package notebook reads and writes Jupyter notebooks, in format 4.
package notebook

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"strings"
)

// A Notebook is the content of an .ipynb file. Here and below, fields are in
// the order that Jupyter writes them, so that a save changes few lines.
type Notebook struct {
	Cells    []Cell         `json:"cells"`
	Metadata map[string]any `json:"metadata"`
	Format   int            `json:"nbformat"`
	Minor    int            `json:"nbformat_minor"`
}

// A Cell holds code, Markdown or raw text.
type Cell struct {
	Attachments map[string]Bundle `json:"attachments,omitzero"`
	Type        string            `json:"cell_type"`
	Count       json.RawMessage   `json:"execution_count,omitzero"` // a number or null
	ID          string            `json:"id,omitzero"`
	Metadata    json.RawMessage   `json:"metadata"`
	Outputs     []Output          `json:"outputs,omitzero"`
	Source      Text              `json:"source"`
}

// An Output is a stream of text, something displayed, or an error.
type Output struct {
	Data       Bundle          `json:"data,omitzero"`
	ErrorName  *string         `json:"ename,omitzero"`
	ErrorValue *string         `json:"evalue,omitzero"`
	Count      json.RawMessage `json:"execution_count,omitzero"`
	Metadata   json.RawMessage `json:"metadata,omitzero"`
	Stream     string          `json:"name,omitzero"` // "stdout" or "stderr"
	Type       string          `json:"output_type"`
	Text       Text            `json:"text,omitzero"`
	Traceback  []string        `json:"traceback,omitzero"`
}

// A Bundle holds the forms of one displayed thing, by MIME type.
type Bundle map[string]json.RawMessage

// Text returns the form of the given type, or "" if it is absent or not text.
func (b Bundle) Text(mime string) string {
	var t Text
	if json.Unmarshal(b[mime], &t) != nil {
		return ""
	}
	return string(t)
}

// Text is a string, which a file may hold whole or as a list of lines.
type Text string

// UnmarshalJSON accepts either form.
func (t *Text) UnmarshalJSON(data []byte) error {
	if !bytes.HasPrefix(data, []byte("[")) {
		return json.Unmarshal(data, (*string)(t))
	}
	var lines []string
	err := json.Unmarshal(data, &lines)
	*t = Text(strings.Join(lines, ""))
	return err
}

// MarshalJSON writes a list of lines.
func (t Text) MarshalJSON() ([]byte, error) {
	lines := []string{}
	for line := range strings.Lines(string(t)) {
		lines = append(lines, line)
	}
	return encode(lines)
}

// New returns a Go notebook of the given code cells.
func New(code ...string) *Notebook {
	n := &Notebook{Format: 4, Minor: 5, Cells: []Cell{}, Metadata: map[string]any{
		"kernelspec": map[string]any{"name": "gonb", "display_name": "Go (gonb)", "language": "go"},
	}}
	for i, source := range code {
		n.Cells = append(n.Cells, Cell{
			Type: "code", ID: fmt.Sprint("cell-", i), Source: Text(source),
			Count: []byte("null"), Metadata: []byte("{}"), Outputs: []Output{},
		})
	}
	return n
}

// Read reads the Go notebook at path.
func Read(path string) (*Notebook, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	n, err := Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return n, nil
}

// Decode reads a Go notebook from the content of its file.
func Decode(data []byte) (*Notebook, error) {
	var n Notebook
	if err := json.Unmarshal(bytes.TrimPrefix(data, []byte("\ufeff")), &n); err != nil {
		return nil, fmt.Errorf("not a Jupyter notebook: %w", err)
	}
	if n.Format != 4 {
		return nil, fmt.Errorf("notebook format %d is not supported: save it from JupyterLab, which writes format 4", n.Format)
	}
	kernel, _ := n.Metadata["kernelspec"].(map[string]any)
	if language, _ := kernel["language"].(string); language != "" && !strings.EqualFold(language, "go") {
		return nil, fmt.Errorf("the notebook is written in %q: modehop runs Go notebooks", language)
	}
	if n.Metadata == nil {
		n.Metadata = map[string]any{}
	}
	if n.Cells == nil {
		n.Cells = []Cell{}
	}
	for i := range n.Cells {
		if n.Cells[i].Metadata == nil {
			n.Cells[i].Metadata = []byte("{}")
		}
	}
	return &n, nil
}

// Encode returns the content of the notebook's file.
func (n *Notebook) Encode() ([]byte, error) { return encode(n) }

func encode(v any) ([]byte, error) {
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	err := encoder.Encode(v)
	return b.Bytes(), err
}

// Plain returns the cell's outputs as plain text.
func (c Cell) Plain() string {
	var b strings.Builder
	for _, o := range c.Outputs {
		if text := o.Plain(); text != "" {
			b.WriteString(strings.TrimSuffix(text, "\n") + "\n")
		}
	}
	return b.String()
}

// Plain returns the output as text, without terminal colours.
func (o Output) Plain() string {
	text := string(o.Text) + o.Data.Text("text/plain") + strings.Join(o.Traceback, "\n")
	if text == "" && o.ErrorValue != nil {
		text = *o.ErrorValue
	}
	return terminalEscape.ReplaceAllString(text, "")
}

// SetSeed records the seed that the outputs were computed with. It is stored
// as text, because Jupyter's numbers hold only 53 bits.
func (n *Notebook) SetSeed(seed uint64) {
	n.Metadata["modehop"] = map[string]any{"seed": fmt.Sprint(seed)}
}

// Seed returns what SetSeed recorded, or "".
func (n *Notebook) Seed() string {
	recorded, _ := n.Metadata["modehop"].(map[string]any)
	seed, _ := recorded["seed"].(string)
	return seed
}
