package depends

import (
	"errors"
	"fmt"
	"go/ast"
	"maps"
	"net/url"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"modehop/internal/inputs"
	"modehop/internal/localmod"
	"modehop/nb/internal/fingerprint"
)

// value adds what a pointer leads to.
func (a *analysis) value(label string, pointer any) error {
	if a.read[label] {
		return nil
	}
	a.read[label], a.roots = true, append(a.roots, root{label, pointer})
	sum, err := a.reader.Digest(pointer)
	if err != nil {
		return fmt.Errorf("%s %w", label, err)
	}
	a.add(label, sum+" "+reflect.TypeOf(pointer).String())
	return nil
}

func (a *analysis) variable(name string) error {
	if a.read[name] {
		return nil
	}
	own, ok := registered(a.request.Package)
	if !ok {
		return a.unseenVariable(name)
	}
	pointer, ok := own.Variables.Addresses()[name]
	if !ok {
		return fmt.Errorf("the variable %s cannot be found", name)
	}
	a.generic = false
	if err := a.value(name, pointer); err != nil {
		return err
	}
	if a.generic { // the initialiser names the type arguments
		a.extend(a.declared[name]...)
	}
	return nil
}

// packageVariables adds a package's variables, or with foreign, those that it
// sets in other packages.
func (a *analysis) packageVariables(p inputs.Package, foreign bool) error {
	pointers := p.Variables.Addresses()
	for _, name := range slices.Sorted(maps.Keys(pointers)) {
		label := name
		if !foreign {
			label = p.Path + "." + name
		}
		// A chart's colour, say, means nothing to a computation that draws no chart.
		dot := strings.LastIndexByte(name, '.')
		if dot >= 0 && localmod.IsLibrary(name[:dot]) && !a.imports[name[:dot]] {
			continue
		}
		if (dot >= 0) == foreign {
			if err := a.value(label, pointers[name]); err != nil {
				return err
			}
		}
	}
	return nil
}

// Values returns a digest of each variable that the computation can reach, to
// be compared with a later call in this process.
func (r Result) Values() map[string]string {
	mu.Lock()
	defer mu.Unlock()
	values := map[string]string{}
	reader := fingerprint.NewReader(fingerprint.Options{Replace: r.request.Replace, SkipOnce: true})
	for _, root := range r.roots {
		sum, err := reader.Digest(root.pointer)
		values[root.label] = fmt.Sprint(sum, err)
	}
	return values
}

// FirstChanged names a variable that differs from an earlier call of Values, or returns "".
func (r Result) FirstChanged(before map[string]string) string {
	now := r.Values()
	for _, root := range r.roots {
		switch {
		case now[root.label] == before[root.label]:
		case root.label == itself:
			return "a local variable"
		default:
			return root.label
		}
	}
	return ""
}

var (
	// qualifiedName matches a name with its import path, as the linker writes it.
	qualifiedName = regexp.MustCompile(`((?:[\w.~%-]+/)*[\w.~%-]+)\.([\pL_][\pL\pN_]*)`)
	identifier    = regexp.MustCompile(`[\pL_][\pL\pN_]*`)
	literalName   = regexp.MustCompile(`\.(func)?\d+$`)
)

// named adds a type that a value has, and its type arguments.
func (a *analysis) named(t reflect.Type) {
	name, arguments, _ := strings.Cut(t.Name(), "[")
	if t.PkgPath() == "go.shape" {
		arguments = t.Name()
	} else {
		a.declaredIn(t.PkgPath(), name)
	}
	for _, match := range qualifiedName.FindAllStringSubmatch(strings.ReplaceAll(arguments, "go.shape.", ""), -1) {
		a.declaredIn(unescape(match[1]), match[2])
	}
}

func (a *analysis) declaredIn(imported, name string) {
	if imported != a.request.Package {
		a.imports[imported] = true
	} else if !a.isVariable(a.declaration(symbol{name: name})) {
		a.name(name)
	}
}

func unescape(path string) string {
	if plain, err := url.PathUnescape(path); err == nil {
		return plain
	}
	return path
}

