package fingerprint

import (
	"log"
	"math/rand/v2"
	"os"
	"reflect"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

type node struct {
	flag    bool
	x       float64
	next    *node
	scratch []float64 `keep:"-"`
}

func (n node) get() float64 { return n.x }
func (n *node) add()        { n.x++ }

func counter() func() int { n := 0; return func() int { n++; return n } }

func holding[T any](x T) func() T { return func() T { return x } }

func digestOf(t *testing.T, value any, snapshot *Snapshot) string {
	t.Helper()
	digest, err := NewReader(Options{Snapshot: snapshot}).Digest(&value)
	if err != nil {
		t.Fatal(err)
	}
	return digest
}

// Each case makes a value, and a function that changes it in place.
var mutable = map[string]func() (value any, change func()){
	"slice":    func() (any, func()) { x := []float64{1, 2}; return x, func() { x[1] = 3 } },
	"strings":  func() (any, func()) { x := []string{"a", "bc"}; return x, func() { x[0], x[1] = "ab", "c" } },
	"pointers": func() (any, func()) { x := []*node{{x: 1}}; return x, x[0].add },
	"cycle":    func() (any, func()) { n := &node{}; n.next = n; return n, func() { n.flag = true } },
	"map": func() (any, func()) {
		m := map[string]int{"a": 1, "b": 2, "c": 3}
		return m, func() { m["a"], m["b"] = 2, 1 }
	},
	"in a map":  func() (any, func()) { m := map[int][]int{1: {1}, 2: {2}}; return m, func() { m[2][0]++ } },
	"map keys":  func() (any, func()) { n := &node{}; return map[*node]int{n: 1, {x: 5}: 2}, n.add },
	"interface": func() (any, func()) { x := []any{1}; return x, func() { x[0] = int64(1) } },
	"generator": func() (any, func()) { r := rand.New(rand.NewPCG(1, 2)); return r, func() { r.Float64() } },
	"closure":   func() (any, func()) { f := counter(); return f, func() { f() } },
	"method":    func() (any, func()) { n := &node{}; return n.add, n.add },
	"generic":   func() (any, func()) { x := []int{1}; return holding(x), func() { x[0]++ } },
	"once": func() (any, func()) {
		f := sync.OnceValue(func() []int { return []int{1} })
		x := f()
		return f, func() { x[0]++ }
	},
	"atomic": func() (any, func()) { var p atomic.Pointer[node]; p.Store(&node{}); return &p, p.Load().add },
	"sync.Map": func() (any, func()) {
		var m sync.Map
		m.Store(1, 1)
		m.Store(2, 1)
		return &m, func() { m.Store(2, 2) }
	},
	"logger": func() (any, func()) { l := log.New(os.Stderr, "", 0); return l, func() { l.SetPrefix("a") } },
	"time":   func() (any, func()) { d := time.Unix(0, 0); return &d, func() { d = d.Add(time.Second) } },
}

func TestEqualValuesAgreeAndEveryChangeShows(t *testing.T) {
	for name, build := range mutable {
		value, change := build()
		twin, _ := build()
		var snapshot Snapshot
		before := digestOf(t, value, &snapshot)
		if digestOf(t, twin, nil) != before {
			t.Errorf("%s: equal values have different digests", name)
		}
		if !snapshot.Holds() && name != "sync.Map" {
			t.Errorf("%s: the snapshot fails before any change", name)
		}
		change()
		if digestOf(t, value, nil) == before || snapshot.Holds() {
			t.Errorf("%s: the change is missed", name)
		}
	}
}

func TestCapturedConstantsAndReceiversCount(t *testing.T) {
	seen := map[string]int{}
	for i, f := range []any{capture(1, "a"), capture(2, "a"), capture(1, "b"), node{x: 1}.get, node{x: 2}.get, holding(1), holding(2)} {
		// Without the code's address, only what was captured can tell them apart.
		digest, err := NewReader(Options{Identify: func(Function) (string, error) { return "", nil }}).Digest(&f)
		if j, ok := seen[digest]; ok || err != nil {
			t.Errorf("functions %d and %d are confused (%v)", j, i, err)
		}
		seen[digest] = i
	}
}

func TestScratchAndLocksAreLeftOut(t *testing.T) {
	var guarded struct {
		sync.Mutex
		node
	}
	before := digestOf(t, &guarded, nil)
	guarded.Lock()
	defer guarded.Unlock()
	guarded.scratch = []float64{1}
	if digestOf(t, &guarded, nil) != before {
		t.Error("the digest changed")
	}
}

func TestWhatCannotBeReadIsAnError(t *testing.T) {
	made := reflect.MakeFunc(reflect.TypeFor[func()](), func([]reflect.Value) []reflect.Value { return nil })
	for want, value := range map[string]any{
		"a channel": make(chan int), "an open file": os.Stdin, "generic function": holding(&node{}), "reflect": made.Interface(),
	} {
		if _, err := NewReader(Options{}).Digest(&value); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", want, err)
		}
	}
}

func TestFunctionIsPlacedAtItsKeyword(t *testing.T) {
	var lines []int
	functions := []func(node) float64{
		func(n node) float64 { return n.x },
		func(n node) float64 {
			return n.get() // inlined, so the first instruction is another function's
		},
	}
	_, err := NewReader(Options{Identify: func(f Function) (string, error) {
		lines = append(lines, f.Line)
		return "", nil
	}}).Digest(&functions)
	if err != nil || len(lines) != 2 || lines[1] != lines[0]+1 {
		t.Errorf("the lines are %v (%v)", lines, err)
	}
}
