package pages

import (
	"cmp"
	"mime"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"modehop/internal/command/notebook"
)

// relink points links between notebooks at their pages. A link to any other
// local file would be dead once the page is mailed, so only its text stays.
func (s *Site) relink(root *html.Node, from *Chapter) {
	for _, a := range find(root, atom.A) {
		href := attribute(a, "href")
		target, err := url.Parse(href)
		if href == "" || err == nil && (href[0] == '#' || slices.Contains([]string{"http", "https", "mailto", "data"}, target.Scheme)) {
			continue
		}
		setAttribute(a, "href", "")
		setAttribute(a, "title", href+" is not part of this report")
		for _, c := range append(slices.Clone(s.chapters), s.Glossary()) {
			if err == nil && c != nil && c.Path == from.resolve(target.Path) {
				setAttribute(a, "href", c.Link()+(&url.URL{Fragment: target.Fragment}).String())
				setAttribute(a, "title", "")
			}
		}
	}
}

func (c *Chapter) resolve(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(c.Path), path)
}

// embedPictures moves pictures into the page. One that is remote or missing
// becomes a link, or its description.
func (c *Chapter) embedPictures(root *html.Node, attachments map[string]notebook.Bundle) {
	for _, img := range find(root, atom.Img) {
		src := attribute(img, "src")
		if strings.HasPrefix(src, "data:") {
			continue
		}
		if data := c.pictureAt(src, attachments); data != "" {
			setAttribute(img, "src", data)
			continue
		}
		link := element(atom.A)
		setAttribute(link, "href", src)
		link.AppendChild(textNode(cmp.Or(attribute(img, "alt"), src)))
		replace(img, link)
	}
}

func (c *Chapter) pictureAt(src string, attachments map[string]notebook.Bundle) string {
	address, err := url.Parse(src)
	if err != nil {
		return ""
	}
	if address.Scheme == "attachment" {
		name, _ := url.PathUnescape(address.Opaque) // a bad name matches no attachment
		return picture(attachments[name])
	}
	kind := mime.TypeByExtension(filepath.Ext(address.Path))
	if address.Scheme != "" || address.Host != "" || !strings.HasPrefix(kind, "image/") {
		return ""
	}
	data, err := os.ReadFile(c.resolve(address.Path))
	if err != nil {
		return ""
	}
	return dataURL(kind, data)
}

// picture returns the bundle's picture as a data URL, or "".
func picture(b notebook.Bundle) string {
	if svg := b.Text("image/svg+xml"); svg != "" {
		return dataURL("image/svg+xml", []byte(svg))
	}
	for _, kind := range []string{"image/png", "image/jpeg", "image/gif"} {
		if encoded := b.Text(kind); encoded != "" {
			return "data:" + kind + ";base64," + strings.Join(strings.Fields(encoded), "")
		}
	}
	return ""
}
