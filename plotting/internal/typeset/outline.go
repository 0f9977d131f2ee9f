package typeset

import (
	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// Outline returns the shapes of the glyphs of s, with the baseline starting at
// the given point. Filling them gives the same text on every kind of canvas,
// whereas gonum's PDF canvas can write only Western European letters.
func Outline(face font.Face, at vg.Point, s string) vg.Path {
	var (
		path     vg.Path
		buffer   sfnt.Buffer
		previous sfnt.GlyphIndex
		em       = fixed.Int26_6(face.Face.UnitsPerEm())
		scale    = face.Font.Size / vg.Length(em)
	)
	point := func(p fixed.Point26_6) vg.Point {
		return vg.Point{X: at.X + vg.Length(p.X)*scale, Y: at.Y - vg.Length(p.Y)*scale}
	}
	for _, r := range s {
		// A font's failures yield zero values, which leave a box or a blank.
		glyph, _ := face.Face.GlyphIndex(&buffer, r)
		kerning, _ := face.Face.Kern(&buffer, previous, glyph, em, xfont.HintingNone)
		advance, _ := face.Face.GlyphAdvance(&buffer, glyph, em, xfont.HintingNone)
		segments, _ := face.Face.LoadGlyph(&buffer, glyph, em, nil)
		at.X += vg.Length(kerning) * scale
		var pen vg.Point
		for _, segment := range segments {
			a, b, c := point(segment.Args[0]), point(segment.Args[1]), point(segment.Args[2])
			switch segment.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(a)
				pen = a
			case sfnt.SegmentOpLineTo:
				path.Line(a)
				pen = a
			case sfnt.SegmentOpQuadTo:
				// PDF has no quadratic curves, and gonum only approximates them.
				path.CubeTo(pen.Add(a.Sub(pen).Scale(2.0/3)), b.Add(a.Sub(b).Scale(2.0/3)), b)
				pen = b
			case sfnt.SegmentOpCubeTo:
				path.CubeTo(a, b, c)
				pen = c
			}
		}
		at.X += vg.Length(advance) * scale
		previous = glyph
	}
	return path
}
