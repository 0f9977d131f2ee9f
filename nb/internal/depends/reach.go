package depends

import (
	"go/ast"
	"slices"
)

// A reach is the part of a program's code that some starting points can use.
// It stops at variables: what they hold is known only at run time.
type reach struct {
	*program

	nodes     map[ast.Node]bool // declarations and function literals
	idents    map[*ast.Ident]bool
	names     map[string]bool // declared at package level
	variables map[string]bool // those of the names that are variables
	selected  map[string]bool // names that follow a dot
	imports   map[string]bool
	qualified []*ast.SelectorExpr // such as os.Open
	extends   bool                // it may extend a slice into its spare capacity
}

func (p *program) reach(roots ...ast.Node) *reach {
	r := &reach{
		program: p, nodes: map[ast.Node]bool{}, idents: map[*ast.Ident]bool{}, names: map[string]bool{},
		variables: map[string]bool{}, selected: map[string]bool{}, imports: map[string]bool{},
	}
	r.extend(roots...)
	return r
}

// extend adds the roots, and the methods that have come within reach.
func (r *reach) extend(roots ...ast.Node) {
	for _, root := range roots {
		r.visit(root)
	}
	for size := -1; size != len(r.nodes); {
		size = len(r.nodes)
		for receiver, methods := range r.methods {
			for _, method := range methods {
				if r.names[receiver] && r.mayCall(method) {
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
	for n := range ast.Preorder(node) {
		switch n := n.(type) {
		case *ast.SelectorExpr:
			r.selected[n.Sel.Name] = true
			if r.packageOf(n) != "" {
				r.qualified = append(r.qualified, n)
			}
		case *ast.SliceExpr:
			r.extends = r.extends || n.High != nil
		case *ast.Ident:
			if r.isUse(n) {
				r.use(n, node)
			}
		}
	}
}

func (r *reach) use(id *ast.Ident, within ast.Node) {
	r.idents[id] = true
	switch s := r.symbol(id); {
	case s.name == "_" || s.local != nil && encloses(within, s.local):
	case s.imported != "":
		r.imports[s.imported] = true
	case s.local == nil:
		r.name(s.name)
	case !r.isVariable(s.local): // a local variable is in the closure
		r.visit(s.local)
	}
}

// name adds what is declared at package level under a name.
func (r *reach) name(name string) {
	r.names[name] = true
	for _, declaration := range r.declared[name] {
		if r.isVariable(declaration) {
			r.variables[name] = true
		} else {
			r.visit(declaration)
		}
	}
}

// packageOf returns the import path of the package that a selector names, or "".
func (p *program) packageOf(selector *ast.SelectorExpr) string {
	if id, ok := selector.X.(*ast.Ident); ok {
		return p.symbol(id).imported
	}
	return ""
}

// uses reports whether the reached code mentions one of a package's names.
func (r *reach) uses(imported string, names ...string) bool {
	return slices.ContainsFunc(r.qualified, func(s *ast.SelectorExpr) bool {
		return r.packageOf(s) == imported && slices.Contains(names, s.Sel.Name)
	})
}

// everything returns every package-level declaration.
func (p *program) everything() (nodes []ast.Node) {
	for _, declarations := range p.declared {
		nodes = append(nodes, declarations...)
	}
	for _, methods := range p.methods {
		for _, method := range methods {
			nodes = append(nodes, method)
		}
	}
	return nodes
}
