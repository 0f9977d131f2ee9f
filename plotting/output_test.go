package plotting

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"image"
	"image/color"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/recorder"
)

const markup = `</script><b>"a" & $x$ <!--`

func labelledWith(text string) Chart {
	return Overlay(Bars([]string{text}, []int{1}).Label(text), Text(0, 1, text)).Title(text).Axes(text, text)
}

func TestLabelsStayTextInSVG(t *testing.T) {
	svg, err := labelledWith(markup + "\x00").SVG()
	if err != nil {
		t.Fatal(err)
	}
	found := 0
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok && strings.TrimSpace(string(text)) == markup {
			found++
		}
	}
	if found != 6 {
		t.Errorf("the label appears as text %d times, want 6", found)
	}
}

func livePageOf(t *testing.T, c Chart) (page livePage, fragment string) {
	t.Helper()
	fragment, err := c.Interactive().HTML()
	if err != nil {
		t.Fatal(err)
	}
	_, data, _ := strings.Cut(fragment, `<script type="application/json">`)
	data, _, _ = strings.Cut(data, "</script>")
	if err := json.Unmarshal([]byte(data), &page); err != nil {
		t.Fatal(err)
	}
	return page, fragment
}

func TestLabelsStayTextInHTML(t *testing.T) {
	page, fragment := livePageOf(t, labelledWith(markup))
	if page.Title != markup || page.Frames[0][0][0].Name != markup {
		t.Errorf("the labels came back as %q and %q", page.Title, page.Frames[0][0][0].Name)
	}
	if strings.Count(fragment, "</script>") != 2 || strings.Contains(fragment, "<b>") || strings.Contains(fragment, "<!--") {
		t.Error("a label reached the page as markup")
	}
	if !strings.Contains(fragment, `<img src="data:image/png;base64,`) || strings.Contains(fragment, "http") {
		t.Error("want a static picture, and no address")
	}
}

// unpack does what live.js does.
func unpack(p packed) []float64 {
	var values []float64
	for digits := range slices.Chunk([]byte(p.Text), p.Digits) {
		k := 0
		for _, d := range digits {
			k = 64*k + strings.IndexByte(base64Digits, d)
		}
		if values = append(values, p.Start+float64(k)*p.Step); k == 1<<(6*p.Digits)-1 {
			values[len(values)-1] = math.NaN()
		}
	}
	return values
}

func TestPackedValuesComeBack(t *testing.T) {
	same := func(tolerance float64) func(a, b float64) bool {
		return func(a, b float64) bool { return math.Abs(a-b) <= tolerance || math.IsNaN(a) && !finite(b) }
	}
	reals := append(normals(100, 1), math.NaN(), math.Inf(1))
	if got := unpack(pack(reals, axis{}, -5, 5, 3)); !slices.EqualFunc(got, reals, same(10.0/(1<<18))) {
		t.Errorf("got %v, want %v", got, reals)
	}
	for _, whole := range [][]float64{{-3, 59, math.NaN()}, {-3, 60}, {7}} {
		if got := unpack(pack(whole, axis{}, -100, 100, 3)); !slices.EqualFunc(got, whole, same(0)) {
			t.Errorf("got %v, want exactly %v", got, whole)
		}
	}
}

func TestInteractiveChartsAreSmallAndKeepTheirSpikes(t *testing.T) {
	x, y := normals(1_000_000, 1), normals(1_000_000, 2)
	y[333_333], y[777_777], y[5] = 40, -25, math.NaN()
	for name, c := range map[string]Chart{"trace": Trace(y), "points": Points(x, y), "line": Line(indices(len(y)), y)} {
		page, fragment := livePageOf(t, c)
		sent := unpack(page.Frames[0][0][0].Columns[1])
		if math.Abs(slices.Max(sent)-40) > 1e-3 || math.Abs(slices.Min(sent)+25) > 1e-3 {
			t.Errorf("%s: the values sent run from %v to %v", name, slices.Min(sent), slices.Max(sent))
		}
		if len(fragment) > 80_000 || page.Note == "" {
			t.Errorf("%s: %d bytes, with the note %q", name, len(fragment), page.Note)
		}
	}
}

func TestMeltSendsEveryLevel(t *testing.T) {
	ladder := []float64{1, 0.25, 0}
	page, _ := livePageOf(t, Melt(func(x, beta float64) float64 { return 1000 - beta*x*x/2 }, -3, 3, ladder))
	if want := []string{"β = 1", "β = 0.25", "β = 0"}; !slices.Equal(page.Stops, want) {
		t.Fatalf("stops %v, want %v", page.Stops, want)
	}
	for i, beta := range ladder {
		columns := page.Frames[i][0][0].Columns
		x, y := unpack(columns[0]), unpack(columns[1])
		for k := 1; k < len(x); k++ { // midway between the points sent, where the error is greatest
			middle := (x[k-1] + x[k]) / 2
			if got, want := (y[k-1]+y[k])/2, math.Exp(-beta*middle*middle/2); !(math.Abs(got-want) < 2e-3) {
				t.Fatalf("β = %v, x = %v: got %v, want %v", beta, middle, got, want)
			}
		}
	}
}

func TestSave(t *testing.T) {
	folder, c := t.TempDir(), Histogram(normals(100, 1)).Title("β₁ − σ²")
	for name, start := range map[string]string{"a.png": "\x89PNG", "a.SVG": "<?xml", "a.pdf": "%PDF"} {
		path := filepath.Join(folder, name)
		if err := c.Save(path); err != nil {
			t.Fatal(err)
		}
		if err := c.Bins(-1).Save(path); err == nil {
			t.Error("a bad chart was saved")
		}
		if data, _ := os.ReadFile(path); !strings.HasPrefix(string(data), start) {
			t.Errorf("%s does not start with %q", name, start)
		}
	}
	if err := c.Save(filepath.Join(folder, "a.gif")); err == nil || !strings.Contains(err.Error(), ".png, .svg or .pdf") {
		t.Errorf("got %v, want the list of formats", err)
	}
}

func TestPDFCanvasMakesUpForGonums(t *testing.T) {
	var got recorder.Canvas
	img := image.NewPaletted(image.Rect(0, 0, 1, 2), color.Palette{Blue, faded(Red, 0.5)})
	img.Pix[1] = 1
	portable{&got}.DrawImage(vg.Rectangle{}, img)
	portable{&got}.SetColor(faded(Red, 0.5))
	if drawn, _ := got.Actions[1].(*recorder.DrawImage); drawn.Image.At(0, 0) != faded(Red, 0.5) {
		t.Error("the image was not turned over")
	}
	if set, _ := got.Actions[2].(*recorder.SetColor); set.Color != (color.RGBA{R: 0xD5, G: 0x5E, A: 0x80}) {
		t.Errorf("the colour was passed as %v", set.Color)
	}
}
