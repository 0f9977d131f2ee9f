package mcmc

// Beyond so many free coordinates a ladder to the prior is too long to cross
// often, and the default samples from the modes instead.
const (
	ladderDimensions             = 50
	ladderDimensionsWithGradient = 30
)

// An automaticSampler is self-tuned [ParallelTempering] with the default kernel.
// Where a ladder would cost too much, it first tries parallel chains from the
// modes, and falls back on the ladder if they prove unfit.
type automaticSampler struct {
	// sampler is a *parallelSampler or a *chainSampler; or nil, while pilot runs.
	sampler
	pilot    *pilot
	settings ParallelTempering
	e        *engine
}

func (a *automaticSampler) distributes() {}

// manyParameters reports whether a ladder is out of reach.
func (e *engine) manyParameters() bool {
	d := e.fittedDimension()
	return d > ladderDimensions || e.model.gradient && d > ladderDimensionsWithGradient
}

func (a *automaticSampler) start() {
	e := a.e
	if asksForLadder := e.schemeGiven || e.options.AllLevels || e.options.MinRoundTrips > 0; asksForLadder || !e.options.Frugal && !e.manyParameters() {
		a.startLadder()
		return
	}
	a.sampler, a.pilot = nil, e.startPilot(1, forModes)
}

func (a *automaticSampler) startLadder() {
	a.e.restartCount()
	a.sampler, a.pilot = &parallelSampler{settings: a.settings, e: a.e}, nil
	a.sampler.start()
}

func (a *automaticSampler) step() {
	e := a.e
	switch {
	case a.pilot == nil:
		a.sampler.step()
	case !a.pilot.step(e):
	case len(e.search.Reference) == 0 || !e.manyParameters() && !e.search.Report().Complete():
		a.startLadder()
	default:
		a.sampler, a.pilot = &chainSampler{e: e}, nil
		a.sampler.start()
	}
}

func (a *automaticSampler) roundEnded() bool {
	ladder, ok := a.sampler.(*parallelSampler)
	return ok && ladder.roundEnded()
}

func (a *automaticSampler) adapt() { a.sampler.(adapter).adapt() }

func (a *automaticSampler) review(run *Run, enough bool) {
	a.sampler.(reviewer).review(run, enough)
	if chains, ok := a.sampler.(*chainSampler); ok && chains.unfit && !a.e.manyParameters() {
		a.startLadder()
	}
}

func (a *automaticSampler) finish(run *Run) {
	if a.pilot != nil {
		(&chainSampler{e: a.e}).finish(run)
		return
	}
	a.sampler.finish(run)
}
