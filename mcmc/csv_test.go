package mcmc_test

import (
	"bytes"
	"encoding/csv"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"modehop/internal/stattest"
	"modehop/mcmc"
)

func TestCSVKeepsNamesAsTextAndEveryDigit(t *testing.T) {
	problem := mcmc.Problem{Params: box(3, -5, 5), LogLikelihood: easy.LogLikelihood}
	for i, name := range []string{"energy", "=1+1", "a \"b\",\nc"} {
		problem.Params[i].Name = name
	}
	run := mustSample(t, problem, brief)
	var text bytes.Buffer
	if err := run.WriteCSV(&text); err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(&text).ReadAll()
	if want := []string{"chain", "draw", "energy", "'=1+1", "a \"b\",\nc", "energy_"}; err != nil || !slices.Equal(rows[0], want) {
		t.Fatalf("the header is %q (%v), want %q", rows[0], err, want)
	}
	for i, want := range run.Draws("=1+1") {
		if got, _ := strconv.ParseFloat(rows[1+i][3], 64); got != want {
			t.Fatalf("draw %d is %v, want %v", i, got, want)
		}
	}
}

func TestArviZReadsTheCSVByTheManualsRecipe(t *testing.T) {
	skipIfShort(t)
	python := stattest.PythonWithArviZ(t)
	manual, err := os.ReadFile("../docs/runs.md")
	if err != nil {
		t.Fatal(err)
	}
	recipe := string(regexp.MustCompile("(?s)```python\n(.*?)```").FindSubmatch(manual)[1])
	run := mustSample(t, easy.Problem, brief)
	cmd := exec.CommandContext(t.Context(), python, "-c", recipe+`print(repr(float(az.ess(data)["x0"])))`)
	cmd.Dir = t.TempDir()
	var text bytes.Buffer
	if err := run.WriteCSV(&text); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(cmd.Dir, "draws.csv"), text.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	output, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	words := strings.Fields(string(output))
	theirs, _ := strconv.ParseFloat(words[len(words)-1], 64)
	if ours := run.Summary()[0].BulkESS; !(math.Abs(theirs/ours-1) < 1e-8) {
		t.Errorf("our ESS is %v, and ArviZ says\n%s", ours, output)
	}
}
