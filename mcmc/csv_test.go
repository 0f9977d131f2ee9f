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

	"modehop/internal/harness/stattest"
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
	t.Run("0.23", func(t *testing.T) { testArviZRecipe(t, stattest.PythonWithArviZ(t), "0.23.") })
	t.Run("1.3", func(t *testing.T) {
		python := os.Getenv("MODEHOP_TEST_PYTHON_ARVIZ1")
		if _, err := os.Stat(python); err != nil { // under CI, make counts a skip as a failure
			t.Skip("MODEHOP_TEST_PYTHON_ARVIZ1 does not name a Python with tools/arviz1.txt installed; `make test` sets it, given Python 3.12 or micromamba")
		}
		testArviZRecipe(t, python, "1.3.")
	})
}

func testArviZRecipe(t *testing.T, python, version string) {
	manual, err := os.ReadFile("../docs/runs.md")
	if err != nil {
		t.Fatal(err)
	}
	recipe := string(regexp.MustCompile("(?s)```python\n(.*?)```").FindSubmatch(manual)[1])
	run := mustSample(t, easy.Problem, brief)
	cmd := exec.CommandContext(t.Context(), python, "-c", recipe+`print(az.__version__, repr(float(az.ess(data)["x0"])))`)
	cmd.Dir = t.TempDir()
	var text bytes.Buffer
	if err := run.WriteCSV(&text); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(cmd.Dir, "draws.csv"), text.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	var complaint bytes.Buffer
	cmd.Stderr = &complaint
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v\n%s", err, &complaint)
	}
	words := strings.Fields(string(output))
	if got := words[len(words)-2]; !strings.HasPrefix(got, version) {
		t.Errorf("this is ArviZ %s", got)
	}
	theirs, _ := strconv.ParseFloat(words[len(words)-1], 64)
	if ours := run.Summary()[0].BulkESS; !(math.Abs(theirs/ours-1) < 1e-8) {
		t.Errorf("our ESS is %v, and ArviZ says\n%s", ours, output)
	}
}
