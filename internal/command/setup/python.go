package setup

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
)

//go:embed pins/requirements.txt
var requirements string

// jupyter installs JupyterLab in a private virtual environment.
func (in *installer) jupyter(ctx context.Context) (string, error) {
	return in.run(ctx, step{
		name:   "jupyterlab",
		title:  "JupyterLab",
		inputs: []string{requirements, runtime.GOOS, runtime.GOARCH},
		needs:  []string{"bin/python", "bin/jupyter-lab"},
		fill: func(dir string) error {
			system, err := findPython(ctx)
			if err != nil {
				return err
			}
			if _, err := output(command(ctx, system, "-I", "-m", "venv", dir)); err != nil {
				return fmt.Errorf("cannot make a virtual environment (on Debian and Ubuntu, install python3-venv): %w", err)
			}
			list := filepath.Join(dir, "requirements.txt")
			if err := os.WriteFile(list, []byte(requirements), 0o666); err != nil {
				return err
			}
			// Python compiles the few modules that get used when it first imports them.
			pip := python(ctx, dir, "-m", "pip", "install", "--quiet", "--no-input", "--no-user", "--no-deps",
				"--no-compile", "--disable-pip-version-check", "--requirement", list)
			pip.Env = environWithout("PIP_TARGET", "PIP_PREFIX")
			if _, err := output(pip); err != nil {
				return fmt.Errorf("the first set-up needs to reach PyPI: %w", err)
			}
			return nil
		},
	})
}

// python runs a virtual environment's interpreter in isolated mode, where
// neither PYTHONPATH nor a file in the working folder can replace a module.
func python(ctx context.Context, venv string, args ...string) *exec.Cmd {
	return command(ctx, filepath.Join(venv, "bin", "python"), append([]string{"-I"}, args...)...)
}

func findPython(ctx context.Context) (string, error) {
	const check = "import sys; sys.exit(sys.version_info < (3, 10))"
	for _, name := range []string{"python3", "python", "python3.14", "python3.13", "python3.12", "python3.11", "python3.10"} {
		if path, err := exec.LookPath(name); err == nil && command(ctx, path, "-I", "-c", check).Run() == nil {
			return path, nil
		}
	}
	return "", errors.New("the notebooks need Python 3.10 or later: install it so that python3 is on your PATH")
}
