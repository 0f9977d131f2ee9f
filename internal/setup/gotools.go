package setup

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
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

// goTools builds the tools that pins/NAME.mod lists.
func (in *installer) goTools(ctx context.Context, g toolchain, name, title string, programs ...string) (string, error) {
	mod, modErr := modules.ReadFile("pins/" + name + ".mod")
	sum, sumErr := modules.ReadFile("pins/" + name + ".sum")
	if err := errors.Join(modErr, sumErr); err != nil {
		return "", err
	}
	return in.run(ctx, step{
		name:   name,
		title:  title,
		inputs: []string{string(mod), g.version, runtime.GOOS, runtime.GOARCH},
		needs:  programs,
		fill: func(dir string) error {
			if err := writeFiles(dir, map[string]string{"go.mod": string(mod), "go.sum": string(sum)}); err != nil {
				return err
			}
			build := g.command(ctx, dir, "build", "-ldflags=-s", "-o", dir, "tool")
			build.Env = append(build.Env, "GOWORK=off")
			_, err := output(build)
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
		mode := os.FileMode(0o666)
		if strings.HasPrefix(content, "#!") {
			mode = 0o777
		}
		if err := os.WriteFile(path, []byte(content), mode); err != nil {
			return err
		}
	}
	return nil
}
