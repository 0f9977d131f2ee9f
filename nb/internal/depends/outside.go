package depends

import (
	"errors"
	"flag"
	"fmt"
	"go/ast"
	"maps"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"
)

// surroundings adds the program's arguments if the reached code can see them,
// and refuses code that reads what cannot be watched.
func (a *analysis) surroundings() error {
	if a.imports["flag"] || a.uses("os", "Args") {
		state := fmt.Sprintf("%q", os.Args[1:])
		flag.VisitAll(func(f *flag.Flag) { state += fmt.Sprintf(" %q=%q", f.Name, f.Value) })
		a.add("the arguments", state)
		a.Snapshot.Require(func() bool { return false })
	}
	if a.imports["time"] {
		a.add("the time zone", time.Unix(0, 0).Format(time.RFC3339+" MST"))
	}
	if a.uses("runtime", "NumCPU", "GOMAXPROCS") {
		a.add("the number of processors", fmt.Sprint(runtime.NumCPU(), runtime.GOMAXPROCS(0)))
	}
	if err := a.unwatched(a.reach); err != nil {
		return fmt.Errorf("it %w", err)
	}
	if _, inKernel := registered(a.request.Package); !inKernel { // else embedded files are the values of variables
		for _, f := range a.files {
			embedded, err := a.hidden(a.dir, f.text)
			if err != nil {
				return err
			}
			for _, part := range embedded {
				a.add("an embedded file", part)
			}
		}
	}
	return nil
}

// unwatchable says what a package, or a name in one, reads behind the back of package os.
var unwatchable = map[string]string{
	"C": "C code", "plugin": "a plugin", "os/exec": "another program", "os.StartProcess": "another program",
	"net": "the network", "net/http": "the network", "net/rpc": "the network", "database/sql": "a database",
	"syscall": "the system", "golang.org/x/sys/unix": "the system", "os/user": "the system",
	"os.Hostname": "the system", "os.Getpid": "the system", "os.Getuid": "the system", "os.Executable": "the system",
	"os.Readlink": "a link", "os.NewFile": "an open file", "os.Environ": "the whole environment",
	"os.Stdin": "standard input", "fmt.Scan": "standard input", "fmt.Scanf": "standard input", "fmt.Scanln": "standard input",
	"github.com/janpfeifer/gonb/gonbui/widgets": "a widget", "github.com/janpfeifer/gonb/gonbui/comms": "the browser",
}

// unwatched returns an error, which follows a subject, if the code reads what
// cannot be watched. It also sets a.Unrepeatable.
func (a *analysis) unwatched(code *reach) error {
	var found []string
	for _, imported := range slices.Sorted(maps.Keys(code.imports)) {
		// Errors and file attributes hold types of package syscall, and read nothing.
		if what, ok := unwatchable[imported]; ok && (imported != "syscall" || code.mentionsPackage(imported)) {
			found = append(found, fmt.Sprintf("%s, through package %s", what, imported))
		}
	}
	_, inKernel := registered("main")
	for _, selector := range code.qualified {
		imported, name := code.packageOf(selector), selector.Sel.Name
		if what, ok := unwatchable[imported+"."+name]; ok {
			found = append(found, fmt.Sprintf("%s, through %s.%s", what, imported, name))
		}
		if !inKernel && !a.namedInput(code, selector) {
			found = append(found, fmt.Sprintf("%s.%s outside a notebook", imported, name))
		}
		if chance := chanceIn(imported, name); chance != nil && !code.timesWork(selector) {
			a.Unrepeatable = chance
		}
	}
	if len(found) > 0 {
		return fmt.Errorf("uses %s, which cannot be watched: fetch the data outside nb.Keep, into a variable or a file", slices.Min(found))
	}
	return nil
}

// mentionsPackage reports whether the reached code itself refers to an import.
func (r *reach) mentionsPackage(imported string) bool {
	dotted := slices.ContainsFunc(r.files, func(f *file) bool { return f.imports["."+imported] != "" })
	return dotted || slices.ContainsFunc(r.mentions[symbol{imported: imported}], func(id *ast.Ident) bool { return r.idents[id] })
}

// chanceIn returns an error if a name of the standard library gives another answer each time.
func chanceIn(imported, name string) error {
	switch imported {
	case "math/rand", "math/rand/v2", "golang.org/x/exp/rand":
		isType := slices.Contains([]string{"Rand", "Source", "Source64", "PCG", "PCGSource", "ChaCha8", "Zipf"}, name)
		if isType || strings.HasPrefix(name, "New") || strings.Contains(name, ".") {
			return nil
		}
		fallthrough
	case "crypto/rand":
		return errors.New("it draws unseeded random numbers: use rand.New(rand.NewPCG(nb.Seed(), 0))")
	case "time":
		if name == "Now" || name == "Since" || name == "Until" {
			return errors.New("it reads the clock")
		}
	}
	return nil
}

// timesWork reports whether a selector is time.Now or time.Since, and gives the
// length of some work rather than the date.
func (p *program) timesWork(selector *ast.SelectorExpr) bool {
	call, isCall := p.parent[selector].(*ast.CallExpr)
	if !isCall || call.Fun != selector || p.packageOf(selector) != "time" {
		return false
	}
	start := p.assignedTo(call)
	if len(call.Args) == 1 {
		start = call.Args[0]
	}
	variable, ok := start.(*ast.Ident)
	return ok && p.isStopwatch(variable)
}

// isStopwatch reports whether a local variable is only set by time.Now and read by time.Since.
func (p *program) isStopwatch(variable *ast.Ident) bool {
	isCallOf := func(n ast.Node, function string) bool {
		call, ok := n.(*ast.CallExpr)
		if !ok {
			return false
		}
		imported, name := p.callee(call)
		return imported == "time" && name == function
	}
	s := p.symbol(variable)
	_, declaredByAssignment := s.local.(*ast.AssignStmt)
	return declaredByAssignment && !slices.ContainsFunc(p.mentions[s], func(id *ast.Ident) bool {
		assignment, ok := p.parent[id].(*ast.AssignStmt)
		started := ok && slices.ContainsFunc(assignment.Rhs, func(e ast.Expr) bool { return isCallOf(e, "Now") && p.assignedTo(e) == id })
		return !started && !isCallOf(p.parent[id], "Since")
	})
}
