package depends

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path"
	"path/filepath"
	"strconv"
	"strings"
)

const (
	notebookPackage = "modehop/nb"
	chartPackage    = "modehop/plotting"
)

// A program is the package that calls nb.Keep; in a notebook, the cell's main.go.
type program struct {
	dir      string
	set      *token.FileSet
	files    []*file
	parent   map[ast.Node]ast.Node
	declared map[string][]ast.Node      // package-level declarations, by name
	methods  map[string][]*ast.FuncDecl // by the name of the receiver's type
	mentions map[symbol][]*ast.Ident
	literals map[place][]*ast.FuncLit
}

type place struct {
	path string
	line int
}

type file struct {
	path    string
	text    []byte
	syntax  *ast.File
	imports map[string]string // path, by name
}

// A symbol is what an identifier stands for.
type symbol struct {
	name     string   // empty for an import
	local    ast.Node // its declaration, if that is inside a function
	imported string
}

func parseProgram(tree *sources, caller string) (*program, error) {
	p := &program{
		dir: filepath.Dir(caller), set: token.NewFileSet(), parent: map[ast.Node]ast.Node{},
		declared: map[string][]ast.Node{}, methods: map[string][]*ast.FuncDecl{}, mentions: map[symbol][]*ast.Ident{},
		literals: map[place][]*ast.FuncLit{},
	}
	first, err := p.parse(tree, caller)
	if err != nil {
		return nil, err
	}
	p.add(first)
	listing, err := os.ReadDir(p.dir)
	if err != nil {
		return nil, err
	}
	for _, item := range listing {
		name := item.Name()
		if name == filepath.Base(caller) || !strings.HasSuffix(name, ".go") || ignored(name) ||
			isTest(name) && !isTest(caller) {
			continue
		}
		f, err := p.parse(tree, path.Join(path.Dir(caller), name))
		if err != nil {
			return nil, err
		}
		if f.syntax.Name.Name == first.syntax.Name.Name {
			p.add(f)
		}
	}
	for _, f := range p.files {
		ast.Inspect(f.syntax, func(n ast.Node) bool {
			if id, ok := n.(*ast.Ident); ok && p.isUse(id) {
				p.mentions[p.symbol(id)] = append(p.mentions[p.symbol(id)], id)
			}
			return true
		})
	}
	return p, nil
}

func isTest(name string) bool  { return strings.HasSuffix(name, "_test.go") }
func ignored(name string) bool { return name[0] == '.' || name[0] == '_' }

func (p *program) parse(tree *sources, name string) (*file, error) {
	text, err := tree.read(name)
	if err != nil {
		return nil, err
	}
	syntax, err := parser.ParseFile(p.set, name, text, 0)
	if err != nil {
		return nil, err
	}
	return &file{path: name, text: text, syntax: syntax, imports: importsOf(syntax)}, nil
}

// importsOf returns a file's import paths, by name.
func importsOf(syntax *ast.File) map[string]string {
	imports := map[string]string{}
	for _, spec := range syntax.Imports {
		imported, _ := strconv.Unquote(spec.Path.Value)
		name := usualName(imported)
		if spec.Name != nil {
			name = spec.Name.Name
		}
		if name == "_" || name == "." || imports[name] != "" {
			name += imported // unique, and no identifier
		}
		imports[name] = imported
	}
	return imports
}

// usualName guesses a package's name. An import whose guessed name is never
// used counts as reached, so a wrong guess is safe.
func usualName(imported string) string {
	name := path.Base(imported)
	if _, err := strconv.Atoi(strings.TrimPrefix(name, "v")); err == nil {
		return path.Base(path.Dir(imported))
	}
	return name
}

