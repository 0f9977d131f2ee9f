package depends

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
)

// edit marks a change in a test's source: «before|after».
var edit = regexp.MustCompile(`(?s)«(.*?)\|(.*?)»`)

func changesDigest(t *testing.T, source string) bool {
	t.Helper()
	if !strings.Contains(source, "func main()") {
		source += "\nfunc main() { r() }"
	}
	return cell(edit.ReplaceAllString(source, "$1")).digest(t) != cell(edit.ReplaceAllString(source, "$2")).digest(t)
}

func TestEditsThatRecompute(t *testing.T) {
	for name, source := range map[string]string{
		"own code":           keep("«1|2»"),
		"operator":           keep("1 «+|-» 2"),
		"slashes in text":    keep(`"a //«b|c»"`),
		"function, twice":    keep("f()") + "func f() int { return g() }\nfunc g() int { return «1|2» }",
		"named function":     "var r = nb.Keep(f)\nfunc f() { «a|b»() }",
		"argument":           "var r = nb.Keep(experiment(«1|2»))\nfunc experiment(n int) {}",
		"variable":           keep("x") + "var (\ny = «1|2»\nx = y\n)",
		"tuple":              keep("b") + "var a, b = f(«1|2»)",
		"place in iota":      keep("b") + "const (\na = iota\n«|extra\n»b\n)",
		"field type":         keep("T{}") + "type T struct{ u U }\ntype U «int|float64»",
		"called method":      keep("T{}.f()") + "type T struct{}\nfunc (T) f() int { return «1|2» }",
		"interface's method": keep("mcmc.Param{Prior: &T{}}") + "type T struct{}\nfunc (*T) LogProb() int { return «1|2» }",
		"generic method":     keep("T[int]{}") + "type T[K any] struct{}\nfunc (*T[K]) F() int { return «1|2» }",
		"promoted method":    keep("T{}.f()") + "type T struct{ U }\ntype U int\nfunc (U) f() int { return «1|2» }",
		"method on an alias": keep("T{}.f()") + "type T struct{}\ntype A = T\nfunc (A) f() int { return «1|2» }",
		"key of a map":       keep("M{k: 0}") + "type M map[int]int\nconst k = «1|2»",
		"key of an array":    keep("[][9]int{{k: 1}}") + "const k = «1|2»",
		"other kept result":  keep("a()") + "var a = nb.Keep(func() int { return «1|2» })",
		"init":               keep("x") + "var x int\nfunc init() { x = «1|2» }",
		"initialiser":        keep("x") + "var x int\nvar _ = set(«1|2»)\nfunc set(n int) int { x = n; return n }",
		"shadowed later":     keep("f()") + "var n = «1|2»\nfunc f() int { n := n; return n }",
		"local of main":      "func main() {\nn := «1|2»\nr := nb.Keep(func() int { return n })\n}",
		"local constant":     "func f() {\nconst n = «1|2»\nr := nb.Keep(func() int { return n })\n}",
	} {
		if !changesDigest(t, source) {
			t.Errorf("%s: a stale result would be served", name)
		}
	}
}

func TestEditsThatDoNot(t *testing.T) {
	for name, source := range map[string]string{
		"comment":           keep("f(«|/* one */»1)") + "«|// f is f.\n»func f(int) { g() «|// why\n»}",
		"layout":            keep("f(«1, 2|\n1,\n2,\n»)"),
		"order":             keep("a + b") + "«var a = 1\nvar b = 2|var (\nb = 2\na = 1\n)»",
		"main":              keep("1") + "func main() { nb.Show(plotting.«Line|Points»(r())) }",
		"unused function":   keep("1") + "func chart() { «a|b»() }",
		"neighbour":         keep("a") + "const (\na = 1\nb = «1|2»\n)",
		"other kept result": keep("1") + "var b = nb.Keep(func() int { return r() + «1|2» })",
		"uncalled method":   keep("T{}") + "type T struct{}\nfunc (T) draw() { «a|b»() }",
		"chart method":      keep("T{}") + "type T struct{}\nfunc (T) Chart() plotting.Chart { «a|b»() }",
		"field's namesake":  keep("[]*T{{n: 1}}[0].n") + "type T struct{ n int }\nvar n = «1|2»",
		"local's namesake":  keep("f(1)") + "func f(n int) int { return n }\nvar n = «1|2»",
		"other local":       "func main() {\nn := 1\nm := «1|2»\nr := nb.Keep(func() int { return n })\n}",
	} {
		if changesDigest(t, source) {
			t.Errorf("%s: the result would be computed again", name)
		}
	}
}

