package mcmc

import (
	"cmp"
	"math"
	"slices"
)

// keepWatch has the chains look out for leads.
func (p *parallelSampler) keepWatch() {
	all := &p.e.common().shapes
	cold := &all.Levels[0]
	all.Watching, all.LeastSurprise = true, 4+cold.Misfit
	for i := range all.Levels {
		level := &all.Levels[i]
		level.Notable = min(level.Notable, cold.Notable+12+float64(len(cold.Spreads)))
	}
}

// followLeads sends scouts after the leads, and reports whether they found a new mode.
func (p *parallelSampler) followLeads() bool {
	t, all := p.Tuning, &p.e.common().shapes
	var starts []point
	var probe position
	least := math.Inf(1)
	for _, lead := range t.Leads {
		if surprise := all.Levels[0].surprise(lead[1:], &probe); surprise > all.LeastSurprise && p.e.affordsScouts(len(starts)+1, t.Budget) {
			starts, least = append(starts, lead[1:]), min(least, surprise)
		}
	}
	t.Leads = nil
	if len(starts) == 0 {
		return false
	}
	p.e.share()
	if p.e.sendScouts(starts) {
		return true
	}
	if len(starts) > 1 { // the shape is poor somewhere, and would raise the same alarm for ever
		all.LeastSurprise = least
	}
	return false
}

const mostLeads = 6

func (t *tuning) addLead(lead []float64) {
	if len(t.Leads) == mostLeads && lead[0] <= t.Leads[mostLeads-1][0] {
		return
	}
	t.Leads = append(t.Leads, slices.Clone(lead))
	slices.SortStableFunc(t.Leads, func(a, b []float64) int { return cmp.Compare(b[0], a[0]) })
	t.Leads = t.Leads[:min(len(t.Leads), mostLeads)]
}
