package setup

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"

	"modehop/internal/command/setup/gonb"
)

// The tools' module files are kept apart from the library's, so that
// importing modehop does not bring in their dependencies.
//
//go:embed pins/*.mod pins/*.sum
var modules embed.FS

type toolchain struct{ root, version string }

// findGo returns the toolchain that the go command picks for the library,
// which may be newer than the one on the PATH.
func findGo(ctx context.Context, libraryDir string) (toolchain, error) {
	path, err := exec.LookPath("go")
	if err != nil {
		return toolchain{}, errors.New("the notebooks need Go 1.26 or later: install it so that go is on your PATH")
	}
	cmd := command(ctx, path, "env", "GOROOT", "GOVERSION")
	cmd.Dir, cmd.Env = libraryDir, append(os.Environ(), "GOWORK=off")
	answer, err := output(cmd)
	root, version, _ := strings.Cut(answer, "\n")
	return toolchain{root, version}, err
}

func (g toolchain) binary() string { return filepath.Join(g.root, "bin", "go") }

// hostSettings undo the Go settings that a user may have made for another
// project, and that would break a build for this machine in a workspace.
// An empty GOFLAGS would fall back on the value from `go env -w`.
var hostSettings = []string{
	"GOFLAGS=-buildvcs=false", "GOWORK=auto", "GO111MODULE=on", "GOOS=" + runtime.GOOS, "GOARCH=" + runtime.GOARCH,
}

func (g toolchain) command(ctx context.Context, dir string, args ...string) *exec.Cmd {
	cmd := command(ctx, g.binary(), args...)
	cmd.Dir = dir
	cmd.Env = append(environWithout("GOROOT="), hostSettings...)
	return cmd
}

// inModule runs the go command for the module in dir alone, and returns what it printed.
func (g toolchain) inModule(ctx context.Context, dir string, args ...string) (string, error) {
	cmd := g.command(ctx, dir, args...)
	cmd.Env = append(cmd.Env, "GOWORK=off")
	return output(cmd)
}

// An adaptation builds a module from an edited copy of its source.
type adaptation struct {
	module, version string
	edit            func(original, dir string) error
}

var adaptGoNB = &adaptation{gonb.Module, gonb.Version(), gonb.Adapt}

func (a *adaptation) apply(ctx context.Context, g toolchain, dir string) error {
	if _, err := g.inModule(ctx, dir, "mod", "download", a.module); err != nil {
		return err
	}
	original, err := g.inModule(ctx, dir, "list", "-m", "-f", "{{.Dir}}", a.module)
	if err != nil {
		return err
	}
	if err := a.edit(original, filepath.Join(dir, "adapted")); err != nil {
		return err
	}
	_, err = g.inModule(ctx, dir, "mod", "edit", "-replace="+a.module+"=./adapted")
	return err
}

// goTools builds the tools that pins/NAME.mod lists.
func (in *installer) goTools(ctx context.Context, g toolchain, name, title string, change *adaptation, programs ...string) (string, error) {
	mod, modErr := modules.ReadFile("pins/" + name + ".mod")
	sum, sumErr := modules.ReadFile("pins/" + name + ".sum")
	if err := errors.Join(modErr, sumErr); err != nil {
		return "", err
	}
	inputs := []string{string(mod), g.version, runtime.GOOS, runtime.GOARCH}
	if change != nil {
		inputs = append(inputs, change.version)
	}
	return in.run(ctx, step{
		name:   name,
		title:  title,
		inputs: inputs,
		needs:  programs,
		fill: func(dir string) error {
			if err := writeFiles(dir, map[string]string{"go.mod": string(mod), "go.sum": string(sum)}); err != nil {
				return err
			}
			if change != nil {
				if err := change.apply(ctx, g, dir); err != nil {
					return err
				}
			}
			_, err := g.inModule(ctx, dir, "build", "-ldflags=-s", "-o", dir, "tool")
			return err
		},
	})
}

// goWrapper builds the command that stands in for go on the kernel's PATH, and returns its folder.
func (in *installer) goWrapper(ctx context.Context, g toolchain, libraryDir string) (string, error) {
	const command = "internal/command/cellgo"
	inputs := []string{g.version, runtime.GOOS, runtime.GOARCH}
	source := os.DirFS(libraryDir)
	for _, dir := range []string{command, "internal/localmod"} {
		names, _ := fs.Glob(source, dir+"/*.go") // the pattern is valid
		for _, name := range names {
			text, err := fs.ReadFile(source, name)
			if err != nil {
				return "", err
			}
			inputs = append(inputs, string(text))
		}
	}
	return in.run(ctx, step{
		name:   "cellgo",
		inputs: inputs,
		needs:  []string{"go"},
		fill: func(dir string) error {
			_, err := g.inModule(ctx, libraryDir, "build", "-ldflags=-s", "-o", filepath.Join(dir, "go"), "./"+command)
			return err
		},
	})
}

// warm downloads and compiles what the library imports, in a workspace like
// the kernel's, so that the first cell is quick and needs no network.
func (in *installer) warm(ctx context.Context, g toolchain, libraryDir string) error {
	mod, err := os.ReadFile(filepath.Join(libraryDir, "go.mod"))
	if err != nil {
		return err
	}
	_, err = in.run(ctx, step{
		name:   "dependencies",
		title:  "the library's dependencies",
		inputs: []string{string(mod), g.version, libraryDir},
		fill: func(dir string) error {
			for _, args := range [][]string{
				{"mod", "init", "cell"},
				{"work", "init", ".", libraryDir},
			} {
				cmd := g.command(ctx, dir, args...)
				cmd.Env = append(cmd.Env, "GOWORK="+filepath.Join(dir, "go.work"))
				if _, err := output(cmd); err != nil {
					return err
				}
			}
			// With -e, a library that is being edited and does not compile is no obstacle.
			list := g.command(ctx, dir, "list", "-e", "-deps", "-export", "-f", "{{if not .Name}}{{.ImportPath}} {{.Error}}{{end}}", "modehop/...")
			missing, err := output(list)
			for line := range strings.Lines(missing) {
				if err == nil && !strings.HasPrefix(line, "modehop") {
					err = fmt.Errorf("the first set-up needs to download Go modules: %s", line)
				}
			}
			return err
		},
	})
	return err
}

func writeFiles(dir string, files map[string]string) error {
	for name, content := range files {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			return err
		}
	}
	return nil
}
