package depends

import (
	"errors"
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
	f := &file{path: name, text: text, syntax: syntax, imports: map[string]string{}}
	for _, spec := range syntax.Imports {
		imported, _ := strconv.Unquote(spec.Path.Value)
		name := usualName(imported)
		if spec.Name != nil {
			name = spec.Name.Name
		}
		if name == "_" || name == "." || f.imports[name] != "" {
			name += imported // unique, and no identifier
		}
		f.imports[name] = imported
	}
	return f, nil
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

// keepCall finds the call of nb.Keep whose parenthesis opens on a line.
func (p *program) keepCall(path string, line int) (*ast.CallExpr, error) {
	var calls []*ast.CallExpr
	for n := range ast.Preorder(p.file(path).syntax) {
		if call, ok := n.(*ast.CallExpr); ok && p.isKeep(call) && p.position(call.Lparen).Line == line {
			calls = append(calls, call)
		}
	}
	if len(calls) != 1 {
		return nil, errors.New("its declaration was not found: call nb.Keep by that name, at most once on a line")
	}
	return calls[0], nil
}

func (p *program) isKeep(n ast.Node) bool {
	call, ok := n.(*ast.CallExpr)
	if !ok || len(call.Args) != 1 {
		return false
	}
	imported, name := p.callee(call)
	return name == "Keep" && (imported == notebookPackage ||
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