func (p *program) add(f *file) {
	p.files = append(p.files, f)
	ast.PreorderStack(f.syntax, nil, func(n ast.Node, stack []ast.Node) bool {
		if len(stack) > 0 {
			p.parent[n] = stack[len(stack)-1]
		}
		if literal, ok := n.(*ast.FuncLit); ok {
			at := place{f.path, p.position(n.Pos()).Line}
			p.literals[at] = append(p.literals[at], literal)
		}
		return true
	})
	for _, decl := range f.syntax.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			if decl.Recv == nil {
				p.declare(decl.Name, decl)
			} else if receiver := typeName(decl.Recv.List[0].Type); receiver != nil {
				p.methods[receiver.Name] = append(p.methods[receiver.Name], decl)
			}
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				switch spec := spec.(type) {
				case *ast.TypeSpec:
					p.declare(spec.Name, spec)
				case *ast.ValueSpec:
					for _, name := range spec.Names {
						p.declare(name, spec)
					}
				}
			}
		}
	}
	// Methods declared on an alias belong to the type behind it.
	for name, nodes := range p.declared {
		if alias, ok := nodes[0].(*ast.TypeSpec); ok && alias.Assign.IsValid() && typeName(alias.Type) != nil {
			behind := typeName(alias.Type).Name
			p.methods[behind] = append(p.methods[behind], p.methods[name]...)
		}
	}
}

func (p *program) declare(name *ast.Ident, node ast.Node) {
	p.declared[name.Name] = append(p.declared[name.Name], node)
}

// typeName returns T of T, *T or T[...], and otherwise nil.
func typeName(e ast.Expr) *ast.Ident {
	switch e := withoutTypeArguments(e).(type) {
	case *ast.Ident:
		return e
	case *ast.StarExpr:
		return typeName(e.X)
	default:
		return nil
	}
}

func withoutTypeArguments(e ast.Expr) ast.Expr {
	switch e := ast.Unparen(e).(type) {
	case *ast.IndexExpr:
		return e.X
	case *ast.IndexListExpr:
		return e.X
	default:
		return e
	}
}

func (p *program) position(pos token.Pos) token.Position { return p.set.Position(pos) }

func (p *program) file(path string) *file {
	for _, f := range p.files {
		if f.path == path {
			return f
		}
	}
	return nil
}

func (p *program) fileOf(n ast.Node) *file { return p.file(p.set.File(n.Pos()).Name()) }

func (p *program) digest(n ast.Node) string {
	return tokenDigest(p.fileOf(n).text[p.position(n.Pos()).Offset:p.position(n.End()).Offset])
}

// callsOn returns the calls of nb.Keep whose parentheses open on a line.
func (p *program) callsOn(path string, line int) (calls []*ast.CallExpr) {
	for n := range ast.Preorder(p.file(path).syntax) {
		if call, ok := n.(*ast.CallExpr); ok && p.declaresKept(call) && p.position(call.Lparen).Line == line {
			calls = append(calls, call)
		}
	}
	return calls
}

// topLevel returns the package-level declaration that holds n.
func (p *program) topLevel(n ast.Node) ast.Node {
	for {
		switch outer := p.parent[n].(type) {
		case nil, *ast.File:
			return n
		case *ast.GenDecl:
			if _, ok := p.parent[outer].(*ast.File); ok {
				return n
			}
		}
		n = p.parent[n]
	}
}

// label names the package-level declaration that holds n.
func (p *program) label(n ast.Node) string {
	switch top := p.topLevel(n).(type) {
	case *ast.FuncDecl:
		if top.Recv != nil && typeName(top.Recv.List[0].Type) != nil {
			return typeName(top.Recv.List[0].Type).Name + "." + top.Name.Name
		}
		return top.Name.Name
	case *ast.TypeSpec:
		return top.Name.Name
	case *ast.ValueSpec:
		return top.Names[0].Name
	case *ast.GenDecl:
		return p.label(top.Specs[0])
	}
	return "the program"
}

func (p *program) isKeep(n ast.Node) bool { return p.isNotebookCall(n, "Keep", 1) }

// declaresKept reports whether n is a call of nb.Keep or nb.Fit.
func (p *program) declaresKept(n ast.Node) bool { return p.isKeep(n) || p.isNotebookCall(n, "Fit", 2) }

func (p *program) isNotebookCall(n ast.Node, function string, arguments int) bool {
	call, ok := n.(*ast.CallExpr)
	if !ok || len(call.Args) != arguments {
		return false
	}
	imported, name := p.callee(call)
	return name == function && (imported == notebookPackage ||
		imported == "" && p.fileOf(call).imports["."+notebookPackage] != "")
}

// nameOf returns the name of the variable whose initialiser holds n.
func (p *program) nameOf(n ast.Node) string {
	for ; n != nil; n = p.parent[n] {
		if id, ok := p.assignedTo(n).(*ast.Ident); ok {
			return id.Name
		}
	}
	return ""
}
