// Package setup installs what the notebooks run on: JupyterLab, the GoNB
// kernel and its Go tools, and the scripts that draw charts and formulas.
// Everything goes under one folder, which any number of checkouts and
// processes may share.
package setup

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"syscall"

	"golang.org/x/sync/errgroup"

	"modehop/internal/command/library"
)

// Options says what to install.
type Options struct {
	// Interactive adds gopls to the kernel, for completion and help in JupyterLab.
	Interactive bool
	// Log receives a line for each step that has work to do. Default: none.
	Log io.Writer
}

// Tools is a finished installation.
type Tools struct {
	Library library.Library
	// GoVersion names the toolchain that compiles the cells.
	GoVersion string
	// Static is served by JupyterLab; it holds modehop/echarts.min.js.
	Static string
	// KaTeX holds katex.min.js, katex.min.css and fonts/.
	KaTeX string

	home, venv, kernelSpec string
}

// Home returns the folder that tools are installed in.
func Home() (string, error) {
	if home := os.Getenv("MODEHOP_HOME"); home != "" {
		return filepath.Abs(home)
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("set MODEHOP_HOME to a folder for the notebook tools: %w", err)
	}
	return filepath.Join(cache, "modehop"), nil
}

// Install installs whatever is missing. With nothing missing it takes
// milliseconds and does not use the network.
func Install(ctx context.Context, options Options) (*Tools, error) {
	if runtime.GOOS == "windows" {
		return nil, errors.New("the GoNB kernel does not run on Windows: run modehop inside WSL")
	}
	home, err := Home()
	if err != nil {
		return nil, err
	}
	if strings.ContainsRune(home, os.PathListSeparator) {
		return nil, fmt.Errorf("set MODEHOP_HOME to a folder without %q in its path, unlike %s", os.PathListSeparator, home)
	}
	if err := os.MkdirAll(home, 0o777); err != nil {
		return nil, fmt.Errorf("set MODEHOP_HOME to a folder that you can write to: %w", err)
	}
	lib, err := library.Find(home)
	if err != nil {
		return nil, err
	}
	toolchain, err := findGo(ctx, lib.Dir)
	if err != nil {
		return nil, err
	}
	in := &installer{home: home, log: options.Log}
	t := &Tools{Library: lib, GoVersion: toolchain.version, home: home}

	// Python's half mostly downloads and Go's mostly compiles, so they overlap well.
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() (err error) {
		if t.venv, err = in.jupyter(ctx); err != nil {
			return err
		}
		public := sync.OnceValues(func() (string, error) {
			return output(python(ctx, t.venv, "-c", "from jupyter_builder.constants import JPBLD_NPM_URL as url; print(url)"))
		})
		if t.Static, err = in.npm(ctx, echarts, public); err != nil {
			return err
		}
		t.KaTeX, err = in.npm(ctx, katex, public)
		return err
	})
	group.Go(func() (err error) {
		t.kernelSpec, err = in.kernel(ctx, toolchain, lib.Dir, options.Interactive)
		return err
	})
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return t, nil
}

// Python returns a command for the private interpreter. Jupyter run by it
// sees the Go kernel and none of the user's own Jupyter files.
func (t *Tools) Python(ctx context.Context, args ...string) *exec.Cmd {
	cmd := python(ctx, t.venv, args...)
	jupyter := filepath.Join(t.home, "jupyter")
	cmd.Env = append(environWithout("JUPYTER", "IPYTHONDIR"),
		"MODEHOP_HOME="+t.home,
		"JUPYTER_PATH="+t.kernelSpec,
		"JUPYTER_CONFIG_PATH="+t.kernelSpec,
		"JUPYTER_RUNTIME_DIR="+t.Runtime(),
		"JUPYTER_CONFIG_DIR="+filepath.Join(jupyter, "config"),
		"JUPYTER_DATA_DIR="+filepath.Join(jupyter, "data"),
		"IPYTHONDIR="+filepath.Join(jupyter, "ipython"),
	)
	// Cells run in their notebook's folder, where a relative path means something else.
	if cache := os.Getenv("MODEHOP_CACHE"); cache != "" {
		if absolute, err := filepath.Abs(cache); err == nil {
			cmd.Env = append(cmd.Env, "MODEHOP_CACHE="+absolute)
		}
	}
	return cmd
}

//go:embed orphan.py
var followParent string

// Jupyter returns a command for a Python script that starts kernels. The script
// gets exactly one SIGTERM when ctx ends or this process dies. A second signal,
// as from Ctrl-C in the terminal, would cut short its shutdown of the kernels.
func (t *Tools) Jupyter(ctx context.Context, script string, args ...string) *exec.Cmd {
	cmd := t.Python(ctx, append([]string{"-c", followParent + script}, args...)...)
	cmd.Env = append(cmd.Env, fmt.Sprint("MODEHOP_PID=", os.Getpid()))
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	shield(cmd)
	return cmd
}

// Runtime returns the folder where a running Jupyter server records its port.
func (t *Tools) Runtime() string { return filepath.Join(t.home, "jupyter", "runtime") }

func environWithout(prefixes ...string) []string {
	return slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return slices.ContainsFunc(prefixes, func(p string) bool { return strings.HasPrefix(entry, p) })
	})
}
