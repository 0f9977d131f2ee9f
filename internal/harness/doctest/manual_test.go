package doctest

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func root(t *testing.T) string {
	dir, err := filepath.Abs("../../..")
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

// importable maps package names to paths. Later patterns win a shared name.
func importable(t *testing.T) map[string]string {
	packages := map[string]string{}
	for _, pattern := range []string{"gonum.org/v1/plot/...", "gonum.org/v1/gonum/...", "std", "modehop/..."} {
		list, err := exec.Command("go", "list", "-e", "-find", "-tags=mpi", pattern).Output()
		if err != nil {
			t.Fatal(pattern, err)
		}
		for _, path := range strings.Fields(string(list)) {
			if !strings.Contains(path, "internal") && !strings.HasPrefix(path, "vendor/") {
				packages[packageName(path)] = path // math/rand/v2 sorts after the other rands
			}
		}
	}
	return packages
}

// compile builds all the snippets at once, and returns the compiler's complaints.
func compile(t *testing.T, snippets []snippet) string {
	dir, packages := t.TempDir(), importable(t)
	for i, s := range snippets {
		source, err := s.source(packages)
		if err != nil {
			t.Error(err)
			continue
		}
		folder := filepath.Join(dir, fmt.Sprint("snippet", i))
		if err := errors.Join(os.Mkdir(folder, 0o777), os.WriteFile(filepath.Join(folder, "s.go"), []byte(source), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	build := []string{"build", "./..."}
	if _, err := exec.LookPath("mpicc"); err == nil {
		build = []string{"build", "-tags=mpi", "./..."}
	}
	for _, args := range [][]string{{"mod", "init", "manual"}, {"work", "init", ".", root(t)}, build} {
		cmd := exec.Command("go", args...)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOWORK="+filepath.Join(dir, "go.work"))
		if complaints, err := cmd.CombinedOutput(); err != nil {
			return fmt.Sprintf("%s%v", complaints, err)
		}
	}
	return ""
}

func TestEverySnippetCompiles(t *testing.T) {
	var snippets []snippet
	for _, pattern := range []string{"../../../*.md", "../../../docs/*.md"} {
		files, _ := filepath.Glob(pattern) // the pattern is valid
		for _, file := range files {
			text, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			snippets = append(snippets, snippetsIn(filepath.Join(root(t), strings.TrimPrefix(file, "../../../")), string(text))...)
		}
	}
	if len(snippets) == 0 {
		t.Fatal("found no snippets")
	}
	if complaints := compile(t, snippets); complaints != "" {
		t.Error(complaints)
	}
}

func TestOnlyAWrongSnippetIsReported(t *testing.T) {
	manual := strings.ReplaceAll(`Prose.
~~~go
package main

func main() {}
~~~
~~~go
func f(context.Context) error { return nil }
%%
x := rand.N(3)
if err := f(ctx); err != nil {
	return err
}
~~~
~~~go
y := mcmc.NoSuchThing
~~~
`, "~~~", "```")
	complaints := compile(t, snippetsIn("/manual.md", manual))
	if !strings.Contains(complaints, "manual.md:16: undefined: mcmc.NoSuchThing") || strings.Count(complaints, "# manual/") != 1 {
		t.Error(complaints)
	}
}
