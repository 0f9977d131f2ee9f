package depends

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"
)

// possibleChange returns a mention of a package variable, in code that can run
// between two calls of the result kept at a site, that is not plainly harmless.
// Any variable counts, since it may share memory with another.
func (p *program) possibleChange(site Site) (first *ast.Ident) {
	roots := p.declared["main"]
	if len(roots) == 0 || isTest(site.File) {
		roots = p.everything()
	}
	own := p.callsOn(site.File, site.Line)
	running := p.reach(roots...)
	for size := -1; size != len(running.nodes); {
		size = len(running.nodes)
		for name := range running.variables {
			if declaration := p.declared[name][0]; len(own) != 1 || !encloses(declaration, own[0]) {
				running.extend(declaration)
			}
		}
	}
	for name := range running.variables {
		if value, isFixed := p.fixedValue(name); isFixed && (p.isKeep(value) || !p.calls(value)) {
			continue
		}
		for _, id := range p.mentions[symbol{name: name}] {
			if running.idents[id] && p.inFunction(id) && !p.isHarmless(id) && (first == nil || id.Pos() < first.Pos()) {
				first = id
			}
		}
	}
	return first
}

func (p *program) inFunction(n ast.Node) bool {
	for ; n != nil; n = p.parent[n] {
		switch n.(type) {
		case *ast.FuncDecl, *ast.FuncLit:
			return true
		}
	}
	return false
}

// isHarmless reports whether e is used in a way that cannot change what it leads to.
func (p *program) isHarmless(e ast.Expr) bool {
	switch outer := p.parent[e].(type) {
	case *ast.BinaryExpr:
		return true
	case *ast.UnaryExpr:
		return outer.Op == token.SUB || outer.Op == token.NOT
	case *ast.ParenExpr:
		return p.isHarmless(outer)
	case *ast.IndexExpr:
		return outer.Index == e || p.isHarmless(outer)
	case *ast.SelectorExpr:
		return p.isHarmless(outer)
	case *ast.AssignStmt: // such as sum += e
		return outer.Tok != token.ASSIGN && outer.Tok != token.DEFINE && outer.Lhs[0] != e
	case *ast.RangeStmt:
		element, ok := outer.Value.(*ast.Ident)
		return outer.X == e && (outer.Value == nil || ok && outer.Tok == token.DEFINE &&
			!slices.ContainsFunc(p.mentions[p.symbol(element)], func(id *ast.Ident) bool { return id != element && !p.isHarmless(id) }))
	case *ast.CallExpr:
		if method, ok := e.(*ast.SelectorExpr); ok && outer.Fun == e {
			return p.isReadOnlyValue(method.X)
		}
		imported, name := p.callee(outer)
		return outer.Fun != e && (imported == "" && (name == "len" || name == "float64" || name == "int") || imported == "math" ||
			imported == "fmt" && strings.Contains(strings.ToLower(name), "print") || imported == chartPackage ||
			imported == notebookPackage && name == "Show" || imported == "modehop/mcmc" && name == "Sample")
	}
	return false
}

// isReadOnlyValue reports whether e is a package variable of one of the library's
// test distributions, whose methods only read.
func (p *program) isReadOnlyValue(e ast.Expr) bool {
	id, ok := e.(*ast.Ident)
	if !ok {
		return false
	}
	spec, ok := p.declaration(p.symbol(id)).(*ast.ValueSpec)
	if !ok {
		return false
	}
	kind := spec.Type
	if kind == nil && len(spec.Values) == 1 {
		if literal, ok := spec.Values[0].(*ast.CompositeLit); ok {
			kind = literal.Type
		}
	}
	selector, ok := kind.(*ast.SelectorExpr)
	return ok && p.packageOf(selector) == "modehop/mcmc/targets"
}
