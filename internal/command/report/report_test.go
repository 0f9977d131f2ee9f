package report

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"modehop/internal/command/notebook"
)

// write makes a notebook in a folder of its own, and returns its path.
func write(t *testing.T, name string, cells ...string) string {
	t.Helper()
	if testing.Short() {
		t.Skip("runs the kernel")
	}
	dir := filepath.Join(t.TempDir(), "my work")
	data, err := notebook.New(cells...).Encode()
	path := filepath.Join(dir, name)
	if err := errors.Join(err, os.Mkdir(dir, 0o777), os.WriteFile(path, data, 0o666)); err != nil {
		t.Fatal(err)
	}
	return path
}

func content(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestFailedCellIsNamedAndSparesTheRest(t *testing.T) {
	t.Setenv("MODEHOP_CACHE", t.TempDir())
	bad := write(t, "bad.ipynb", "const before = 1", "", "%%\nprintln(undeclared)", "%%\nprintln(\"not\", \"reached\")")
	good := write(t, "good.ipynb", `import "modehop/nb"
%%
data, _ := os.ReadFile("data.txt")
here, _ := filepath.Abs("data.txt")
fmt.Println(string(data), here)
nb.Check(nb.Claim{ID: "seed", What: "the seed", Reference: 7, Tolerance: 0.5, Measured: float64(nb.Seed())})`)
	if err := os.WriteFile(filepath.Join(filepath.Dir(good), "data.txt"), []byte("beside"), 0o666); err != nil {
		t.Fatal(err)
	}
	original, out := content(t, bad), t.TempDir()
	err := Write(t.Context(), []string{bad, good}, Options{Out: out, Seed: 7, Save: true, Log: io.Discard})
	if err == nil || !strings.Contains(err.Error(), "bad.ipynb: code cell 2 failed") ||
		!strings.Contains(err.Error(), "undefined: undeclared") || strings.Contains(err.Error(), "good.ipynb") {
		t.Fatalf("got %v", err)
	}
	if content(t, bad) != original {
		t.Error("a failed notebook was saved")
	}
	again := t.TempDir()
	if err := Write(t.Context(), []string{good}, Options{Out: again, NoRun: true, Log: io.Discard}); err != nil {
		t.Fatal(err)
	}
	for _, c := range [][3]string{
		{out, "good.html", "beside ./data.txt"},
		{out, "bad.html", "undefined: undeclared"},
		{out, "index.html", "stopped at code cell 2"},
		{out, "scorecard.json", `"measured": 7,`},
		{again, "good.html", "beside ./data.txt"},
		{again, "good.html", "seed 7"},
	} {
		if !strings.Contains(content(t, c[0], c[1]), c[2]) {
			t.Errorf("%s lacks %q", c[1], c[2])
		}
	}
	if strings.Contains(content(t, out, "bad.html"), "not reached") {
		t.Error("a cell ran after the failure")
	}
}

func TestSaveKeepsAnEditMadeDuringTheRun(t *testing.T) {
	path := write(t, "a.ipynb", `!sed s/"old"word/new/ a.ipynb > b && mv b a.ipynb # oldword`)
	err := Write(t.Context(), []string{path}, Options{Out: t.TempDir(), Save: true, Log: io.Discard})
	if err == nil || !strings.Contains(err.Error(), "changed while it ran") || !strings.Contains(content(t, path), "# new") {
		t.Errorf("got %v, and %s", err, content(t, path))
	}
}

func TestInterruptLeavesNothingRunning(t *testing.T) {
	path := write(t, "a.ipynb", `%%
for i := range 6000 {
	os.WriteFile("pulse", []byte(strconv.Itoa(i)), 0o666)
	time.Sleep(10 * time.Millisecond)
}`)
	pulse := func() []byte {
		time.Sleep(200 * time.Millisecond)
		data, _ := os.ReadFile(filepath.Join(filepath.Dir(path), "pulse"))
		return data
	}
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		for ctx.Err() == nil && pulse() == nil {
		}
		cancel()
	}()
	if err := Write(ctx, []string{path}, Options{Out: t.TempDir(), Log: io.Discard}); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	if before, after := pulse(), pulse(); !bytes.Equal(before, after) {
		t.Error("the cell is still running")
	}
}
