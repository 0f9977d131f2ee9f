package plotting

import (
	"cmp"
	"encoding/binary"
	"image"
	"image/color"
	"maps"
	"slices"
)

// paletted reduces an opaque picture to at most 256 colours, which makes its PNG
// about a third of the size. Colours that cover an area are kept exactly. Those
// that only soften edges are merged with their neighbours.
func paletted(img *image.RGBA) *image.Paletted {
	pixel := func(i int) uint32 { return binary.LittleEndian.Uint32(img.Pix[4*i:]) }
	n := len(img.Pix) / 4
	eachRun := func(visit func(c uint32, start, end int)) {
		for start, end := 0, 0; start < n; start = end {
			c := pixel(start)
			for end < n && pixel(end) == c {
				end++
			}
			visit(c, start, end)
		}
	}
	type usage struct{ all, flat int }
	used := map[uint32]usage{}
	eachRun(func(c uint32, start, end int) {
		u := used[c]
		u.all += end - start
		if below := start + img.Rect.Dx(); end-start >= 2 && below < n && pixel(below) == c {
			u.flat += end - start
		}
		used[c] = u
	})
	colours := slices.SortedFunc(maps.Keys(used), func(a, b uint32) int {
		return cmp.Or(used[b].flat-used[a].flat, used[b].all-used[a].all, cmp.Compare(a, b))
	})

	var kept []uint32
	for tolerance := 40; ; tolerance += tolerance / 2 {
		kept = kept[:0]
		for i, c := range colours {
			if _, distance := nearest(kept, c); distance > tolerance*tolerance || used[c].flat >= 48 && i < 160 {
				if kept = append(kept, c); len(kept) > 256 {
					break
				}
			}
		}
		if len(kept) <= 256 {
			break
		}
	}

	out := image.NewPaletted(img.Rect, nil)
	for _, c := range kept {
		out.Palette = append(out.Palette, color.RGBA{R: uint8(c), G: uint8(c >> 8), B: uint8(c >> 16), A: 0xFF})
	}
	index := make(map[uint32]uint8, len(colours))
	for _, c := range colours {
		i, _ := nearest(kept, c)
		index[c] = uint8(i)
	}
	eachRun(func(c uint32, start, end int) {
		i := index[c]
		for k := start; k < end; k++ {
			out.Pix[k] = i
		}
	})
	return out
}

// nearest returns the index of the colour closest to c, and its squared distance.
func nearest(colours []uint32, c uint32) (index, distance int) {
	distance = 1 << 30
	for i, other := range colours {
		d := 0
		for shift := 0; shift < 24; shift += 8 {
			step := int(c>>shift&0xFF) - int(other>>shift&0xFF)
			d += step * step
		}
		if d < distance {
			index, distance = i, d
		}
	}
	return index, distance
}
