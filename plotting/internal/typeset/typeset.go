// Package typeset sets the text of charts. It takes every string literally,
// builds sub- and superscripts from ordinary glyphs, since fonts hold only some
// of them, and borrows mathematical signs from a second font.
package typeset

import (
	"image/color"
	"slices"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/font/liberation"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

var (
	subscripts   = []rune("₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓᵦᵧᵨ")
	lowered      = []rune("0123456789+−=()aehijklmnoprstuvxβγρ")
	superscripts = []rune("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁱⁿᵈᵏᵐᵗˣᵀᴰᴺᵝ")
	raised       = []rune("0123456789+−=()indkmtxTDNβ")
)

// accents maps combining marks, which fonts place by tables that gonum does not
// read, to their free-standing forms.
var accents = map[rune]string{0x302: "ˆ", 0x303: "˜", 0x304: "ˉ", 0x305: "ˉ", 0x307: "˙"}

const scriptScale = 0.72

var fonts = sync.OnceValue(func() *font.Cache { return font.NewCache(liberation.Collection()) })

var symbols = sync.OnceValues(func() (*opentype.Font, error) { return opentype.Parse(dejavusans.TTF) })

// Style returns the sans-serif text style of the given size and colour,
// anchored at the bottom left.
func Style(size vg.Length, c color.Color) text.Style {
	return text.Style{
		Color:   c,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: handler{text.Plain{Fonts: fonts()}},
	}
}

// Superscript raises the digits and signs of s.
func Superscript(s string) string {
	return strings.Map(func(r rune) rune {
		if r == '-' {
			r = '−'
		}
		if i := slices.Index(raised, r); i >= 0 {
			return superscripts[i]
		}
		return r
	}, s)
}

// Shorten cuts s, and ends it with an ellipsis, if it is wider than width.
func Shorten(style text.Style, s string, width vg.Length) string {
	if style.Width(s) <= width {
		return s
	}
	const longest = 400 // more than any chart has room for
	runes := []rune(s)
	runes = runes[:min(len(runes), longest)]
	for len(runes) > 1 && style.Width(string(runes)+"…") > width {
		runes = runes[:len(runes)-1]
	}
	return string(runes) + "…"
}

// Wrap breaks s at spaces into at most the given number of lines of the given width.
func Wrap(style text.Style, s string, width vg.Length, maxLines int) string {
	var lines []string
	for paragraph := range strings.SplitSeq(s, "\n") {
		line := ""
		for i, word := range strings.Split(paragraph, " ") {
			switch {
			case i == 0:
				line = word
			case len(lines) < maxLines-1 && style.Width(line+" "+word) > width:
				lines, line = append(lines, line), word
			default:
				line += " " + word
			}
		}
		lines = append(lines, line)
	}
	lines = lines[:min(len(lines), maxLines)]
	for i, line := range lines {
		lines[i] = Shorten(style, line, width)
	}
	return strings.Join(lines, "\n")
}

// A run is a stretch of text in one face at one height.
type run struct {
	face font.Face
	rise vg.Length
	text string
	over string // the letter that this run is an accent over, if it is one
}

type handler struct{ text.Plain }

func (h handler) runs(line string, f font.Font) []run {
	base := h.Fonts.Lookup(f, f.Size)
	var runs []run
	var previous rune
	for _, r := range line {
		next := run{face: base}
		if accent, ok := accents[r]; ok && previous != 0 {
			if unicode.IsUpper(previous) || strings.ContainsRune("bdfhkltβδθλξ", previous) {
				next.rise = 0.18 * f.Size
			}
			next.text, next.over = accent, string(previous)
			runs = append(runs, next)
			continue
		}
		previous = r
		if unicode.IsControl(r) || r == 0xFFFE || r == 0xFFFF { // not allowed in SVG
			r = ' '
		} else if i := slices.Index(subscripts, r); i >= 0 {
			r, next.rise = lowered[i], -0.2*f.Size
		} else if i := slices.Index(superscripts, r); i >= 0 {
			r, next.rise = raised[i], 0.38*f.Size
		}
		if next.rise != 0 {
			next.face.Font.Size *= scriptScale
		}
		if glyph, _ := base.Face.GlyphIndex(nil, r); glyph == 0 {
			if fallback, err := symbols(); err == nil {
				next.face.Face = fallback
			}
		}
		if n := len(runs); n == 0 || runs[n-1].face != next.face || runs[n-1].rise != next.rise || runs[n-1].over != "" {
			runs = append(runs, next)
		}
		runs[len(runs)-1].text += string(r)
	}
	return runs
}

func (h handler) Box(line string, f font.Font) (width, height, depth vg.Length) {
	for _, r := range h.runs(line, f) {
		if r.over == "" {
			width += r.face.Width(r.text)
		}
	}
	e := h.Extents(f)
	return width, e.Ascent, e.Descent
}

// Draw places text where text.Plain does, which gonum's axes rely on: the box
// that it aligns has the last baseline at its foot, give or take a pixel.
func (h handler) Draw(c vg.Canvas, s string, style text.Style, at vg.Point) {
	c.Push()
	defer c.Pop()
	c.SetColor(style.Color)
	c.Translate(at)
	if style.Rotation != 0 {
		c.Rotate(style.Rotation)
	}
	lines, e := h.Lines(s), h.Extents(style.Font)
	foot := style.Height(s)*vg.Length(style.YAlign) - e.Ascent + style.Font.Size
	for i, line := range lines {
		width, _, _ := h.Box(line, style.Font)
		pen := vg.Point{X: width * vg.Length(style.XAlign), Y: foot + vg.Length(len(lines)-1-i)*e.Height}
		for _, r := range h.runs(line, style.Font) {
			at := pen.Add(vg.Point{Y: r.rise})
			if r.over == "" {
				pen.X += r.face.Width(r.text)
			} else {
				at.X -= (r.face.Width(r.over) + r.face.Width(r.text)) / 2
			}
			c.FillString(r.face, at, r.text)
		}
	}
}
