package depends

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// A project is files by path. The call under test is on the line of cell/main.go
// that has " r = nb.Keep" or "r := nb.Keep".
type project map[string]string

const preamble = `package main
import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"sort"
	"gonum.org/v1/gonum/floats"
	"modehop/mcmc"
	"modehop/nb"
	"modehop/plotting"
)
var _, _, _, _, _, _, _, _, _ = flag.Parse, fmt.Sprint, rand.Int, os.Exit, slices.Sort, sort.Ints, floats.Sum, mcmc.Sample, plotting.Line
`

// cell returns a workspace like GoNB's, with a small library beside the cell.
func cell(source string) project {
	return project{
		"cell/main.go":              preamble + source,
		"cell/go.mod":               "module cell\nreplace example.com/mine => ../mine\n",
		"cell/go.work":              "use .\nuse \"../a library\"\n",
		"a library/go.mod":          "module modehop\n",
		"a library/nb/nb.go":        "package nb\nimport _ \"modehop/plotting\"\n",
		"a library/plotting/p.go":   "package plotting\nconst width = 1\n",
		"a library/mcmc/m.go":       "package mcmc\nimport _ \"modehop/vector\"\n// Sample samples.\nconst rounds = 1\n",
		"a library/mcmc/m_test.go":  "package mcmc\nconst cases = 1\n",
		"a library/vector/v.go":     "package vector\n//go:embed tables \"a b.csv\"\nvar files embed.FS\n",
		"a library/vector/v.s":      "ADDQ $1, AX\n",
		"a library/vector/a b.csv":  "1\n",
		"a library/vector/tables/t": "1\n",
		"a library/vector/notes.md": "1\n",
		"mine/go.mod":               "module example.com/mine\n",
		"mine/go-model/m.go":        "package model\nconst Scale = 1\n",
	}
}

func (p project) write(t *testing.T) (main string, line int) {
	t.Helper()
	t.Setenv("GOWORK", "")
	dir := t.TempDir()
	for name, text := range p {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for i, text := range strings.Split(p["cell/main.go"], "\n") {
		if strings.Contains(text, " r = nb.Keep") || strings.Contains(text, "r := nb.Keep") {
			line = i + 1
		}
	}
	return filepath.Join(dir, "cell", "main.go"), line
}

func (p project) analyse(t *testing.T) (Result, error) {
	t.Helper()
	main, line := p.write(t)
	return Of(main, line, time.Now().Add(time.Second))
}

func (p project) digest(t *testing.T) string {
	t.Helper()
	result, err := p.analyse(t)
	if err != nil {
		t.Fatal(err)
	}
	return result.Digest
}

// keep declares the result under test, which returns the expression.
func keep(expression string) string {
	return "\nvar r = nb.Keep(func(ctx context.Context) (any, error) { return " + expression + ", nil })\n"
}
