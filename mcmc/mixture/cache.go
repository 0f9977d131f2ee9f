package mixture

// A row is the bell curve of one mean and variance at every observation.
type row struct {
	mean, variance float64
	peak           float64 // the normal density at its mean
	values         []float64
}

func (r *row) matches(c Component) bool {
	return r != nil && r.mean == c.Mean && r.variance == c.Variance
}

// A rowCache holds the rows of the last accepted mixture and of the
// proposed one. Rows are found by their mean and variance, so it is never wrong,
// whatever has been done to the state.
type rowCache struct {
	data           *observations
	kept, proposed []*row // by position
	changed        []int  // positions that differ in the proposal; a nil proposed row is a death
	free           []*row

	// The density at observation i is Σⱼ scales[j]·rows[j][i], over the
	// occupied positions in order, for the mixture last loaded.
	rows   [][]float64
	scales []float64

	parabolas []parabola // scratch for the tails
	scratch   []float64  // for observations.row
	computed  int        // rows computed so far
}

func (c *rowCache) reset(data *observations, positions int) {
	*c = rowCache{
		data: data, kept: make([]*row, positions), proposed: make([]*row, positions),
		rows: make([][]float64, 0, positions), scales: make([]float64, 0, positions),
	}
	c.scratch = data.newScratch()
}

// density is that of the mixture last loaded, at observation i.
func (c *rowCache) density(i int) (sum float64) {
	for k, r := range c.rows {
		sum += c.scales[k] * r[i]
	}
	return sum
}

// load makes components the proposal, computing only the rows that are not kept. It
// reports whether they form a mixture. Either keep or discard must follow.
func (c *rowCache) load(data *observations, components []Component) bool {
	if c.data != data || len(c.kept) != len(components) {
		c.reset(data, len(components))
	}
	rows, scales := c.rows[:len(components)], c.scales[:len(components)]
	k := 0
	for position, r := range c.kept {
		component := components[position]
		if !component.occupied() {
			if r != nil {
				c.changed = append(c.changed, position)
			}
			continue
		}
		if !component.valid() {
			return false
		}
		if !r.matches(component) {
			r = c.compute(component)
			c.proposed[position] = r
			c.changed = append(c.changed, position)
		}
		rows[k], scales[k] = r.values, component.Weight*r.peak
		k++
	}
	c.rows, c.scales = c.rows[:k], c.scales[:k]
	return k > 0
}

func (c *rowCache) compute(component Component) *row {
	r := c.take()
	r.mean, r.variance = component.Mean, component.Variance
	r.peak = c.data.row(r.values, c.scratch, r.mean, r.variance)
	c.computed++
	return r
}

// keep makes the proposal the accepted mixture.
func (c *rowCache) keep() {
	for _, position := range c.changed {
		c.kept[position], c.proposed[position] = c.proposed[position], c.kept[position]
	}
	c.discard()
}

func (c *rowCache) discard() {
	for _, position := range c.changed {
		c.release(&c.proposed[position])
	}
	c.changed = c.changed[:0]
}

func (c *rowCache) take() *row {
	last := len(c.free) - 1
	if last < 0 {
		return &row{values: make([]float64, len(c.data.padded))}
	}
	r := c.free[last]
	c.free = c.free[:last]
	return r
}

func (c *rowCache) release(r **row) {
	if *r != nil {
		c.free = append(c.free, *r)
		*r = nil
	}
}

// copyFrom copies only the rows that differ.
func (c *rowCache) copyFrom(src *rowCache) {
	if src.data == nil {
		return
	}
	if c.data != src.data || len(c.kept) != len(src.kept) {
		c.reset(src.data, len(src.kept))
	}
	for position, from := range src.kept {
		switch to := c.kept[position]; {
		case from == nil:
			c.release(&c.kept[position])
		case !to.matches(Component{Mean: from.mean, Variance: from.variance}):
			if to == nil {
				to = c.take()
				c.kept[position] = to
			}
			to.mean, to.variance, to.peak = from.mean, from.variance, from.peak
			copy(to.values, from.values)
		}
	}
}
