// Package kernel runs notebooks through the GoNB kernel, as JupyterLab does.
package kernel

import (
	"bytes"
	"context"
	_ "embed"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"modehop/internal/command/notebook"
	"modehop/internal/command/setup"
)

//go:embed execute.py
var script string

// Options says how to run a notebook.
type Options struct {
	// Dir is the cells' working folder. Default: the current one.
	Dir string
	// Env holds NAME=value settings to add to the cells' environment.
	Env []string
	// InterruptAt, if set, presses Jupyter's stop button when a cell prints it.
	InterruptAt string
}

// A CellError reports the cell at which a notebook stopped.
type CellError struct {
	// Number counts code cells from 1, as Jupyter's prompts and the pages do.
	Number int
	Cell   notebook.Cell
}

func (e *CellError) Error() string {
	return fmt.Sprintf("code cell %d failed\n%s\n%s", e.Number,
		excerpt(string(e.Cell.Source), "  | ", 2), excerpt(e.Cell.Plain(), "  ", 15))
}

// excerpt indents text, and keeps only n lines at each end of it.
func excerpt(text, indent string, n int) string {
	lines := strings.Split(strings.TrimSpace(text), "\n")
	if len(lines) > 2*n+1 {
		lines = append(append(lines[:n:n], "…"), lines[len(lines)-n:]...)
	}
	return indent + strings.Join(lines, "\n"+indent)
}

// Run runs n's cells in a new kernel and replaces their outputs. It stops at
// the first cell that fails, with a *CellError, unless that cell has the tag
// "raises-exception". After any other error n has no outputs.
func Run(ctx context.Context, tools *setup.Tools, n *notebook.Notebook, options Options) error {
	for i := range n.Cells {
		if cell := &n.Cells[i]; cell.Type == "code" {
			cell.Outputs, cell.Count = []notebook.Output{}, []byte("null")
		}
	}
	input, err := n.Encode()
	if err != nil {
		return err
	}
	// The kernel builds in here too, so nothing is left behind if it is killed.
	scratch, err := os.MkdirTemp("", "modehop-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)

	var log strings.Builder
	cmd := tools.Jupyter(ctx, script, scratch, options.InterruptAt)
	cmd.Dir, cmd.Stdin, cmd.Stderr = options.Dir, bytes.NewReader(input), &log
	cmd.Env = append(append(cmd.Env, "TMPDIR="+scratch), options.Env...)
	output, err := cmd.Output()
	if ctx.Err() != nil {
		return ctx.Err()
	} else if err != nil {
		return fmt.Errorf("the kernel could not run the notebook: %w\n%s", err, excerpt(log.String(), "  ", 15))
	}
	result, err := notebook.Decode(output)
	if err != nil {
		return err
	}
	for i, cell := range result.Cells {
		n.Cells[i].Outputs, n.Cells[i].Count = cell.Outputs, cell.Count
	}
	n.Tidy(pathScrubber(scratch, options.Dir, tools.Library.Dir))

	failure, failed := result.Metadata["failure"].(map[string]any)
	if !failed {
		return nil
	}
	index, _ := failure["cell"].(float64)
	cell := &n.Cells[int(index)]
	if failure["died"] == true {
		cell.Outputs = append(cell.Outputs, notebook.Output{Type: "stream", Stream: "stderr", Text: "The kernel died.\n"})
	}
	number := 0
	for _, c := range n.Cells[:int(index)+1] {
		if c.Type == "code" && strings.TrimSpace(string(c.Source)) != "" {
			number++
		}
	}
	return &CellError{Number: number, Cell: *cell}
}

// pathScrubber returns a function that takes this machine's folders out of
// the paths in a text.
func pathScrubber(scratch, workDir, libraryDir string) func(string) string {
	build := regexp.MustCompile(regexp.QuoteMeta(scratch) + `/(gonb_[0-9a-f]+/)?`)
	workDir, _ = filepath.Abs(workDir) // on failure it is "", and skipped
	home, _ := os.UserHomeDir()
	type folder struct {
		path *regexp.Regexp
		name string
	}
	var folders []folder
	for _, f := range [][2]string{{workDir, "."}, {libraryDir, "modehop"}, {home, "~"}} {
		// Only at the start of a word: a short path can also turn up inside base64.
		if len(f[0]) > 1 {
			folders = append(folders, folder{regexp.MustCompile(`(^|[^\w+/.~-])` + regexp.QuoteMeta(f[0]) + `([^\w.-]|$)`), f[1]})
		}
	}
	return func(text string) string {
		text = build.ReplaceAllString(text, "")
		for _, f := range folders {
			text = f.path.ReplaceAllString(text, "${1}"+f.name+"${2}")
		}
		return text
	}
}

// Trust marks the notebooks at paths, as they are now, as safe for this
// installation's JupyterLab to show with their styles and scripts.
func Trust(ctx context.Context, tools *setup.Tools, paths ...string) error {
	if len(paths) == 0 {
		return nil
	}
	const sign = "from nbformat.sign import TrustNotebookApp as app; app.launch_instance()"
	if out, err := tools.Python(ctx, append([]string{"-c", sign, "--"}, paths...)...).CombinedOutput(); err != nil {
		return fmt.Errorf("signing notebooks: %w\n%s", err, excerpt(string(out), "  ", 5))
	}
	return nil
}
