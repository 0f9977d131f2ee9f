package targets

import (
	"fmt"
	"math"
	"sync"

	"modehop/mcmc"
)

// splitMix is SplitMix64 (Steele, Lea and Flood 2014). A kernel seeds one from
// the chain at each step, because a call through rand.Rand costs as much as the
// rest of a flip.
type splitMix uint64

func (s splitMix) next() (splitMix, uint64) {
	s += 0x9e3779b97f4a7c15
	z := uint64(s)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return s, z ^ z>>31
}

// Flips returns the kernel that makes n Metropolis proposals, each to flip one
// spin picked at random. A proposal reads five spins, whatever the size of the
// lattice, and counts as one evaluation.
func (t Ising) Flips(n int) mcmc.Kernel[Lattice] {
	t, err := t.withDefaults()
	if err == nil && n < 1 {
		err = fmt.Errorf("targets: Ising.Flips was asked for %d flips: ask for at least 1", n)
	}
	return mcmc.KernelFunc[Lattice](func(c *mcmc.Chain[Lattice]) {
		if err != nil {
			c.Fail(err)
		}
		// A flip costs 2J·a, where a is the spin times the sum of its neighbours.
		// Its chance, out of 2³², is at index a mod 16.
		const always = 1 << 32
		chances := [16]int64{0: always, 12: always, 13: always, 14: always, 15: always}
		for a, unit, chance := 1, math.Exp(-2*c.Beta*t.Coupling), float64(always); a <= 4; a++ {
			chance *= unit
			chances[a] = int64(chance)
		}
		accepted, lost := c.State.flip(n, splitMix(c.Rand.Uint64()), &chances)
		c.Count(n, accepted)
		// Rounding to whole bonds keeps errors from building up over a long run.
		c.Energy = t.Coupling * (math.RoundToEven(c.Energy/t.Coupling) + float64(lost))
	})
}

// flip makes n proposals, and returns the number accepted and the fall in
// alignment. It has no branch on a random outcome, which a processor would
// mispredict.
func (l *Lattice) flip(n int, source splitMix, chances *[16]int64) (accepted, lost int) {
	spins, size, width, fall := l.Framed, l.Size, l.Size+2, 0
	for range n {
		var bits uint64
		source, bits = source.next()
		// Sixteen bits pick a row slightly unevenly, but any choice that ignores
		// the spins leaves p_β invariant.
		row, column := int(bits>>48)*size>>16, int(bits>>32&0xffff)*size>>16
		i := (row+1)*width + column + 1
		spin := int(spins[i])
		aligned := spin * int(spins[i-1]+spins[i+1]+spins[i-width]+spins[i+width])
		mask := int((int64(uint32(bits)) - chances[aligned&15]) >> 63) // all ones to flip
		spins[i] = int8(spin - 2*spin&mask)
		fall += spin & mask
		lost += aligned & mask
		accepted -= mask
	}
	l.Sum -= 2 * fall
	return accepted, 2 * lost
}

// Clusters returns the kernel of Swendsen and Wang (1987), which bonds equal
// neighbours at random and gives every cluster a new spin. Near the critical
// temperature a few of its steps do the work of hundreds of sweeps of flips. A
// step counts as one evaluation for each spin.
func (t Ising) Clusters() mcmc.Kernel[Lattice] {
	t, err := t.withDefaults()
	forests := sync.Pool{New: func() any { return new(forest) }}
	return mcmc.KernelFunc[Lattice](func(c *mcmc.Chain[Lattice]) {
		if err != nil {
			c.Fail(err)
		}
		clusters := forests.Get().(*forest)
		defer forests.Put(clusters)
		l := &c.State
		bondChance := uint64(-math.Expm1(-2*c.Beta*t.Coupling) * (1 << 32))
		source := clusters.grow(*l, bondChance, splitMix(c.Rand.Uint64()))

		// A site's parent comes before it, so it has its new spin already.
		l.Sum = 0
		for row := range l.Size {
			for i, end := l.site(row, 0), l.site(row, l.Size); i < end; i++ {
				var bits uint64
				source, bits = source.next()
				l.Framed[i] = int8(bits&2) - 1
				l.Framed[i] = l.Framed[(*clusters)[i]]
				l.Sum += int(l.Framed[i])
			}
		}
		c.Energy = -t.Coupling * float64(l.alignment())
		c.Count(l.Size*l.Size, l.Size*l.Size)
	})
}

// A forest holds each site's parent. A cluster's root is its first site.
type forest []int32

// grow bonds each pair of equal neighbours with a chance given out of 2³².
func (f *forest) grow(l Lattice, chance uint64, source splitMix) splitMix {
	if len(*f) != len(l.Framed) {
		*f = make(forest, len(l.Framed))
	}
	parents, spins, width := *f, l.Framed, l.Size+2
	for row := range l.Size {
		for i, end := l.site(row, 0), l.site(row, l.Size); i < end; i++ {
			var bits uint64
			source, bits = source.next()
			root := int32(i)
			if bits>>32 < chance && spins[i] == spins[i-1] {
				root = parents[i-1]
			}
			parents[i] = root
			if bits&0xffffffff < chance && spins[i] == spins[i-width] {
				above := parents.root(int32(i - width))
				first := min(root, above)
				parents[root], parents[above], parents[i] = first, first, first
			}
		}
	}
	return source
}

func (f forest) root(site int32) int32 {
	for f[site] != site {
		f[site] = f[f[site]]
		site = f[site]
	}
	return site
}
