package nb_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
)

// editableModel has a place for each of the edits below, which are made one at a time.
const editableModel = `
type Line# struct{ Slope float64 }
func (l Line#) At(x float64) float64 { return l.Slope * x * ‹method› }
var x#, y# = []float64{1, ‹x›}, []float64{1, ‹y›}
var line# = model.Of[Line#]{
	Priors: model.Priors{"Slope": prior.HalfNormal{Sigma: ‹prior›}},
	Data: model.Observe(y#, func(l Line#, i int) distuv.Laplace {
		return distuv.Laplace{Mu: l.At(x#[i]), Scale: ‹noise›}
	}),
}
var unused# = ‹nothing›
var fit# = nb.Fit(line#, mcmc.Options{Seed: ‹seed›, Scheme: mcmc.Plain{}, Iterations: 50})
`

func TestFitSamplesAgainOnlyWhenTheModelChanges(t *testing.T) {
	s := newSession(t)
	s.imports = `"gonum.org/v1/gonum/stat/distuv"; "modehop/mcmc/model"; "modehop/mcmc/prior"`
	edits := []string{"method", "x", "y", "prior", "noise", "seed", "nothing"}
	var out string
	for _, value := range []string{"2", "3"} {
		var declarations, statements string
		for _, edit := range edits {
			declarations += strings.NewReplacer("#", "_"+edit, "‹"+edit+"›", value).Replace(editableModel)
			statements += fmt.Sprintf("fmt.Println(fit_%s().Draws()[0].Slope > 0)\n", edit)
		}
		s.build(regexp.MustCompile(`‹\w+›`).ReplaceAllString(declarations, "2"), statements)
		out = s.run(".")
	}
	for _, edit := range edits {
		if reused := regexp.MustCompile(`(?i)reused.*fit_` + edit + `\(\)`).MatchString(out); reused != (edit == "nothing") || strings.Contains(out, "not kept") {
			t.Errorf("after a change to %s, reused is %v:\n%s", edit, reused, out)
		}
	}
}
