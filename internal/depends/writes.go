package depends

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"
)

// changes reports whether this mention of a variable can change its value: by
// assignment, through a pointer or a slice that shares its memory, in a
// function of the program that is given either, or in a library call.
func (p *program) changes(id *ast.Ident) bool {
	s := p.symbol(id)
	if s.imported != "" {
		e, _ := p.climb(id, access{})
		return p.isAssigned(e)
	}
	if !p.isVariable(p.declaration(s)) || p.parent[id] == p.declaration(s) {
		return false
	}
	f := flow{program: p, followed: map[alias]bool{}}
	return f.changes(id, p.accessTo(s))
}

// An access says how an expression is related to the variable being followed.
type access struct {
	shared  bool // assigning to the expression changes the variable
	pointer bool // assigning to its fields does
	array   bool // it is an array, so assigning to a copy's elements does not
}

// accessTo returns what the declaration of a variable shows about its type.
func (p *program) accessTo(s symbol) access {
	a := access{shared: true}
	var evidence []ast.Expr
	switch declaration := p.declaration(s).(type) {
	case *ast.ValueSpec:
		evidence = append([]ast.Expr{declaration.Type}, declaration.Values...)
	case *ast.AssignStmt:
		evidence = declaration.Rhs
	}
	for _, e := range evidence {
		a.pointer = a.pointer || p.isPointer(e)
		a.array = a.array || p.isArray(e)
	}
	return a
}

// isPointer reports whether e is plainly a pointer type or value, or a function
// that returns one.
func (p *program) isPointer(e ast.Expr) bool {
	switch e := e.(type) {
	case *ast.StarExpr:
		return true
	case *ast.UnaryExpr:
		return e.Op == token.AND
	case *ast.FuncLit:
		return p.isPointer(e.Type)
	case *ast.FuncType:
		return e.Results.NumFields() > 0 && p.isPointer(e.Results.List[0].Type)
	case *ast.Ident:
		function, ok := p.declaration(p.symbol(e)).(*ast.FuncDecl)
		return e.Name == "new" || ok && p.isPointer(function.Type)
	case *ast.CallExpr:
		return p.isPointer(e.Fun) || p.isKeep(e) && p.isPointer(e.Args[0])
	}
	return false
}

func (p *program) isArray(e ast.Expr) bool {
	if literal, ok := e.(*ast.CompositeLit); ok {
		e = literal.Type
	}
	array, ok := p.definition(e).(*ast.ArrayType)
	return ok && array.Len != nil && !p.isPointer(e)
}

// climb returns the largest expression around e that picks out a part of it.
func (p *program) climb(e ast.Expr, a access) (ast.Expr, access) {
	for {
		var inner ast.Expr
		next := a
		switch outer := p.parent[e].(type) {
		case *ast.ParenExpr:
			inner = outer.X
		case *ast.IndexExpr:
			inner, next = outer.X, access{shared: a.shared || !a.array}
		case *ast.SliceExpr:
			inner, next = outer.X, access{array: a.array && !a.shared}
		case *ast.StarExpr:
			inner, next = outer.X, access{shared: true}
		case *ast.TypeAssertExpr:
			inner, next = outer.X, access{pointer: p.isPointer(outer.Type)}
		case *ast.UnaryExpr:
			if outer.Op == token.AND && a.shared {
				inner, next = outer.X, access{pointer: true}
			}
		case *ast.SelectorExpr:
			if p.methodCall(e) == nil {
				inner, next = outer.X, access{shared: a.shared || a.pointer}
			}
		case *ast.CallExpr:
			if len(outer.Args) == 0 { // a kept result returns the same value each time
				inner, next = outer.Fun, access{pointer: a.pointer}
			}
		}
		outer, ok := p.parent[e].(ast.Expr)
		if !ok || inner != e {
			return e, a
		}
		e, a = outer, next
	}
}

// methodCall returns the call whose receiver is e, if there is one.
func (p *program) methodCall(e ast.Expr) *ast.CallExpr {
	selector, ok := p.parent[e].(*ast.SelectorExpr)
	if call, isCall := p.parent[p.parent[e]].(*ast.CallExpr); ok && isCall && call.Fun == selector {
		return call
	}
	return nil
}

func (p *program) isAssigned(e ast.Expr) bool {
	switch parent := p.parent[e].(type) {
	case *ast.AssignStmt:
		return slices.Contains(parent.Lhs, e)
	case *ast.RangeStmt:
		return parent.Key == e || parent.Value == e
	case *ast.IncDecStmt:
		return true
	}
	return false
}

// A flow follows one variable's memory into other variables.
type flow struct {
	*program
	followed map[alias]bool
}

type alias struct {
	symbol
	access
}

