package depends

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strconv"
	"strings"

	"modehop/internal/inputs"
	"modehop/internal/localmod"
)

// A program that the kernel did not build gives no addresses of its variables,
// and package os reports nothing to it. Its results are kept only if the source
// leaves no doubt about either.

// unseenVariable adds a variable by its initialiser.
func (a *analysis) unseenVariable(name string) error {
	a.read[name] = true
	value, isFixed := a.fixedValue(name)
	if call, ok := value.(*ast.CallExpr); ok && isFixed && a.isKeep(call) {
		at := a.position(call.Lparen)
		kept := a.request.KeptAt(at.Filename, at.Line)
		return a.value(name+"()", &kept)
	}
	a.extend(a.declared[name]...)
	if isFixed && !a.calls(value) {
		return nil
	}
	const unseen = "outside a notebook the value of the package variable %s cannot be read"
	if id := a.possibleChange(a.request.Site); id != nil {
		return fmt.Errorf(unseen+", and line %d may change %s, so it is computed at every call: call it once, or use local variables",
			name, a.position(id.Pos()).Line, id.Name)
	}
	a.Unrepeatable = fmt.Errorf(unseen+": make it a local variable", name)
	return nil
}

// fixedValue returns a variable's initialiser, and whether the variable surely keeps that value.
func (p *program) fixedValue(name string) (ast.Expr, bool) {
	spec, _ := p.declaration(symbol{name: name}).(*ast.ValueSpec)
	if spec == nil || len(spec.Names) != len(spec.Values) || len(p.declared[name]) > 1 {
		return nil, false
	}
	value := spec.Values[slices.IndexFunc(spec.Names, func(id *ast.Ident) bool { return id.Name == name })]
	return value, !slices.ContainsFunc(p.mentions[symbol{name: name}], func(id *ast.Ident) bool {
		return !slices.Contains(spec.Names, id) && !p.onlyReads(id, value)
	})
}

// calls reports whether evaluating e calls a function.
func (p *program) calls(e ast.Expr) (found bool) {
	ast.Inspect(e, func(n ast.Node) bool {
		_, isCall := n.(*ast.CallExpr)
		_, isFunction := n.(*ast.FuncLit)
		found = found || isCall
		return !isFunction
	})
	return found
}

// onlyReads reports whether a mention of a variable with the given initialiser
// surely leaves it as it is, and lets no other code change it.
func (p *program) onlyReads(id *ast.Ident, value ast.Expr) bool {
	if call, ok := p.parent[id].(*ast.CallExpr); ok {
		imported, name := p.callee(call)
		if call.Fun == id || imported == "" && name == "len" || imported == "modehop/mcmc" && name == "Sample" {
			return true
		}
	}
	if literal, ok := value.(*ast.CompositeLit); ok && isListOfNumbers(literal) {
		switch outer := p.parent[id].(type) {
		case *ast.RangeStmt:
			return outer.X == id
		case *ast.IndexExpr:
			return p.isOperand(outer)
		}
	}
	_, isScalar := value.(*ast.BasicLit)
	return isScalar && p.isOperand(id)
}

func isListOfNumbers(literal *ast.CompositeLit) bool {
	list, ok := literal.Type.(*ast.ArrayType)
	if !ok {
		return false
	}
	element, ok := list.Elt.(*ast.Ident)
	return ok && (element.Name == "float64" || element.Name == "int")
}

// isOperand reports whether e is used only for its value.
func (p *program) isOperand(e ast.Expr) bool {
	switch outer := p.parent[e].(type) {
	case *ast.BinaryExpr, *ast.ReturnStmt, *ast.KeyValueExpr, *ast.CompositeLit, *ast.CallExpr, *ast.IndexExpr:
		return true
	case *ast.UnaryExpr:
		return outer.Op != token.AND
	case *ast.AssignStmt:
		return !slices.Contains(outer.Lhs, e)
	case *ast.RangeStmt:
		return outer.X == e
	}
	return false
}

// namedInput reports whether a qualified name reads nothing, or else a file or
// a variable that is named in the source. It adds that to a.Inputs.
func (a *analysis) namedInput(code *reach, selector *ast.SelectorExpr) bool {
	imported, name := code.packageOf(selector), selector.Sel.Name
	var input func(string) inputs.Input
	switch {
	case imported == "os" && (name == "Open" || name == "ReadFile"):
		input = inputs.File
	case imported == "os" && (name == "Getenv" || name == "LookupEnv"):
		input = inputs.Variable
	case imported == "os":
		return slices.Contains([]string{"Args", "Stdout", "Stderr", "Exit"}, name) || strings.HasPrefix(name, "Err")
	case imported == "path/filepath":
		return !slices.Contains([]string{"Abs", "Glob", "Walk", "WalkDir", "EvalSymlinks"}, name)
	case imported == "modehop/datasets" && name == "Load", imported == "modehop/mcmc" && name == "Load":
		input = inputs.File // so that a missing file counts too
	case localmod.IsLibrary(imported):
		return true
	default:
		return imported != "io/ioutil" && imported != "archive/zip" && !a.isForeign(imported)
	}
	if call, ok := code.parent[selector].(*ast.CallExpr); ok && call.Fun == selector && len(call.Args) > 0 {
		if literal, ok := call.Args[0].(*ast.BasicLit); ok {
			text, err := strconv.Unquote(literal.Value)
			a.Inputs = append(a.Inputs, input(text))
			return err == nil
		}
	}
	return imported != "os" // the library records what it reads
}