// splitSymbol separates a linker's name into an import path and the rest.
func splitSymbol(name string) (imported, rest string) {
	head, _, _ := strings.Cut(name, "[")
	slash := strings.LastIndexByte(head, '/') + 1
	last, rest, _ := strings.Cut(name[slash:], ".")
	return unescape(name[:slash] + last), rest
}

// PackageOf returns the import path in a function's full name.
func PackageOf(function string) string {
	imported, _ := splitSymbol(function)
	return imported
}

// identify adds the code behind a func value, and returns what tells it from other code.
func (a *analysis) identify(f fingerprint.Function) (string, error) {
	imported, rest := splitSymbol(f.Name)
	home, isLocal := a.folders.PackageIn(filepath.Dir(f.File))
	a.generic = a.generic || f.Generic && home != notebookPackage
	switch isLiteral := literalName.MatchString(rest); {
	case isLiteral && a.file(f.File) != nil:
		return a.literal(f)
	case isLiteral:
		// A literal is named after the function that its maker was inlined into,
		// so its file says where it is from.
		identity := fmt.Sprint(home, " ", filepath.Base(f.File), " ", f.Line, " ", f.Type)
		if isLocal {
			a.imports[home] = true
		}
		if p, _ := a.local(home); home == notebookPackage && p != nil { // which library leaves out
			identity += " " + tokenDigest(p.texts[f.File])
		}
		if a.sharesLine(f, home) {
			identity += " " + f.Name
		}
		return identity, nil
	case imported != a.request.Package:
		a.imports[imported] = true
		if what, ok := unwatchable[f.Name]; ok {
			return "", fmt.Errorf("holds %s, and %s cannot be watched", f.Name, what)
		}
		if chance := chanceIn(imported, rest); chance != nil {
			a.Unrepeatable = chance
		}
	case f.Generic && !strings.HasSuffix(rest, "-fm") && f.Type != nil:
		a.extend(a.everything()...) // any of the program's types could be its argument
	default:
		for _, name := range identifier.FindAllString(strings.TrimSuffix(rest, "-fm"), -1) {
			a.selected[name] = true
			a.declaredIn(imported, name)
		}
	}
	return f.Name, nil
}

// literal is identify for one of the program's function literals.
func (a *analysis) literal(f fingerprint.Function) (string, error) {
	candidates := slices.DeleteFunc(slices.Clone(a.literals[place{f.File, f.Line}]), func(l *ast.FuncLit) bool {
		return f.Type != nil && (l.Type.Params.NumFields() != f.Type.NumIn() || l.Type.Results.NumFields() != f.Type.NumOut())
	})
	var identity strings.Builder
	complete := false
	for _, literal := range candidates {
		a.visit(literal)
		identity.WriteString(a.digest(literal))
		variables, others := a.free(literal)
		complete = complete || variables <= f.Captures
		for _, object := range others {
			if _, isParameter := object.Decl.(*ast.Field); isParameter {
				return "", errors.New("uses the type parameter " + object.Name + " of the function around it, which cannot be seen")
			}
			identity.WriteString(" " + a.label(literal))
		}
	}
	if !complete { // the compiler made it, or has folded a variable into it
		a.extend(a.everything()...)
	}
	if !complete || len(candidates) > 1 {
		identity.WriteString(" " + f.Name)
	}
	for _, literal := range candidates[min(1, len(candidates)):] {
		identity.WriteString(" " + a.digest(a.topLevel(literal)))
	}
	return identity.String(), nil
}

// free counts the local variables that a literal takes from around it, and
// returns the local constants and types.
//
//nolint:staticcheck // see symbol
func (p *program) free(literal *ast.FuncLit) (variables int, others []*ast.Object) {
	seen := map[*ast.Object]bool{}
	for n := range ast.Preorder(literal) {
		id, ok := n.(*ast.Ident)
		if !ok || id.Obj == nil || seen[id.Obj] || !p.isUse(id) {
			continue
		}
		seen[id.Obj] = true
		switch local := p.symbol(id).local; {
		case local == nil || encloses(literal, local):
		case id.Obj.Kind == ast.Var:
			variables++
		default:
			others = append(others, id.Obj)
		}
	}
	return variables, others
}
