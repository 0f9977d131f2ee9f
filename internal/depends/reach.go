package depends

import (
	"fmt"
	"go/ast"
	"go/token"
	"maps"
	"slices"
	"strconv"
)

// A reach is the part of a program that some starting points can use.
type reach struct {
	*program
	skipKept bool // leave out the functions given to nb.Keep

	nodes     map[ast.Node]bool // declarations
	idents    map[*ast.Ident]bool
	symbols   map[symbol]bool
	selected  map[string]bool // names that follow a dot
	imports   map[string]bool
	qualified map[string]bool // such as "os.Open"
	texts     map[string]bool // string literals
	captured  []string        // local variables whose values the syntax does not fix
}

func (p *program) reach(skipKept bool, roots ...ast.Node) *reach {
	r := &reach{
		program: p, skipKept: skipKept, nodes: map[ast.Node]bool{}, idents: map[*ast.Ident]bool{},
		symbols: map[symbol]bool{}, selected: map[string]bool{}, imports: map[string]bool{},
		qualified: map[string]bool{}, texts: map[string]bool{},
	}
	r.extend(roots...)
	return r
}

func (r *reach) extend(roots ...ast.Node) {
	for _, root := range roots {
		r.visit(root)
	}
	for size := -1; size != len(r.nodes); {
		size = len(r.nodes)
		for receiver, methods := range r.methods {
			for _, method := range methods {
				if r.symbols[symbol{name: receiver}] && r.mayCall(method) {
					r.visit(method)
				}
			}
		}
	}
}

// mayCall reports whether a method of a reached type can be called. Another
// package can call any exported one through an interface, but no sampler asks
// for a chart or a table.
func (r *reach) mayCall(method *ast.FuncDecl) bool {
	if r.selected[method.Name.Name] {
		return true
	}
	for n := range ast.Preorder(method.Type) {
		if id, ok := n.(*ast.Ident); ok && r.isUse(id) {
			if imported := r.symbol(id).imported; imported == chartPackage || imported == notebookPackage {
				return false
			}
		}
	}
	return method.Name.IsExported()
}

func (r *reach) visit(node ast.Node) {
	node = r.withIota(node)
	if r.nodes[node] {
		return
	}
	r.nodes[node] = true
	ast.Inspect(node, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.CallExpr:
			return !r.skipKept || !r.isKeep(n)
		case *ast.SelectorExpr:
			r.selected[n.Sel.Name] = true
			if id, ok := n.X.(*ast.Ident); ok {
				r.qualified[r.symbol(id).imported+"."+n.Sel.Name] = true
			}
		case *ast.BasicLit:
			if text, err := strconv.Unquote(n.Value); err == nil && n.Kind == token.STRING {
				r.texts[text] = true
			}
		case *ast.Ident:
			if r.isUse(n) {
				r.use(n, node)
			}
		}
		return true
	})
}

func (r *reach) use(id *ast.Ident, within ast.Node) {
	r.idents[id] = true
	s := r.symbol(id)
	if s.name == "_" || s.local != nil && encloses(within, s.local) {
		return
	}
	r.symbols[s] = true
	switch {
	case s.imported != "":
		r.imports[s.imported] = true
	case s.local == nil:
		for _, declaration := range r.declared[s.name] {
			r.visit(declaration)
		}
	case r.runsOnce(s.local):
		r.visit(s.local)
	default:
		r.captured = append(r.captured, s.name)
	}
}

// withIota widens a constant to its group if its place there gives its value.
func (p *program) withIota(node ast.Node) ast.Node {
	spec, ok := node.(*ast.ValueSpec)
	if !ok || p.isVariable(spec) {
		return node
	}
	counted := len(spec.Values) == 0
	for n := range ast.Preorder(spec) {
		if id, ok := n.(*ast.Ident); ok && id.Name == "iota" {
			counted = true
		}
	}
	if counted {
		return p.parent[spec]
	}
	return node
}

func (p *program) isVariable(declaration ast.Node) bool {
	switch declaration.(type) {
	case *ast.AssignStmt:
		return true
	case *ast.ValueSpec:
		group, ok := p.parent[declaration].(*ast.GenDecl)
		return ok && group.Tok == token.VAR
	}
	return false
}

