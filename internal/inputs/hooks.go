package inputs

import (
	"errors"
	"runtime"
	"slices"
	"strings"
)

// The kernel's go command adds calls of Register and Observer to each cell's
// program, by their linker names: see internal/command/cellgo. Register may be
// called before this package is initialised.

// A Package lists the variables of a package whose source is on this machine.
type Package struct {
	Path string // "main" for the cell
	Dir  string
	// Variables returns pointers, by name. A name with a dot is another
	// package's variable that this one assigns to.
	Variables interface{ Addresses() map[string]any }
}

var packages []Package

// Register adds a package to [Packages].
func Register(path, dir string, variables interface{ Addresses() map[string]any }) {
	packages = append(packages, Package{path, dir, variables})
}

// Packages returns the registered packages. Outside the kernel there are none.
func Packages() []Package { return packages }

// Observer returns the logger to which package os reports what it is about to
// use. It is the channel by which `go test` knows when a cached result is stale.
func Observer() interface {
	Getenv(name string)
	Stat(path string)
	Open(path string)
	Chdir(dir string)
} {
	return observer{}
}

type observer struct{}

func (observer) Getenv(name string) {
	switch c := caller(); {
	case c.through("os.Getwd"):
		Use(folder)
	case c.matters() && !c.through("os.TempDir"):
		Use(Variable(name))
	}
}

func (observer) Stat(path string) {
	// The library looks at a file only to read it, and its date should not count.
	if c := caller(); c.matters() && !c.within("modehop/mcmc", "modehop/datasets") {
		Use(Input(attributes + path))
	}
}

func (observer) Open(path string) {
	switch c := caller(); {
	case !c.matters():
	case c.through("os.StartProcess"):
		Inherit(nil, errors.New("it runs another program, whose inputs cannot be watched"))
	case c.through("os.Create", "os.CreateTemp", "os.WriteFile"):
		note(File(path), product)
	case c.within("modehop/mcmc"):
		note(File(path), checkpoint)
	default:
		Use(File(path))
	}
}

func (observer) Chdir(string) {
	Inherit(nil, errors.New("it changes the working folder"))
}

// A call is the way by which a program came to use a file or a variable.
type call struct {
	plumbing []string // the functions of package os and its kin
	function string   // the one that called them; empty if nothing is watched
}

func caller() (c call) {
	if !watching.Load() {
		return c
	}
	var stack [32]uintptr
	frames := runtime.CallersFrames(stack[:runtime.Callers(3, stack[:])])
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		c.function = frame.Function
		if !c.within("os.", "io/", "path/filepath.", "internal/", "modehop/internal/inputs.observer", "modehop/internal/inputs.(*observer)") {
			break
		}
		c.plumbing = append(c.plumbing, frame.Function)
	}
	switch {
	case c.within("modehop/nb.", "modehop/nb/internal/", "modehop/internal/inputs.", "modehop/internal/atomicfile.", "github.com/janpfeifer/gonb/"):
		return call{} // the cache's own work
	case c.within("net.", "net/"):
		Inherit(nil, errors.New("it uses the network, which cannot be watched"))
	}
	return c
}

func (c call) matters() bool {
	return c.function != "" && !c.through("os.MkdirAll", "os.MkdirTemp", "os.RemoveAll", "os.removeAllFrom", "os.Rename", "os.Getwd")
}

func (c call) through(functions ...string) bool {
	return slices.ContainsFunc(functions, func(f string) bool { return slices.Contains(c.plumbing, f) })
}

func (c call) within(prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(p string) bool { return strings.HasPrefix(c.function, p) })
}
