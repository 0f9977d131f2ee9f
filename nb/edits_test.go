package nb_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// An edit is a kept expression and its declarations, in which «before|after»
// marks what changes and # makes a name unique.
type edit struct{ name, expression, declarations string }

var editsThatRecompute = []edit{
	{"own code", "«1|2»", ""},
	{"slashes in text", `float64("a //«b|c»"[4])`, ""},
	{"function, twice", "f#()", "func f#() float64 { return g#() }\nfunc g#() float64 { return «1|2» }"},
	{"variable", "x#", "var x# = y#\nvar y# = «1.0|2.0»"},
	{"place in iota", "b#", "const (\na# = iota\n«|extra#\n»b#\n)"},
	{"type", "float64(T#(3) / 2)", "type T# «int|float64»"},
	{"method of a value", "v#.f()", "type T# struct{}\nvar v# T#\nfunc (T#) f() float64 { return «1|2» }"},
	{"method in an interface", "float64(len(fmt.Sprint(v#)))", "type T# struct{}\nvar v# any = T#{}\nfunc (T#) String() string { return \"«a|bc»\" }"},
	{"method of an empty map", "v#[0].f()", "type T# struct{}\nvar v# map[int]T#\nfunc (T#) f() float64 { return «1|2» }"},
	{"method value", "v#()", "type T# struct{}\nvar v# = T#{}.f#\nfunc (T#) f#() float64 { return «1|2» }"},
	{"promoted method", "T#{}.f()", "type T# struct{ U# }\ntype U# int\nfunc (U#) f() float64 { return «1|2» }"},
	{"method on an alias", "T#{}.f()", "type T# struct{}\ntype A# = T#\nfunc (A#) f() float64 { return «1|2» }"},
	{"method of a type argument", "v#()", "type T# int\nfunc (T#) f() float64 { return «1|2» }\nvar v# = bind#(T#(0))\n" +
		"func bind#[T interface{ f() float64 }](x T) func() float64 {\nreturn func() float64 { return x.f() }\n}"},
	{"function in a variable", "v#()", "var v# = f#\nfunc f#() float64 { return «1|2» }"},
	{"library function in a variable", "v#(2.5)", "var v# = math.«Floor|Ceil»"},
	{"one of two on a line", "v#()", "var v# = []func() float64{func() float64 { return 1 }, func() float64 { return 2 }}[«0|1»]"},
	{"captured argument", "v#()", "var v# = f#(«1|2»)\nfunc f#(n float64) func() float64 {\nreturn func() float64 { return n }\n}"},
	{"captured in a package", "v#()", "var v# = mine.Scaler(«1|2»)"},
	{"local constant", "v#()", "var v# = f#()\nfunc f#() func() float64 {\nconst n = «1|2»\nreturn func() float64 { return n }\n}"},
	{"other kept result", "a#()", "var a# = nb.Keep(func(ctx) (float64, error) { return «1|2», nil })"},
	{"spare capacity", "x#[:2][1]", "var x# = []float64{0, «1|2»}[:1]"},
	{"init", "x#", "var x# float64\nfunc init() { x# = «1|2» }"},
	{"used while initialising", "x#", "var x# = «1.0|2.0»\nvar _ = r#()"},
}

var editsThatDoNot = []edit{
	{"comment", "f#(«|/* one */»1)", "«|// f is f.\n»func f#(float64) float64 { return 1 «|// why\n»}"},
	{"layout", "max(«1, 2|\n1,\n2,\n»)", ""},
	{"order", "a# + b#", "«var a# = 1.0\nvar b# = 2.0|var (\nb# = 2.0\na# = 1.0\n)»"},
	{"same value, another way", "x#", "var x# = «4.0|math.Sqrt(16)»"},
	{"neighbour", "a#", "const (\na# = 1\nb# = «1|2»\n)"},
	{"unrelated init", "1", "var x# int\nfunc init() { x# = «1|2» }"},
	{"earlier literal", "v#()", "«|var u# = func() {}\n»var v# = func() float64 { return 1 }"},
	{"uncalled method", "float64(T#(1))", "type T# int\nfunc (T#) draw() int { return «1|2» }"},
	{"field's namesake", "[]*T#{{n#: 1}}[0].n#", "type T# struct{ n# float64 }\nvar n# = «1|2»"},
	{"flag with the same value", "*n#", `var n# = flag.Float64("n#", 1, "")`},
	{"library closure", "float64(len(fmt.Sprintf(\"%T\", k#)))", "«|var u# = func() {}\n»var k# = mcmc.Repeat[[]float64](3, mcmc.RandomWalk{})"},
	{"stopwatch", "f#()", "func f#() float64 {\nstart := time.Now()\nreturn min(0, time.Since(start).Seconds())\n}"},
	{"file that it writes", "f#()", "func f#() float64 {\n_ = os.WriteFile(\"out#\", []byte{1}, 0o600)\nreturn size(\"out#\")\n}"},
}

var editMark = regexp.MustCompile(`(?s)«(.*?)\|(.*?)»`)

