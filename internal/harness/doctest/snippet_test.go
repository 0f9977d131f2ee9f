// Package doctest checks the manual and the notebooks as they are committed.
package doctest

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"regexp"
	"slices"
	"strings"
)

// A snippet is a ```go block: a whole program, or declarations followed by
// statements, either of which may be absent. A notebook's %% may part them.
type snippet struct {
	file string
	line int // of the first line of code
	code string
}

var goBlock = regexp.MustCompile("(?ms)^[ \t]*```go\\b[^\n]*\n(.*?)^[ \t]*```")

func snippetsIn(file, text string) []snippet {
	var found []snippet
	for _, at := range goBlock.FindAllStringSubmatchIndex(text, -1) {
		found = append(found, snippet{file, 1 + strings.Count(text[:at[2]], "\n"), text[at[2]:at[3]]})
	}
	return found
}

var (
	packageClause = regexp.MustCompile(`(?m)^package \w+`)
	kernelCommand = regexp.MustCompile(`(?m)^%.*`)
)

// source returns the snippet as a file of a package that needs no linking.
// Errors in it are reported at the snippet's own lines. packages maps names to
// import paths, for the imports that a fragment leaves out.
func (s snippet) source(packages map[string]string) (string, error) {
	position := func(skipped int) string { return fmt.Sprintf("\n//line %s:%d\n", s.file, s.line+skipped) }
	if packageClause.MatchString(s.code) {
		return position(0) + packageClause.ReplaceAllString(s.code, "package snippet"), nil
	}
	lines := strings.SplitAfter(kernelCommand.ReplaceAllString(s.code, ""), "\n")
	var lastError error
	for split := len(lines); split >= 0; split-- {
		declarations := position(0) + strings.Join(lines[:split], "")
		statements := position(split) + strings.Join(lines[split:], "")
		file, err := parser.ParseFile(token.NewFileSet(), "", "package snippet"+declarations+"\nfunc _() {"+statements+"\n}", 0)
		if err != nil {
			lastError = err
			continue
		}
		body := file.Decls[len(file.Decls)-1].(*ast.FuncDecl).Body
		imports, context := missing(file, packages)
		results, ending := "", ""
		if returnsValue(body) {
			results, ending = "error", "\nreturn nil"
		}
		return fmt.Sprintf("package snippet\n%s%s\n%sfunc _() %s {%s\n%s%s\n}\n",
			imports, declarations, context, results, statements, useAll(body), ending), nil
	}
	return "", lastError
}

// missing returns the imports that file needs, and a declaration of ctx if it needs one.
func missing(file *ast.File, packages map[string]string) (imports, context string) {
	imported := map[string]bool{}
	for _, spec := range file.Imports {
		path := strings.Trim(spec.Path.Value, `"`)
		imported[packageName(path)] = true
		if spec.Name != nil {
			imported[spec.Name.Name] = true
		}
	}
	unresolved := file.Unresolved // without imports there are no types to ask
	ast.Inspect(file, func(n ast.Node) bool {
		if selector, ok := n.(*ast.SelectorExpr); ok {
			if id, ok := selector.X.(*ast.Ident); ok && slices.Contains(unresolved, id) && packages[id.Name] != "" && !imported[id.Name] {
				imported[id.Name] = true
				imports += fmt.Sprintf("import %q\n", packages[id.Name])
			}
		}
		return true
	})
	if slices.ContainsFunc(unresolved, func(id *ast.Ident) bool { return id.Name == "ctx" }) {
		return imports + "import givenContext \"context\"\n", "var ctx givenContext.Context\n"
	}
	return imports, ""
}

func packageName(path string) string {
	path = strings.TrimSuffix(path, "/v2")
	return path[strings.LastIndex(path, "/")+1:]
}

// useAll uses each variable that the statements declare: an example may end
// by naming its result.
func useAll(body *ast.BlockStmt) string {
	var names []ast.Expr
	for _, statement := range body.List {
		switch s := statement.(type) {
		case *ast.AssignStmt:
			if s.Tok == token.DEFINE {
				names = append(names, s.Lhs...)
			}
		case *ast.DeclStmt:
			if declaration := s.Decl.(*ast.GenDecl); declaration.Tok == token.VAR {
				for _, spec := range declaration.Specs {
					for _, name := range spec.(*ast.ValueSpec).Names {
						names = append(names, name)
					}
				}
			}
		}
	}
	var uses strings.Builder
	for _, name := range names {
		if id, ok := name.(*ast.Ident); ok && id.Name != "_" {
			uses.WriteString("_ = " + id.Name + ";")
		}
	}
	return uses.String()
}

func returnsValue(body *ast.BlockStmt) bool {
	found := false
	ast.Inspect(body, func(n ast.Node) bool {
		if statement, ok := n.(*ast.ReturnStmt); ok && len(statement.Results) > 0 {
			found = true
		}
		_, nested := n.(*ast.FuncLit)
		return !nested
	})
	return found
}
