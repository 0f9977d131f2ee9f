package pages

import (
	"encoding/base64"
	"errors"
	"html/template"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
)

// bundled holds the styles and scripts, ready to go inside a page.
type bundled struct {
	style, katexStyle      template.CSS
	script, katex, echarts template.JS
}

var (
	// A KaTeX font is offered in three formats; every current browser reads the first.
	fontSources = regexp.MustCompile(`src:url\((fonts/[^)]+\.woff2)\)[^;}]*`)
	scriptEnd   = regexp.MustCompile(`(?i)</(script)`)
)

func bundle(options Options) (bundled, error) {
	var errs []error
	read := func(files fs.FS, name string) string {
		data, err := fs.ReadFile(files, name)
		errs = append(errs, err)
		return string(data)
	}
	script := func(files fs.FS, name string) template.JS {
		return template.JS(scriptEnd.ReplaceAllString(read(files, name), `<\/$1`))
	}
	katex := os.DirFS(options.KaTeX)
	b := bundled{
		style:   template.CSS(read(assets, "assets/page.css")),
		script:  script(assets, "assets/page.js"),
		katex:   script(katex, "katex.min.js"),
		echarts: script(os.DirFS(filepath.Dir(options.ECharts)), filepath.Base(options.ECharts)),
		katexStyle: template.CSS(fontSources.ReplaceAllStringFunc(read(katex, "katex.min.css"), func(sources string) string {
			font := read(katex, fontSources.FindStringSubmatch(sources)[1])
			return "src:url(" + dataURL("font/woff2", []byte(font)) + `) format("woff2")`
		})),
	}
	return b, errors.Join(errs...)
}

func dataURL(mime string, data []byte) string {
	return "data:" + mime + ";base64," + base64.StdEncoding.EncodeToString(data)
}