// runsOnce reports whether a local declaration is as fixed as one at package
// level: a constant, a type, or a statement directly in main.
func (p *program) runsOnce(declaration ast.Node) bool {
	statement := declaration
	if group, ok := p.parent[declaration].(*ast.GenDecl); ok {
		if group.Tok != token.VAR {
			return true
		}
		statement = p.parent[group]
	}
	return slices.Contains(p.declared["main"], p.parent[p.parent[statement]])
}

// dependencies returns all the code that can affect the value of a kept result.
func (p *program) dependencies(call *ast.CallExpr) (*reach, error) {
	r := p.reach(false, append([]ast.Node{call.Args[0]}, p.declared["init"]...)...)
	entries := p.entries()
	direct, running := p.reach(true, entries...), p.reach(false, entries...)
	for size := -1; size != len(r.nodes) && len(r.captured) == 0; {
		size = len(r.nodes)
		for _, write := range r.writes() {
			if direct.idents[write] || running.idents[write] && !r.idents[write] {
				return nil, fmt.Errorf("it uses %s, which other code in this cell can change: "+
					"give %[1]s its value where it is declared, or change a copy", write.Name)
			}
			if !r.idents[write] {
				r.extend(p.initialisersThatRun(write)...)
			}
		}
	}
	if len(r.captured) > 0 {
		return nil, fmt.Errorf("it uses the local variable %s, whose value can differ from call to call: "+
			"declare the result at the top level, and return a slice or a map for several settings", slices.Min(r.captured))
	}
	for _, f := range p.files {
		for name, imported := range f.imports {
			if !token.IsIdentifier(name) || len(p.mentions[symbol{imported: imported}]) == 0 {
				r.imports[imported] = true
			}
		}
	}
	return r, nil
}

// entries returns where the program starts: at main, or else at any function.
func (p *program) entries() []ast.Node {
	if main := p.declared["main"]; len(main) > 0 && !isTest(p.files[0].path) {
		return main
	}
	var functions []ast.Node
	for _, f := range p.files {
		for _, decl := range f.syntax.Decls {
			if function, ok := decl.(*ast.FuncDecl); ok && function.Name.Name != "init" {
				functions = append(functions, function)
			}
		}
	}
	return functions
}

// initialisersThatRun returns the package-level variables whose initialisers
// can get to id.
func (p *program) initialisersThatRun(id *ast.Ident) []ast.Node {
	var found []ast.Node
	for _, nodes := range p.declared {
		for _, node := range nodes {
			spec, ok := node.(*ast.ValueSpec)
			if ok && slices.ContainsFunc(spec.Values, p.callsAtOnce) && p.reach(false, spec).idents[id] {
				found = append(found, spec)
			}
		}
	}
	return found
}

// callsAtOnce reports whether evaluating e calls anything other than nb.Keep.
func (p *program) callsAtOnce(e ast.Expr) bool {
	calls := false
	ast.Inspect(e, func(n ast.Node) bool {
		_, isCall := n.(*ast.CallExpr)
		_, isFunction := n.(*ast.FuncLit)
		calls = calls || isCall && !p.isKeep(n)
		return !isFunction
	})
	return calls
}

// writes returns every place, reached or not, that changes a reached variable,
// in source order.
func (r *reach) writes() []*ast.Ident {
	var found []*ast.Ident
	for _, s := range slices.Collect(maps.Keys(r.symbols)) {
		for _, id := range r.mentions[s] {
			if r.changes(id) {
				found = append(found, id)
			}
		}
	}
	slices.SortFunc(found, func(a, b *ast.Ident) int { return int(a.Pos() - b.Pos()) })
	return found
}

// stateful returns the reached declarations that are variables or set them.
func (r *reach) stateful() []ast.Node {
	writes := r.writes()
	nodes := slices.Clone(r.declared["init"])
	for node := range r.nodes {
		if r.isVariable(node) || slices.ContainsFunc(writes, func(id *ast.Ident) bool { return encloses(node, id) }) {
			nodes = append(nodes, node)
		}
	}
	return nodes
}
