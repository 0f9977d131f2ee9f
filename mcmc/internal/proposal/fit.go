package proposal

import (
	"math"
	"slices"
)

const (
	// maxComponents bounds the time that evaluating the mixture takes.
	maxComponents = 64
	// leastResponsibility spares a component the many points that hardly belong to it.
	leastResponsibility = 0.05
	// evenShare of the weight is spread evenly over the components.
	evenShare = 0.15
	// leastPoints is the fewest points to which a component is fitted.
	leastPoints = 6
	// broadShare goes to one component that spans all the others, and their gaps.
	broadShare = 0.03
)

// Fit returns the mixture of one or more points, which come in falling order of
// their density. Repeats, as a Markov chain leaves them, must be adjacent.
//
// It splits the sample in two again and again, past the point where splitting
// seems to pay, since a grid of modes shows its gain only at the last cut. It
// then prunes the tree, and refines the components by expectation–maximisation.
// Unless thorough is set, it stops splitting a piece after two splits in a row gain nothing.
func Fit(points [][]float64, supports []Support, thorough bool) Mixture {
	patience := 1
	if thorough {
		patience = max(1, min(30/len(supports), 4))
	}
	var best treeFit
	consider := func(transport Transport) {
		if d := newTreeFit(transport, points, patience); best.tree == nil || len(d.sample) >= len(best.sample) && d.score > best.score {
			best = d
		}
	}
	transports := proposeTransports(points, supports)
	for _, transport := range transports {
		consider(transport)
	}
	// A transform that suits a coordinate's margin would curve a straight ridge.
	if transports[0].nonlinearMarginals() > 0 && (len(best.leaves) != 1 || best.leaves[0].Root != nil) {
		linear := Transport{Marginals: make([]MarginalMap, len(supports))}
		for j, marginal := range transports[0].Marginals {
			linear.Marginals[j] = marginal.linear()
		}
		consider(linear)
	}
	s := Mixture{Transport: best.transport}
	for _, leaf := range best.leaves {
		s.Components = append(s.Components, Component{Normal: leaf.Normal, Weight: leaf.count})
	}
	s.normalise()
	if len(best.leaves) > 1 {
		s = s.With(best.tree.Normal, broadShare)
		for range 2 {
			s.refine(best.sample, best.repeats)
		}
	}
	return s
}

// A treeFit is the pruned tree of the points under one transport map.
type treeFit struct {
	transport Transport
	sample    [][]float64
	repeats   []float64
	tree      *node // nil if no point is in the domain of the map
	leaves    []fit
	score     float64
}

func newTreeFit(transport Transport, points [][]float64, patience int) treeFit {
	d := treeFit{transport: transport}
	var logJacobians float64
	if d.sample, d.repeats, logJacobians = transport.distinct(points); len(d.sample) == 0 {
		return d
	}
	d.tree = grow(d.sample, nil, patience, patience)
	for penalty := float64(overfitPenalty); len(d.leaves) == 0 || len(d.leaves) > maxComponents; penalty *= 1.5 {
		d.leaves, d.score = d.tree.prune(penalty)
	}
	// A conditional transform has five numbers fitted, and a pair chosen.
	d.score -= logJacobians + overfitPenalty*8*float64(len(transport.Conditionals)) + leastMarginalGain(len(transport.Marginals))/2*float64(transport.nonlinearMarginals()*len(d.sample))
	return d
}

// distinct maps the points to z, once each, and counts their repeats.
func (a *Transport) distinct(points [][]float64) (sample [][]float64, repeats []float64, logJacobians float64) {
	d := len(a.Marginals)
	memory := make([]float64, d*len(points))
	kept := false
	for i, x := range points {
		if i > 0 && slices.Equal(x[:d], points[i-1][:d]) {
			if kept {
				repeats[len(repeats)-1]++
			}
			continue
		}
		z := memory[i*d:][:d]
		logJacobian := a.Forward(x, z)
		if kept = math.Abs(logJacobian) < math.Inf(1); kept {
			sample, repeats, logJacobians = append(sample, z), append(repeats, 1), logJacobians+logJacobian
		}
	}
	return sample, repeats, logJacobians
}

// refine is one step of expectation–maximisation. The last, broad component stays as
// it is, and takes the stray points that would swell the others.
func (s *Mixture) refine(sample [][]float64, repeats []float64) {
	narrow := len(s.Components) - 1
	members, weights, mass := make([][][]float64, narrow), make([][]float64, narrow), make([]float64, narrow)
	var position Position
	position.Reserve(len(s.Marginals), len(s.Components))
	total := 0.0
	for i, z := range sample {
		copy(position.Z, z)
		s.Evaluate(&position)
		for k, share := range position.Shares[:narrow] {
			if share /= position.Total; share > leastResponsibility {
				members[k], weights[k] = append(members[k], z), append(weights[k], share)
				mass[k] += share * repeats[i]
			}
		}
		total += repeats[i]
	}
	for k := range narrow {
		component := &s.Components[k]
		if len(members[k]) >= leastPoints {
			f := fitNormal(members[k], weights[k], component.Marginal)
			// A fit to few points is too narrow for new ones.
			component.Normal = f.Widened(math.Sqrt(1 + 2*f.optimism/f.count/float64(len(s.Marginals))))
		}
		// Rare modes are proposed more than their due, so that their weights are soon learned.
		component.Weight = (1-evenShare)*mass[k]/total + evenShare/float64(narrow)
	}
	s.Components[narrow].Weight = broadShare
	s.normalise()
}
