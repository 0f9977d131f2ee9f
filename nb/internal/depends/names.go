package depends

import (
	"go/ast"
	"go/token"
	"slices"
)

// symbol resolves an identifier. The parser's resolution is deprecated because
// it mistakes field names in composite literals for variables; isUse sees to that.
func (p *program) symbol(id *ast.Ident) symbol {
	f := p.fileOf(id)
	object := id.Obj
	if object == nil {
		if imported, ok := f.imports[id.Name]; ok {
			return symbol{imported: imported}
		}
		return symbol{name: id.Name}
	}
	if f.syntax.Scope.Lookup(id.Name) == object {
		return symbol{name: id.Name}
	}
	declaration, ok := object.Decl.(ast.Node)
	if !ok {
		declaration = id
	}
	return symbol{name: id.Name, local: declaration}
}

// isUse reports whether id can stand for a declared thing, and is not the name
// of a field, a method or the package.
func (p *program) isUse(id *ast.Ident) bool {
	switch parent := p.parent[id].(type) {
	case *ast.File, *ast.ImportSpec:
		return false
	case *ast.SelectorExpr:
		return parent.Sel != id
	case *ast.FuncDecl:
		return false
	case *ast.Field:
		return parent.Type == id
	case *ast.KeyValueExpr:
		if parent.Key == id {
			_, isStruct := p.literalType(p.parent[parent]).(*ast.StructType)
			return !isStruct
		}
	}
	return true
}

// literalType returns the definition of a composite literal's type, as far as
// the program spells it out.
func (p *program) literalType(n ast.Node) ast.Expr {
	literal, ok := n.(*ast.CompositeLit)
	if !ok {
		return nil
	}
	if literal.Type != nil {
		return p.definition(literal.Type)
	}
	outer := p.parent[literal]
	pair, inPair := outer.(*ast.KeyValueExpr)
	if inPair {
		outer = p.parent[pair]
	}
	switch t := p.literalType(outer).(type) {
	case *ast.ArrayType:
		return p.definition(t.Elt)
	case *ast.MapType:
		if inPair && pair.Key == literal {
			return p.definition(t.Key)
		}
		return p.definition(t.Value)
	}
	return nil
}

// definition returns what a type's name, or a pointer to it, is declared as.
func (p *program) definition(t ast.Expr) ast.Expr {
	if name := typeName(t); name != nil {
		if spec, ok := p.declaration(p.symbol(name)).(*ast.TypeSpec); ok {
			return spec.Type
		}
	}
	return t
}

func (p *program) declaration(s symbol) ast.Node {
	if nodes := p.declared[s.name]; s.local == nil && len(nodes) > 0 {
		return nodes[0]
	}
	return s.local
}

// callee returns the name of the function that is called, and the path of its
// package if that is another. The name is empty for a method.
func (p *program) callee(call *ast.CallExpr) (imported, name string) {
	switch f := withoutTypeArguments(call.Fun).(type) {
	case *ast.Ident:
		return "", f.Name
	case *ast.SelectorExpr:
		if id, ok := f.X.(*ast.Ident); ok && p.symbol(id).imported != "" {
			return p.symbol(id).imported, f.Sel.Name
		}
	}
	return "", ""
}

// assignedTo returns the left side that receives the value n, if there is one.
func (p *program) assignedTo(n ast.Node) ast.Expr {
	is := func(e ast.Expr) bool { return e == n }
	switch parent := p.parent[n].(type) {
	case *ast.AssignStmt:
		if i := slices.IndexFunc(parent.Rhs, is); i >= 0 {
			return parent.Lhs[i]
		}
	case *ast.ValueSpec:
		if i := slices.IndexFunc(parent.Values, is); i >= 0 {
			return parent.Names[i]
		}
	}
	return nil
}

func encloses(outer, inner ast.Node) bool {
	return outer.Pos() <= inner.Pos() && inner.Pos() < outer.End()
}

func (p *program) isVariable(declaration ast.Node) bool {
	switch declaration.(type) {
	case *ast.AssignStmt, *ast.Field:
		return true
	case *ast.ValueSpec:
		group, ok := p.parent[declaration].(*ast.GenDecl)
		return ok && group.Tok == token.VAR
	}
	return false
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