func (f flow) changes(id *ast.Ident, a access) bool {
	e, a := f.climb(id, a)
	if f.isAssigned(e) {
		return a.shared
	}
	if call := f.methodCall(e); call != nil {
		return f.changedByMethod(call, a)
	}
	if target, ok := f.assignedTo(e).(*ast.Ident); ok {
		return f.changedThrough(target, access{pointer: a.pointer, array: a.array})
	}
	if call, ok := f.parent[e].(*ast.CallExpr); ok && call.Fun != e {
		return f.changedByCall(call, slices.Index(call.Args, e), a)
	}
	return false
}

// changedThrough follows a variable that has just been given a copy of the value.
func (f flow) changedThrough(name *ast.Ident, a access) bool {
	s := f.symbol(name)
	if name.Name == "_" || f.followed[alias{s, a}] {
		return false
	}
	f.followed[alias{s, a}] = true
	for _, id := range f.mentions[s] {
		if s.local != nil && id.Pos() > name.Pos() && f.isReplacedByClone(id) {
			break
		}
		if f.changes(id, a) {
			return true
		}
	}
	return false
}

// isReplacedByClone recognises x = slices.Clone(x) and x = append([]T(nil), x...).
func (f flow) isReplacedByClone(id *ast.Ident) bool {
	assignment, ok := f.parent[id].(*ast.AssignStmt)
	if !ok || assignment.Lhs[0] != id {
		return false
	}
	call, ok := assignment.Rhs[0].(*ast.CallExpr)
	if !ok {
		return false
	}
	_, name := f.callee(call)
	if name == "append" {
		_, converted := call.Args[0].(*ast.CallExpr)
		_, literal := call.Args[0].(*ast.CompositeLit)
		return converted || literal
	}
	return name == "Clone"
}

func (f flow) changedByMethod(call *ast.CallExpr, a access) bool {
	name := methodName(call)
	methods := f.methodsNamed(name)
	for _, method := range methods {
		if f.changedAsParameter(method.Recv, 0, a) {
			return true
		}
	}
	reads := slices.ContainsFunc([]string{"Save", "Write", "Print", "Lock", "Unlock"},
		func(prefix string) bool { return strings.HasPrefix(name, prefix) })
	return len(methods) == 0 && !reads && f.isStatement(call)
}

func (f flow) changedByCall(call *ast.CallExpr, argument int, a access) bool {
	if signatures := f.signatures(call); len(signatures) > 0 {
		return slices.ContainsFunc(signatures, func(t *ast.FuncType) bool {
			return f.changedAsParameter(t.Params, argument, a)
		})
	}
	imported, name := f.callee(call)
	if strings.HasPrefix(imported, "modehop/") {
		return false // the library leaves its arguments alone
	}
	if address, ok := call.Args[argument].(*ast.UnaryExpr); ok && address.Op == token.AND {
		return true
	}
	switch imported {
	case "":
		return argument == 0 && (name == "copy" || name == "clear" || name == "delete")
	case "fmt", "log", "os", "time":
		return false
	}
	// The destination comes first, except in two functions of gonum's floats.
	if name == "Scale" || name == "AddConst" {
		argument--
	}
	return argument == 0 && f.isStatement(call)
}

// isStatement reports whether a call is made for its effect alone.
func (p *program) isStatement(call *ast.CallExpr) bool {
	_, ok := p.parent[call].(*ast.ExprStmt)
	return ok
}

func (f flow) changedAsParameter(parameters *ast.FieldList, position int, a access) bool {
	for _, field := range parameters.List {
		_, variadic := field.Type.(*ast.Ellipsis)
		for _, name := range field.Names {
			if position == 0 || variadic {
				return f.changedThrough(name, access{pointer: a.pointer || f.isPointer(field.Type), array: f.isArray(field.Type)})
			}
			position--
		}
	}
	return false
}

// signatures returns those of the program's own functions that a call can mean.
func (p *program) signatures(call *ast.CallExpr) []*ast.FuncType {
	var found []*ast.FuncType
	var callee ast.Node = withoutTypeArguments(call.Fun)
	if id, ok := callee.(*ast.Ident); ok {
		callee = p.declaration(p.symbol(id))
	} else if imported, _ := p.callee(call); imported == "" {
		for _, method := range p.methodsNamed(methodName(call)) {
			found = append(found, method.Type)
		}
	}
	if _, isSelector := callee.(*ast.SelectorExpr); callee != nil && !isSelector {
		ast.Inspect(callee, func(n ast.Node) bool {
			if t, ok := n.(*ast.FuncType); ok && len(found) == 0 {
				found = append(found, t)
			}
			return len(found) == 0
		})
	}
	return found
}

func methodName(call *ast.CallExpr) string {
	if selector, ok := call.Fun.(*ast.SelectorExpr); ok {
		return selector.Sel.Name
	}
	return ""
}

func (p *program) methodsNamed(name string) []*ast.FuncDecl {
	var found []*ast.FuncDecl
	for _, methods := range p.methods {
		for _, method := range methods {
			if method.Name.Name == name {
				found = append(found, method)
			}
		}
	}
	return found
}
