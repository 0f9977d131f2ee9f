package plotting

import (
	"fmt"
	"image/color"
	"math"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"modehop/plotting/internal/typeset"
)

// An RGB is an opaque colour, written 0xRRGGBB.
type RGB uint32

// The theme's colours, in the order that layers take them. All but Grey are
// from Okabe and Ito's palette, which stays distinct under colour blindness.
const (
	Blue   RGB = 0x0072B2
	Red    RGB = 0xD55E00
	Green  RGB = 0x009E73
	Purple RGB = 0xCC79A7
	Orange RGB = 0xE69F00
	Sky    RGB = 0x56B4E9
	Black  RGB = 0x000000
	Grey   RGB = 0x8C8C8C
)

// The paper is opaque, so that a chart reads the same on a dark page.
const (
	paper    RGB = 0xFFFFFF
	ink      RGB = 0x222222
	softInk  RGB = 0x555555
	gridLine RGB = 0xECECEC
	missing  RGB = 0xD0D0D0
)

var (
	cycle        = []RGB{Blue, Red, Green, Purple, Orange, Sky, Black, Grey}
	heatRamp     = []RGB{0x08306B, 0x0072B2, 0x8A7FB8, 0xD55E00, 0xF0B000}
	depthRamp    = []RGB{0xFFFFFF, 0xDDF0C8, 0x86CDB9, 0x2F9FC0, 0x1F5CA6, 0x0B1F5C}
	dashPatterns = [][]vg.Length{nil, {6, 4}, {1, 3.5}, {9, 4, 1, 4}}
)

// RGBA implements [color.Color].
func (c RGB) RGBA() (r, g, b, a uint32) {
	return uint32(c>>16&0xFF) * 0x101, uint32(c>>8&0xFF) * 0x101, uint32(c&0xFF) * 0x101, 0xFFFF
}

// Heat returns the colour of a level of a ladder: dark blue at t = 0, the cold
// end, through to amber at t = 1, the hot end. It lightens all the way, so that
// the order survives in grey.
func Heat(t float64) RGB { return along(heatRamp, t) }

func along(ramp []RGB, t float64) RGB {
	if !(t > 0) {
		return ramp[0]
	}
	t = min(t, 1) * float64(len(ramp)-1)
	i := min(int(t), len(ramp)-2)
	var mixed RGB
	for shift := 0; shift < 24; shift += 8 {
		a, b := float64(ramp[i]>>shift&0xFF), float64(ramp[i+1]>>shift&0xFF)
		mixed |= RGB(math.Round(a+(b-a)*(t-float64(i)))) << shift
	}
	return mixed
}

// faded multiplies a colour's opacity.
func faded(c color.Color, opacity float64) color.NRGBA {
	n, _ := color.NRGBAModel.Convert(c).(color.NRGBA)
	n.A = uint8(math.Round(float64(n.A) * opacity))
	return n
}

func cssColor(c color.Color) string {
	n := faded(c, 1)
	return fmt.Sprintf("#%02x%02x%02x%02x", n.R, n.G, n.B, n.A)
}

func tickText() text.Style  { return typeset.Style(11, softInk) }
func labelText() text.Style { return typeset.Style(12.5, ink) }
func noteText() text.Style  { return typeset.Style(12, ink) }

func headingText() text.Style {
	style := typeset.Style(14, ink)
	style.Font.Weight = xfont.WeightBold
	return style
}

// A colouring hands out the theme's colours, the same one for the same label.
// The panels of a grid share the labels, so that a name keeps its colour.
type colouring map[string]RGB

// apply returns the layers with every colour chosen.
func (known colouring) apply(layers []layer) []layer {
	out := append([]layer(nil), layers...)
	taken := map[color.NRGBA]bool{}
	for _, l := range out {
		if c, ok := known[l.label]; ok && l.color == nil {
			taken[faded(c, 1)] = true
		} else if l.color != nil {
			taken[faded(l.color, 1)] = true
		}
	}
	turn, rules := 0, 0
	next := func(labelled bool) RGB {
		for _, c := range cycle {
			if !taken[faded(c, 1)] && !(labelled && len(known) < len(cycle) && known.uses(c)) {
				taken[faded(c, 1)] = true
				return c
			}
		}
		turn++
		return cycle[(turn-1)%len(cycle)]
	}
	for i := range out {
		l := &out[i]
		if l.role == reference {
			l.dashes = 1
			if l.label != "" && l.color == nil { // grey rules differ by their dashes
				l.dashes += rules % (len(dashPatterns) - 1)
				rules++
			}
		}
		c, ok := known[l.label]
		switch {
		case l.color != nil:
		case l.role == reference:
			l.color = softInk
		case l.role == annotation || l.role == backdrop:
			l.color = ink
		case ok:
			l.color = c
		default:
			if out[0].role == backdrop {
				taken[faded(Blue, 1)] = true // it would be lost on the image
			}
			c = next(l.label != "")
			if l.color = c; l.label != "" {
				known[l.label] = c
			}
		}
	}
	return out
}

func (known colouring) uses(c RGB) bool {
	for _, used := range known {
		if used == c {
			return true
		}
	}
	return false
}
