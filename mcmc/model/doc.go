// Package model states a Bayesian model by named parameters and observations,
// and gives what follows from it: predictions, best fits, cross-validation and
// the comparison of models.
//
// The parameters are the fields of a struct. One statement of how an
// observation is distributed gives the likelihood, the pointwise scores and the
// predictions:
//
//	type Line struct{ Intercept, Slope, Noise float64 }
//
//	func (l Line) At(x float64) float64 { return l.Intercept + l.Slope*x }
//
//	line := model.Of[Line]{
//		Priors: model.Priors{
//			"Intercept": distuv.Normal{Sigma: 10},
//			"Slope":     distuv.Normal{Sigma: 10},
//			"Noise":     distuv.Exponential{Rate: 1},
//		},
//		Data: model.Observe(y, func(l Line, i int) distuv.Normal {
//			return distuv.Normal{Mu: l.At(x[i]), Sigma: l.Noise}
//		}),
//	}
//	run, err := line.Sample(ctx, mcmc.Options{Seed: 1})
//
// The result is an ordinary [mcmc.Run], which can be saved, resumed and drawn.
// [Of.Posterior] joins it to the model again, and [Compare] ranks several.
package model
