package mistakes

import (
	"fmt"
	"io"
	"regexp"
	"strings"
	"sync"
	"time"
)

// lastWords matches the start of what package nb or Go's runtime prints as a program fails.
var lastWords = regexp.MustCompile(`(?m)^(Error: |Stopped\.$|panic: |fatal error: |runtime: goroutine stack exceeds)`)

// patience is how long such words are held back from a program that goes on running.
const patience = 2 * time.Second

// A Filter passes on a cell's standard error, except for its last words.
type Filter struct {
	mu    sync.Mutex
	out   io.Writer
	held  []byte
	timer *time.Timer
}

// NewFilter returns a Filter that writes to out.
func NewFilter(out io.Writer) *Filter { return &Filter{out: out} }

func (f *Filter) Write(text []byte) (int, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	passed := 0
	if f.held == nil {
		passed = len(text)
		if span := lastWords.FindIndex(text); span != nil {
			passed, f.timer = span[0], time.AfterFunc(patience, f.release)
		}
	}
	f.held = append(f.held, text[passed:]...)
	if passed == 0 {
		return len(text), nil
	}
	_, err := f.out.Write(text[:passed])
	return len(text), err
}

func (f *Filter) take() []byte {
	if f.timer != nil {
		f.timer.Stop()
	}
	held := f.held
	f.held = nil
	return held
}

func (f *Filter) release() {
	f.mu.Lock()
	defer f.mu.Unlock()
	if held := f.take(); len(held) > 0 {
		_, _ = f.out.Write(held) // the cell's other output has the same fate
	}
}

// Finish explains why the program ended with the given error, if it has one.
func (f *Filter) Finish(p Program, exit error) error {
	if exit == nil {
		f.release()
		return nil
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	words := string(f.take())
	// Earlier lines of the same look were the cell's own.
	if all := lastWords.FindAllStringIndex(words, -1); len(all) > 1 && strings.HasPrefix(words, "Error: ") {
		last := all[len(all)-1][0]
		_, _ = io.WriteString(f.out, words[:last])
		words = words[last:]
	}
	return p.crash(strings.TrimSpace(words), exit.Error())
}

var crashRemedies = []remedy{
	when(`index out of range \[(\d+)\] with length 0`, "The slice is empty: fill it with append, or make it with a length."),
	when(`(?s)mcmc: .*index out of range|index out of range.*mcmc: `,
		"Indices run from 0 to the length less 1. A likelihood's argument has one value for each of Params, in their order."),
	when(`index out of range|slice bounds out of range`, "Indices run from 0 to the length less 1."),
	when(`nil pointer dereference`, "Something here is nil. Values do not carry over between cells, and a call that failed returns nil: check its error with nb.Must."),
	when(`assignment to entry in nil map`, "Make the map first, as in m := map[string]float64{}."),
	when(`integer divide by zero`, "The divisor is 0. To divide as real numbers, convert both with float64."),
	when(`concurrent map`, "The sampler calls your functions from several goroutines: let them only read shared variables, or set Options.Workers to 1."),
	when(`stack overflow`, "A function calls itself without end."),
	when(`all goroutines are asleep`, "The cell waits for something that cannot happen, such as a kept result that calls itself."),
	when(`no such file or directory`, "Relative paths start at the notebook's folder. A cell with !ls lists it."),
}

var (
	// site matches the line by which package nb says where it was called.
	site    = regexp.MustCompile(`\n\tat \S.*:\d+$`)
	failure = regexp.MustCompile(`(?m)^(?:panic|fatal error): (?:runtime error: )?(.*(?:\n\t.*)*)`)
	// libraryPanic matches how package mcmc places a panic in the user's function.
	libraryPanic = regexp.MustCompile(` in main\.\S+ \((?:line |[^)]*:)(\d+)\)`)
)

func (p Program) crash(words, exit string) Mistake {
	switch match := failure.FindStringSubmatch(words); {
	case strings.HasPrefix(words, "Stopped.") || exit == "signal: interrupt":
		return Mistake{
			fmt.Sprintf("Stopped. Cell [%d] was interrupted, and what it had not finished was not kept.", current),
			"Run it again to start afresh. With Options.Checkpoint, a run goes on from where it stopped.",
		}
	case strings.HasPrefix(words, "Error: "):
		words = strings.TrimPrefix(words, "Error: ")
		message := site.ReplaceAllString(words, "")
		at := p.place(words)
		if found := libraryPanic.FindStringSubmatch(message); found != nil {
			at, message = p.line(found[1]), strings.Replace(message, found[0], "", 1)
		}
		message = strings.Replace(message, "runtime error: ", "", 1)
		return describe(at, p.inCells(message), advise(crashRemedies, message))
	case match != nil:
		return describe(p.place(words), match[1], advise(crashRemedies, match[1]))
	case exit == "signal: killed":
		return describe(place{}, "the program was killed.", "It ignored the stop button, or ran out of memory: Options.Thin keeps fewer draws.")
	default:
		return describe(place{}, strings.TrimSpace("the program ended with "+exit+".\n"+p.inCells(words)), "")
	}
}
