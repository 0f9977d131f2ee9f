package codec

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"
)

// sealed stores itself, as a run does, and holds what could not be stored otherwise.
type sealed struct {
	text string
	hook func()
}

func (s *sealed) MarshalBinary() ([]byte, error) {
	if s.text == "bad" {
		return nil, errors.New("out of ink")
	}
	return []byte(s.text), nil
}

func (s *sealed) UnmarshalBinary(data []byte) error {
	s.text = string(data)
	return nil
}

type point struct{ x, y float64 }

type everything struct {
	Exported      int
	hidden        string
	none, empty   []float64
	noMap, hollow map[string]int
	grid          [][]point
	byPoint       map[point][]*sealed
	pair          [2]string
	optional      *int
	cells         []any
	noFunc        func()
	when          time.Time
	zero          sealed
	marks         []struct{}
}

func roundTrip[T any](t *testing.T, in T) (out T) {
	t.Helper()
	c := New(point{})
	data, err := c.Encode(&in)
	if err != nil {
		t.Fatal(err)
	}
	if err := c.Decode(data, &out); err != nil {
		t.Fatal(err)
	}
	return out
}

func sample() everything {
	return everything{
		Exported: -7, hidden: "β\xff", empty: []float64{}, hollow: map[string]int{},
		none: nil, noMap: nil, noFunc: nil, zero: sealed{},
		grid:    [][]point{nil, {}, {{1, 2}, {3, math.Inf(-1)}}},
		byPoint: map[point][]*sealed{{1, 2}: {{text: "run"}, nil}},
		pair:    [2]string{"a", ""}, optional: new(0),
		cells: []any{nil, 1, 1.0, "one", point{1, 2}, []point{{3, 4}}, []any{true}, map[string]any{"k": uint8(1)}},
		when:  time.Date(1994, 10, 1, 0, 0, 0, 0, time.UTC), marks: make([]struct{}, 300),
	}
}

func TestValuesComeBackWhole(t *testing.T) {
	if got := roundTrip(t, sample()); !reflect.DeepEqual(got, sample()) {
		t.Errorf("got  %+v\nwant %+v", got, sample())
	}
}

func TestFloatsKeepTheirBits(t *testing.T) {
	in := []float64{math.NaN(), math.Copysign(0, -1), math.SmallestNonzeroFloat64}
	for i, x := range roundTrip(t, in) {
		if math.Float64bits(x) != math.Float64bits(in[i]) {
			t.Errorf("%v came back as %v", in[i], x)
		}
	}
}

func TestPointersKeepTheirShape(t *testing.T) {
	type ring struct{ next, other *ring }
	in := &ring{}
	in.next = &ring{next: in}
	in.other = in.next
	if out := roundTrip(t, in); out.next.next != out || out.other != out.next || out.next == out {
		t.Errorf("the ring is broken: %+v", out)
	}
}

func TestEmbeddedMarshalerDoesNotHideOtherFields(t *testing.T) {
	type wrapped struct {
		*sealed
		extra int
	}
	if out := roundTrip(t, wrapped{&sealed{"run", func() {}}, 5}); out.text != "run" || out.extra != 5 {
		t.Errorf("got %q and %d", out.text, out.extra)
	}
}

func TestRefusalsNameThePart(t *testing.T) {
	type model struct{ f func() }
	loop := []any{nil}
	loop[0] = loop
	for want, pointer := range map[string]any{
		"result[1].f is a func":           &[]model{{}, {func() {}}},
		"result[k] is a chan":             &map[string]chan int{"k": make(chan int)},
		"holds a *errors.errorString":     &struct{ err error }{errors.New("no")},
		"failed to marshal: out of ink":   &sealed{text: "bad"},
		"holds itself":                    &loop,
		"result[0] is an interface that ": &[]any{model{}},
	} {
		if _, err := New().Encode(pointer); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestDamageIsAnErrorOrAValueButNoPanic(t *testing.T) {
	c, in := New(point{}), sample()
	data, err := c.Encode(&in)
	if err != nil {
		t.Fatal(err)
	}
	for n := range data {
		if c.Decode(data[:n], new(everything)) == nil {
			t.Fatalf("the first %d of %d bytes decoded", n, len(data))
		}
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		damaged := append([]byte(nil), data...)
		damaged[rng.IntN(len(data))] = byte(rng.Uint32())
		_ = c.Decode(damaged, new(everything))
	}
}

func TestShapeSeesNestedFields(t *testing.T) {
	first := func() reflect.Type {
		type result struct{ a, b int }
		return reflect.TypeOf([]*result{{a: 1, b: 2}})
	}()
	type result struct{ b, a int }
	if c := New(); c.Shape(first) == c.Shape(reflect.TypeOf([]*result{{a: 1, b: 2}})) {
		t.Error("reordered fields have the same shape")
	}
}
