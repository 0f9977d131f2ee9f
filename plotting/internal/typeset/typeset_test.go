package typeset

import (
	"image/color"
	"testing"

	"gonum.org/v1/plot/vg"
)

func TestEverySignHasAGlyph(t *testing.T) {
	style := Style(12, color.Black)
	h, _ := style.Handler.(handler)
	for _, r := range h.runs("αβγδεθλμπρστφχψωΔΣΠ−×·±≈≤≥≠∞√∑∫∝∈∼⟨⟩∇→…R̂x̄"+string(subscripts)+string(superscripts), style.Font) {
		for _, letter := range r.text {
			if glyph, _ := r.face.Face.GlyphIndex(nil, letter); glyph == 0 || len(Outline(r.face, vg.Point{}, string(letter))) == 0 {
				t.Errorf("%c has no glyph", letter)
			}
		}
	}
}

func TestScriptsAreSmallAndShifted(t *testing.T) {
	style := Style(12, color.Black)
	h, _ := style.Handler.(handler)
	runs := h.runs("xᵢ₊₁"+Superscript("-2"), style.Font)
	if len(runs) != 3 || runs[1].text != "i+1" || runs[1].rise >= 0 || runs[2].text != "−2" || runs[2].rise <= 0 || runs[2].face.Font.Size >= 12 {
		t.Errorf("got %+v", runs)
	}
	if style.Width("R̂") != style.Width("R") {
		t.Error("an accent takes up room")
	}
}

func TestWrap(t *testing.T) {
	style := Style(12, color.Black)
	width := style.Width("one one") + 1
	for want, got := range map[string]string{
		"one one\none": Wrap(style, "one one one", width, 2),
		"one\ntwo":     Wrap(style, "one\ntwo", width, 2),
		"one o…":       Wrap(style, "one one one", width+1, 1),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
