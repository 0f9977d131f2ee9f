package plotting

import (
	"image"
	"image/color"
	imagedraw "image/draw"
	"math"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"

	"modehop/plotting/internal/typeset"
)

// pixelRatio is the number of a PNG's pixels to a CSS pixel, each way.
const pixelRatio = 2

// outlined is a canvas that draws text as shapes.
type outlined struct{ vg.Canvas }

func (c outlined) FillString(face font.Face, at vg.Point, s string) {
	if path := typeset.Outline(face, at, s); len(path) > 0 {
		c.Fill(path)
	}
}

// vector is a canvas for SVG or PDF. Viewers blur a small image as they stretch
// it, so it is enlarged beforehand.
type vector struct{ vg.Canvas }

func (c vector) DrawImage(to vg.Rectangle, img image.Image) {
	if cells, ok := img.(*image.Paletted); ok {
		size := to.Size().Scale(pixelRatio)
		img = enlarge(cells, int(math.Round(float64(size.X))), int(math.Round(float64(size.Y))))
	}
	c.Canvas.DrawImage(to, img)
}

// portable is a canvas for PDF. Gonum's draws images upside down, keeps only one
// transparent colour of a palette, and darkens translucent colours.
type portable struct{ vg.Canvas }

func (c portable) SetColor(colour color.Color) {
	if colour == nil {
		colour = color.Black
	}
	c.Canvas.SetColor(color.RGBA(faded(colour, 1))) // read back as is, not premultiplied
}

func (c portable) DrawImage(to vg.Rectangle, img image.Image) {
	b := img.Bounds()
	flipped := image.NewNRGBA(image.Rectangle{Max: b.Size()})
	for y := range b.Dy() {
		for x := range b.Dx() {
			flipped.SetNRGBA(x, y, faded(img.At(b.Min.X+x, b.Max.Y-1-y), 1))
		}
	}
	c.Canvas.SetColor(color.Black) // an image takes the current opacity
	c.Canvas.DrawImage(to, flipped)
}

func enlarge(img *image.Paletted, width, height int) *image.Paletted {
	out := image.NewPaletted(image.Rect(0, 0, max(width, 1), max(height, 1)), img.Palette)
	from := img.Bounds().Size()
	for y := range height {
		row := img.Pix[y*from.Y/height*img.Stride:]
		for x := range width {
			out.Pix[y*out.Stride+x] = row[x*from.X/width]
		}
	}
	return out
}

// raster is a canvas for PNG, with sharp cells and sharp axes.
type raster struct {
	vg.Canvas
	img *image.RGBA
}

func newRaster(width, height int) raster {
	c := vgimg.NewWith(vgimg.UseWH(vg.Length(width), vg.Length(height)), vgimg.UseDPI(72*pixelRatio))
	img, _ := c.Image().(*image.RGBA)
	return raster{outlined{c}, img}
}

// Stroke snaps a lone level or upright line, such as an axis or a tick, to the pixels.
func (c raster) Stroke(p vg.Path) {
	if len(p) == 2 && p[1].Type == vg.LineComp && (p[0].Pos.X == p[1].Pos.X || p[0].Pos.Y == p[1].Pos.Y) {
		a, b := p[0].Pos, p[1].Pos
		p = nil
		p.Move(vg.Point{X: snap(a.X), Y: snap(a.Y)})
		p.Line(vg.Point{X: snap(b.X), Y: snap(b.Y)})
	}
	c.Canvas.Stroke(p)
}

func (c raster) DrawImage(to vg.Rectangle, img image.Image) {
	cells, ok := img.(*image.Paletted)
	if !ok {
		c.Canvas.DrawImage(to, img)
		return
	}
	pixel := func(v vg.Length) int { return int(math.Round(float64(v) * pixelRatio)) }
	height := c.img.Bounds().Dy()
	r := image.Rect(pixel(to.Min.X), height-pixel(to.Max.Y), pixel(to.Max.X), height-pixel(to.Min.Y))
	colours := make([]color.RGBA, len(cells.Palette))
	for i, p := range cells.Palette {
		colours[i], _ = color.RGBAModel.Convert(p).(color.RGBA)
	}
	large := image.NewRGBA(image.Rectangle{Max: r.Size()})
	for i, index := range enlarge(cells, r.Dx(), r.Dy()).Pix[:r.Dx()*r.Dy()] {
		p := colours[index]
		large.Pix[4*i], large.Pix[4*i+1], large.Pix[4*i+2], large.Pix[4*i+3] = p.R, p.G, p.B, p.A
	}
	imagedraw.Draw(c.img, r, large, image.Point{}, imagedraw.Over)
}
