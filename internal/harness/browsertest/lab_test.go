package browsertest

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/go-rod/rod/lib/input"

	"modehop/internal/command/lab"
	"modehop/internal/command/notebook"
)

const chartsCell = `import (
	"modehop/nb"
	"modehop/plotting"
)
%%
y := []float64{1, 3, 2, 5}
nb.Show(plotting.Trace(y).Alt("still"), plotting.Trace(y).Title("</script><b>&$").Interactive())`

const endlessCell = `import (
	"modehop/mcmc"
	"gonum.org/v1/gonum/stat/distuv"
)
%%
problem := mcmc.Problem{
	Params: []mcmc.Param{{Name: "x", Prior: distuv.Normal{Mu: 0, Sigma: 1}}},
	LogLikelihood: func(p []float64) float64 {
		time.Sleep(2 * time.Millisecond)
		return -p[0] * p[0]
	},
}
nb.Must(mcmc.Sample(nb.Context(), problem, mcmc.Options{Seed: 1, Scheme: mcmc.Plain{}, Iterations: 1_000_000}))`

func save(t *testing.T, n *notebook.Notebook, path string) {
	t.Helper()
	data, err := n.Encode()
	if err = errors.Join(err, os.WriteFile(path, data, 0o666)); err != nil {
		t.Fatal(err)
	}
}

// startLab returns the address that lab prints.
func startLab(t *testing.T, folder string) *url.URL {
	t.Setenv("MODEHOP_CACHE", t.TempDir())
	t.Setenv("JUPYTER_TOKEN", "")
	t.Setenv("JUPYTERLAB_WORKSPACES_DIR", t.TempDir())
	ctx, stop := context.WithCancel(t.Context())
	printed, log := io.Pipe()
	stopped := make(chan error)
	go func() {
		err := lab.Serve(ctx, lab.Options{Folder: folder, IP: "127.0.0.1", NoBrowser: true, Log: log})
		stopped <- errors.Join(err, log.Close())
	}()
	t.Cleanup(func() {
		stop()
		if err := <-stopped; err != nil {
			t.Error(err)
		}
	})
	for lines := bufio.NewScanner(printed); lines.Scan(); {
		if address, err := url.Parse(strings.TrimSpace(lines.Text())); err == nil && address.Scheme == "http" {
			go func() { _, _ = io.Copy(io.Discard, printed) }()
			return address
		}
		t.Log(lines.Text())
	}
	t.Fatal("lab printed no address")
	return nil
}

func TestJupyterLab(t *testing.T) {
	b := newTab(t)
	folder := t.TempDir()
	save(t, notebook.New(chartsCell, endlessCell, "%%\nfmt.Println(6 * 7)"), filepath.Join(folder, "mine.ipynb"))
	save(t, notebook.New(""), filepath.Join(folder, "new.ipynb"))
	address := startLab(t, folder)
	server := "http://" + address.Host

	response, err := http.Get(server + "/api/contents")
	b.check(err)
	b.check(response.Body.Close())
	if response.StatusCode != http.StatusForbidden {
		t.Errorf("without the token: %s", response.Status)
	}

	// The first lesson opens trusted, so its stored outputs keep their styles.
	b.open(address.String())
	b.until(present(".jp-OutputArea-output.jp-mod-trusted img"))

	const active = ".jp-NotebookPanel:not(.lm-mod-hidden) "
	b.open(server + "/lab/tree/mine.ipynb?reset")
	b.until(`document.title.includes("mine.ipynb") && ` + present(active+".jp-Toolbar-kernelName") + `?.textContent.includes("gonb")`)
	runCell := func(index int) {
		b.click(fmt.Sprintf(`%s.jp-Cell[data-windowed-list-index="%d"] .jp-InputPrompt`, active, index))
		b.click(active + `[data-command="notebook:run-cell-and-select-next"]`)
	}

	runCell(0)
	b.until(present(active+`.jp-OutputArea img[alt="still"]`) + "?.naturalWidth")
	b.until(present(active + `.modehop-chart[data-live="true"] canvas`))

	runCell(1)
	b.until(present(active + ".modehop-progress progress"))
	b.click(active + `[data-command="notebook:interrupt-kernel"]`)
	b.until(`/interrupted|stopped/i.test(document.querySelectorAll("` + active + `.jp-OutputArea")[1].innerText)`)

	runCell(2)
	b.until(`document.querySelectorAll("` + active + `.jp-OutputArea")[2].innerText.includes("42")`)

	testCompletionAndHelp(b, server, active)

	if outside, _ := b.drain(server+"/", "ws://"+address.Host+"/"); len(outside) > 0 {
		t.Errorf("%d outside requests: %q", len(outside), outside)
	}
}

// testCompletionAndHelp types in the first cell of a kernel that has run nothing.
func testCompletionAndHelp(b *tab, server, active string) {
	b.open(server + "/lab/tree/new.ipynb?reset")
	b.until(`document.title.includes("new.ipynb") && ` + present(active+".jp-Toolbar-kernelName") + `?.textContent.includes("gonb")`)
	b.click(active + ".cm-content")
	b.check(b.InsertText("import \"modehop/mcmc\"\n%%\nmcmc.Sampl"))
	// JupyterLab ignores Tab until it has connected, and calls a kernel that has run nothing unknown.
	b.until(`/idle|unknown/.test(` + present(active+".jp-Notebook-ExecutionIndicator") + `?.dataset.status)`)
	b.check(b.Keyboard.Type(input.Tab))
	b.until(present(".jp-Completer:not(.lm-mod-hidden)") + `?.innerText.includes("Sample") || ` +
		present(active+".cm-content") + `.innerText.includes("mcmc.Sample")`)

	b.check(b.KeyActions().Press(input.ControlLeft).Type(input.KeyA).Do())
	b.check(b.InsertText("import \"modehop/nb\"\n%%\nnb.Seed("))
	b.check(b.KeyActions().Press(input.ShiftLeft).Type(input.Tab).Do())
	b.until(present(".jp-Tooltip") + `?.innerText.includes("MODEHOP_SEED")`)
}
