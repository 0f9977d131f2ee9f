package plotting

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"fmt"
	"html"
	"image/png"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"modehop/internal/atomicfile"
)

// rendered resolves the chart and hands it to write. A panic, in the user's
// function or in gonum, comes out as an error.
func rendered[T any](c Chart, write func(*panel) (T, error)) (out T, err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("plotting: drawing the chart panicked: %v", r)
		}
	}()
	p, err := c.resolve(colouring{})
	if err != nil {
		return out, err
	}
	return write(p)
}

func (c Chart) paint(p *panel, on vg.Canvas) error {
	width, height := c.Dimensions()
	page := draw.NewCanvas(on, vg.Length(width), vg.Length(height))
	if _, white := on.(raster); !white {
		fillPath(page, paper, page.Path())
	}
	const margin = 10
	return p.drawOn(draw.Crop(page, margin, -margin, margin, -margin))
}

// PNG returns the chart as a PNG image with twice its [Chart.Dimensions], to be
// sharp on dense screens.
func (c Chart) PNG() ([]byte, error) { return rendered(c, c.png) }

func (c Chart) png(p *panel) ([]byte, error) {
	canvas := newRaster(c.Dimensions())
	if err := c.paint(p, canvas); err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err := png.Encode(&out, paletted(canvas.img))
	return out.Bytes(), err
}

// SVG returns the chart as an SVG document, whose text can be edited.
func (c Chart) SVG() ([]byte, error) {
	return rendered(c, func(p *panel) ([]byte, error) {
		width, height := c.Dimensions()
		canvas := vgsvg.New(vg.Length(width), vg.Length(height))
		if err := c.paint(p, vector{canvas}); err != nil {
			return nil, err
		}
		var out, title bytes.Buffer
		if _, err := canvas.WriteTo(&out); err != nil {
			return nil, err
		}
		if err := xml.EscapeText(&title, []byte(c.describe(p))); err != nil {
			return nil, err
		}
		// Arial and Helvetica have the same widths, for readers without the font.
		// Quotes in labels are escaped, so these patterns match only markup.
		svg := strings.NewReplacer(
			`style="font-family:Liberation Sans;`, `xml:space="preserve" style="font-family:Liberation Sans,Arial,Helvetica,sans-serif;`,
			`style="font-family:DejaVu Sans;`, `style="font-family:DejaVu Sans,sans-serif;`,
			`href="data:image/jpg;`, `href="data:image/png;`,
			`<image `, `<image preserveAspectRatio="none" `,
		).Replace(out.String())
		return []byte(strings.Replace(svg, "<g", "<title>"+title.String()+"</title>\n<g", 1)), nil
	})
}

// PDF returns the chart as a PDF document of one page, with its text as outlines.
func (c Chart) PDF() ([]byte, error) {
	return rendered(c, func(p *panel) ([]byte, error) {
		width, height := c.Dimensions()
		canvas := vgpdf.New(vg.Length(width), vg.Length(height))
		if err := c.paint(p, vector{outlined{portable{canvas}}}); err != nil {
			return nil, err
		}
		var out bytes.Buffer
		_, err := canvas.WriteTo(&out)
		return out.Bytes(), err
	})
}

// HTML returns the chart as a fragment of a page: an image with its alternative
// text and, if the chart is interactive, the script that brings it to life.
func (c Chart) HTML() (string, error) {
	return rendered(c, func(p *panel) (string, error) {
		picture, err := c.png(p)
		if err != nil {
			return "", err
		}
		width, height := c.Dimensions()
		img := fmt.Sprintf(`<img src="data:image/png;base64,%s" alt="%s" width="%d" height="%d" style="max-width:100%%;height:auto">`,
			base64.StdEncoding.EncodeToString(picture), html.EscapeString(c.describe(p)), width, height)
		if !c.IsInteractive() {
			return img, nil
		}
		return c.live(p, img, c.describe(p))
	})
}

// Save writes the chart to a file whose name ends in .png, .svg or .pdf. If that
// fails, a file that was there is left as it was.
func (c Chart) Save(path string) error {
	var render func() ([]byte, error)
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png":
		render = c.PNG
	case ".svg":
		render = c.SVG
	case ".pdf":
		render = c.PDF
	default:
		return fmt.Errorf("plotting: cannot tell the format of %q; end the name with .png, .svg or .pdf", path)
	}
	data, err := render()
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, data)
}