func TestEditsRecomputeOnlyWhatTheyAffect(t *testing.T) {
	s := newSession(t)
	edits := slices.Concat(editsThatRecompute, editsThatDoNot)
	var declarations, statements string
	for i, e := range edits {
		name := fmt.Sprint("r", i)
		declarations += strings.ReplaceAll(keepAs(name, e.expression)+e.declarations, "#", fmt.Sprint(i))
		statements += compare(name)
	}
	s.build(editMark.ReplaceAllString(declarations, "$1")+"\nvar other = flag.Int(\"other\", 0, \"\")", statements)
	s.run(".")
	s.imports = `_ "modehop/datasets/xlsx"`
	s.build(editMark.ReplaceAllString(declarations, "$2")+"\nvar other = flag.Int(\"other\", 0, \"\")", statements)
	out := s.run(".", "-other=1")
	if failed, total := stale(out); len(failed) > 0 || total != len(edits) || strings.Contains(out, "not kept") {
		t.Errorf("stale: %q, in\n%s", failed, out)
	}
	for i, e := range edits {
		if got, want := strings.Contains(out, fmt.Sprintf("computing r%d\n", i)), i < len(editsThatRecompute); got != want {
			t.Errorf("%s: computed again is %v", e.name, got)
		}
	}
}

func TestWhatCannotBeShownFreshIsNotKept(t *testing.T) {
	s := newSession(t)
	cases := []struct{ reason, expression, declarations string }{
		{"holds a channel", "float64(len(c#))", "var c# = make(chan int)"},
		{"holds an open file", "float64(f#.Fd())", `var f# = nb.Must(os.Open("a.csv"))`},
		{"another program", `float64(len(nb.Must(exec.Command("true").Output())))`, ""},
		{"reads the clock", "float64(time.Now().Year())", ""},
		{"reads the clock", "float64(now#().Year())", "var now# = time.Now"},
		{"unseeded", "rand.Float64()", ""},
		{"it changes rng#", "rng#.Float64()", "var rng# = rand.New(rand.NewPCG(1, 2))"},
		{"it changes a local variable", "", "var r# = func() func() float64 {\nn := 0.0\nreturn nb.Keep(func(ctx) (float64, error) { n++; return n, nil })\n}()"},
		{"it changes base#", "f#()", "var base# = nb.Keep(func(ctx) ([]float64, error) { return []float64{2, 1}, nil })\n" +
			"func f#() float64 { slices.Sort(base#()); return 1 }"},
		{"it changes rng6", "r6()", ""},
		{"changed while it was in use", "f#()", "func f#() float64 {\nn := size(\"log\")\n_ = os.WriteFile(\"log\", make([]byte, int(n)+1), 0o600)\nreturn n\n}"},
		{"sets an environment variable", "f#()", `func f#() float64 { _ = os.Setenv("SET_BY_A_RESULT", "1"); return 1 }`},
	}
	var declarations, statements string
	for i, c := range cases {
		if c.expression != "" {
			c.declarations += keepAs("r#", c.expression)
		}
		declarations += strings.ReplaceAll("\n"+c.declarations, "#", fmt.Sprint(i))
		statements += fmt.Sprintf("fmt.Fprintln(os.Stderr, \"case\")\nr%d()\n", i)
	}
	s.build(declarations, statements)
	s.run(".")
	for i, out := range strings.Split(s.run("."), "case\n")[1:] {
		if want := strings.ReplaceAll(cases[i].reason, "#", fmt.Sprint(i)); !strings.Contains(out, "not kept") || !strings.Contains(out, want) {
			t.Errorf("want a note with %q, got\n%s", want, out)
		}
	}
}

func TestFoldersWithTheSameNamesShareTheCache(t *testing.T) {
	s := newSession(t)
	s.write("one/y", "1")
	s.write("two/y", "22")
	s.build(keepAs("relative", `size("y")`)+keepAs("absolute", `size(nb.Must(filepath.Abs("y")))`)+`
var checkpointed = nb.Keep(func(c ctx) (*mcmc.Run, error) {
	computing("checkpointed")
	model := mcmc.Model[float64]{
		Energy: math.Abs, Names: []string{"x"}, Record: func(x float64, out []float64) { out[0] = x },
		Draw:   func(r *rand.Rand, x *float64) { *x = r.Float64() },
		Kernel: mcmc.KernelFunc[float64](func(c *mcmc.Chain[float64]) { *c.Scratch() = c.Rand.Float64(); c.Propose(0) }),
	}
	return mcmc.Sample(c, model, mcmc.Options{Scheme: mcmc.Plain{}, Iterations: 20, Checkpoint: "fit.run"})
})`, compare("relative")+compare("absolute")+"checkpointed()")
	for i, folder := range []string{"one", "two", "one", "two"} {
		out := s.run(folder)
		if failed, _ := stale(out); len(failed) > 0 || i >= 2 && strings.Count(out, "Reused") != 3 {
			t.Errorf("run %d, in %s:\n%s", i+1, folder, out)
		}
	}
}

func TestPlainProgramComputesOnceIfNothingCanChange(t *testing.T) {
	s := newSession(t)
	s.build("var calls int\nvar y = slices.Repeat([]float64{1}, 3)\n"+
		"var r = nb.Keep(func(ctx) (float64, error) { calls++; return y[0], nil })",
		"for i := range y {\n_ = r() * y[i]\n}\nfmt.Println(\"calls\", calls)", "-ldflags=-s") // which turns off the added file
	if out := s.run("."); !strings.Contains(out, "outside a notebook") || !strings.HasSuffix(out, "calls 1\n") {
		t.Errorf("it printed\n%s", out)
	}
}
