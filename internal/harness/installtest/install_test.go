//go:build install && unix

package installtest

import (
	"bytes"
	"errors"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"modehop/internal/command/notebook"
)

const lesson = "12-galaxies.ipynb"

// firstCell touches all that a lesson does, in far less time.
const firstCell = `import (
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/datasets"
	"modehop/mcmc"
	"modehop/nb"
	"modehop/plotting"
)

var run = nb.Keep(func(ctx context.Context) (*mcmc.Run, error) {
	y := datasets.Galaxies()[0]
	return mcmc.Sample(ctx, mcmc.Problem{
		Params:        []mcmc.Param{{Name: "x", Prior: distuv.Uniform{Min: 0, Max: 20}}},
		LogLikelihood: func(p []float64) float64 { return -(p[0] - y) * (p[0] - y) },
	}, mcmc.Options{Seed: nb.Seed()})
})
%%
nb.Show(run(), plotting.Traces(run()))
nb.Check(nb.Claim{ID: "mean", Reference: 9.172, Tolerance: 0.1, Measured: run().Mean("x")})`

// Each part starts from where the last one left the user, because the first is slow.
func TestNewUser(t *testing.T) {
	u := newUser(t)
	publish(t, u)
	for _, part := range []struct {
		name string
		test func(*testing.T, user)
	}{
		{"clone", testClone},
		{"dependency", testDependency},
		{"binary alone and offline", testBinaryOffline},
	} {
		if !t.Run(part.name, func(t *testing.T) { part.test(t, u) }) {
			return
		}
	}
}

// publish makes a repository of the working tree, uncommitted changes included.
func publish(t *testing.T, u user) {
	pack := exec.Command("sh", "-c", `git ls-files --cached --others --exclude-standard |
		while read -r name; do [ ! -e "$name" ] || echo "$name"; done | tar -c -T -`)
	pack.Dir = "../../.."
	archive, err := pack.Output()
	check(t, err)
	unpack := u.shell(t.Context(), `mkdir origin; cd origin; tar -x; git init -q; git add -A
		git -c user.name=test -c user.email=test@example.invalid commit -qm test`)
	unpack.Stdin = bytes.NewReader(archive)
	if out, err := unpack.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
}

func testClone(t *testing.T, u user) {
	u.run(t, `git clone -q "file://$HOME/origin" modehop; rm -rf origin`)
	const modehop = "go run ./cmd/modehop "
	mine, err := notebook.New(firstCell).Encode()
	check(t, errors.Join(err, os.WriteFile(filepath.Join(u.home, "mine.ipynb"), mine, 0o644)))

	// Set-up is interrupted, and then run twice at once.
	u.runUntil(t, "cd modehop; "+modehop+"setup", func(line string) bool {
		begun := strings.HasSuffix(line, ": installing")
		if begun {
			time.Sleep(5 * time.Second) // so that there are half-written files
		}
		return begun
	})
	u.run(t, "cd modehop; "+modehop+"setup --report-only & "+modehop+"report ../mine.ipynb; wait $!")
	if !strings.Contains(u.read(t, "modehop/report/scorecard.json"), `"holds": true`) {
		t.Error("the report has no claim")
	}
	u.visitLab(t, "cd modehop; "+modehop+"lab")

	if changed := u.run(t, "cd modehop; git status --porcelain"); changed != "" {
		t.Errorf("the checkout changed:\n%s", changed)
	}
	if found := u.run(t, `find . -maxdepth 3 \( -iname '*jupyter' -o -name .ipython \) ! -path '*/modehop/*'`); found != "" {
		t.Errorf("the user's own Jupyter was touched:\n%s", found)
	}
}

func testDependency(t *testing.T, u user) {
	recipe := regexp.MustCompile("(?s)## Importing the library.*?```sh\n(.*?)```").FindStringSubmatch(u.read(t, "modehop/docs/install.md"))
	if recipe == nil {
		t.Fatal("docs/install.md has no recipe")
	}
	out := u.run(t, `mkdir mine; cd mine; go mod init mine; cat >main.go <<'END'
package main

import (
	"context"

	"gonum.org/v1/gonum/stat/distuv"
	"modehop/mcmc"
)

func main() {
	run, err := mcmc.Sample(context.Background(), mcmc.Problem{
		Params:        []mcmc.Param{{Name: "x", Prior: distuv.Uniform{Min: 0, Max: 9}}},
		LogLikelihood: func(p []float64) float64 { return -50 * (p[0] - 4.5) * (p[0] - 4.5) },
	}, mcmc.Options{Seed: 1})
	if err != nil {
		panic(err)
	}
	println("the mean is about", int(run.Mean("x").Value))
}
END
`+recipe[1]+"CGO_ENABLED=0 go run .; go list -deps")
	if !strings.Contains(out, "the mean is about 4\n") || strings.Contains(out, "\ngonum.org/v1/plot") || strings.Contains(out, "\ngithub.com/janpfeifer") {
		t.Errorf("the program must sample, without linking charts or notebooks:\n%s", out)
	}
}

func testBinaryOffline(t *testing.T, u user) {
	u.run(t, `cd modehop; go build -o "../else where/modehop" ./cmd/modehop; cd ..
		mv modehop/report/scorecard.json first.json; rm -rf modehop mine`)

	// Go, pip and the npm download all honour these settings.
	var requests atomic.Int32
	network := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		t.Log("requested", r.Host, r.URL)
		w.WriteHeader(http.StatusForbidden)
	}))
	defer network.Close()
	u.env = slices.Clone(u.env)
	for _, name := range []string{"GOPROXY", "HTTP_PROXY", "HTTPS_PROXY", "http_proxy", "https_proxy"} {
		u.env = append(u.env, name+"="+network.URL)
	}
	u.env = append(u.env, "NO_PROXY=", "no_proxy=", "MODEHOP_CACHE=fresh results")

	const modehop = `cd "else where"; ./modehop `
	u.visitLab(t, modehop+"lab course")
	u.run(t, modehop+"report ../mine.ipynb")
	if u.read(t, "else where/report/scorecard.json") != u.read(t, "first.json") {
		t.Error("the same seed gave other numbers")
	}
	u.run(t, `echo edited >"else where/course/`+lesson+`"`)
	u.visitLab(t, modehop+"lab course")
	if u.read(t, "else where/course/"+lesson) != "edited\n" {
		t.Error("lab overwrote an edited notebook")
	}
	u.run(t, modehop+"report --no-run; test -s report/12-galaxies.html")
	if requests.Load() > 0 {
		t.Errorf("%d requests to the network", requests.Load())
	}
}
