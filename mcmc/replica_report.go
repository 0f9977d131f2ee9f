package mcmc

import (
	"encoding/binary"
	"math"

	"modehop/mcmc/internal/adapt"
	"modehop/mcmc/internal/proposal"
	"modehop/mcmc/internal/record"
	"modehop/mcmc/internal/search"
)

// A report is what a replica tells its scheme after a task of engine.distribute,
// beyond its energy and counts. It lasts until the replica's next task.
type report struct {
	values   []float64 // the variables of a draw to keep
	points   []proposal.Point
	moves    []adapt.MoveRecords // none or one
	outliers []search.Outlier    // none or one
	bridge   record.BridgeTerms
	jumps    Rate
}

// reset empties the report, and keeps its memory.
func (r *report) reset() {
	r.values, r.points, r.moves, r.outliers = r.values[:0], r.points[:0], r.moves[:0], r.outliers[:0]
	r.bridge, r.jumps = record.BridgeTerms{}, Rate{}
}

// A wire carries reports between ranks. The same calls that write a message
// read it back, so the two directions cannot disagree.
type wire struct {
	data    []byte
	reading bool
}

func (w *wire) integer(v *int64) {
	if w.reading {
		*v, w.data = int64(binary.LittleEndian.Uint64(w.data)), w.data[8:]
	} else {
		w.data = binary.LittleEndian.AppendUint64(w.data, uint64(*v))
	}
}

func (w *wire) float(v *float64) {
	bits := int64(math.Float64bits(*v))
	w.integer(&bits)
	*v = math.Float64frombits(uint64(bits))
}

func carryList[T any](w *wire, list *[]T, carry func(*T)) {
	n := int64(len(*list))
	if w.integer(&n); w.reading {
		*list = make([]T, n)
	}
	for i := range *list {
		carry(&(*list)[i])
	}
}

func (w *wire) point(p *proposal.Point) {
	carryList(w, &p.X, w.float)
	w.float(&p.LogPrior)
	w.float(&p.Energy)
}

// replica carries all that another rank needs to know of a replica.
func (w *wire) replica(of replica) {
	b, energy := of.base(), of.energy()
	w.integer(&b.Evaluations)
	w.integer(&b.Moves.Proposed)
	w.integer(&b.Moves.Accepted)
	w.float(&energy)
	of.setEnergy(energy)

	r := &b.report
	carryList(w, &r.values, w.float)
	carryList(w, &r.points, w.point)
	carryList(w, &r.moves, func(m *adapt.MoveRecords) {
		for i := range m {
			w.float(&m[i].Tried)
			w.float(&m[i].SquaredJump)
		}
	})
	carryList(w, &r.outliers, func(c *search.Outlier) {
		w.point(&c.Point)
		w.float(&c.LogWeight)
	})
	w.float(&r.bridge.AtProposals)
	w.float(&r.bridge.AtStates)
	w.integer(&r.jumps.Proposed)
	w.integer(&r.jumps.Accepted)
}