func TestLibraryEdits(t *testing.T) {
	source := `import "example.com/mine/go-model"` + keep("mcmc.Sample(nb.Seed(), model.Scale)")
	base := func() project {
		p := cell("")
		imports, rest, _ := strings.Cut(preamble, "var _")
		p["cell/main.go"] = imports + source + "var _" + rest
		return p
	}
	original := base().digest(t)
	for _, c := range []struct {
		file, old, new string
		recompute      bool
	}{
		{"a library/mcmc/m.go", "1", "2", true},
		{"a library/mcmc/new.go", "", "package mcmc\n", true},
		{"a library/vector/v.s", "1", "2", true},
		{"a library/vector/a b.csv", "1", "2", true},
		{"a library/vector/tables/t", "1", "2", true},
		{"mine/go-model/m.go", "1", "2", true},
		{"cell/main.go", "modehop/mcmc", "other/mcmc", true},
		{"a library/mcmc/m.go", "samples", "draws", false},
		{"a library/mcmc/m_test.go", "1", "2", false},
		{"a library/plotting/p.go", "1", "2", false},
		{"a library/vector/notes.md", "1", "2", false},
	} {
		p := base()
		p[c.file] = strings.Replace(p[c.file], c.old, c.new, 1)
		if got := p.digest(t) != original; got != c.recompute {
			t.Errorf("%s, %q to %q: recomputed is %v", c.file, c.old, c.new, got)
		}
	}
}

func TestSecondFileOfThePackage(t *testing.T) {
	p := cell(keep("n"))
	p["cell/more.go"] = "package main\nconst n = 1"
	before := p.digest(t)
	p["cell/more.go"] = "package main\nconst n = 2"
	if p.digest(t) == before {
		t.Error("a stale result would be served")
	}
}

func TestSurroundings(t *testing.T) {
	defer func(args []string) { os.Args = args }(os.Args)
	projects := []project{cell(keep("*n") + `var n = flag.Int("n", 1, "")`), cell(keep(`os.Getenv("DRAWS")`)), cell(keep("1"))}
	digests := func(value string) (all []string) {
		os.Args = []string{"cell", "-n", value}
		t.Setenv("DRAWS", value)
		for _, p := range projects {
			all = append(all, p.digest(t))
		}
		return all
	}
	if a, b := digests("1"), digests("2"); a[0] == b[0] || a[1] == b[1] || a[2] != b[2] {
		t.Errorf("only the first two should differ:\n%v\n%v", a, b)
	}
}

func TestFilesOpenedByName(t *testing.T) {
	result, err := cell(keep(`f(os.Open(path), "absent.csv")`) + `const path = "depends.go"`).analyse(t)
	if err != nil || !slices.Equal(result.Files, []string{"depends.go"}) || result.Name != "r" {
		t.Errorf("got %q for %q, %v", result.Files, result.Name, err)
	}
}

func TestSourceSavedAfterCompiling(t *testing.T) {
	main, line := cell(keep("1")).write(t)
	if _, err := Of(main, line, time.Now().Add(-time.Minute)); err == nil || !strings.Contains(err.Error(), "changed after") {
		t.Errorf("got %v", err)
	}
}
