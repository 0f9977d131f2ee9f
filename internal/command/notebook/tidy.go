package notebook

import (
	"regexp"
	"strings"
)

var terminalEscape = regexp.MustCompile("\x1b\\[[0-9;?]*[A-Za-z]")

// Tidy makes the outputs depend only on what the cells computed. It drops
// blank displays, which are what progress bars leave, joins the pieces that a
// stream happened to arrive in, keeps each picture once, and passes all text
// through scrub.
func (n *Notebook) Tidy(scrub func(string) string) {
	for i, cell := range n.Cells {
		if cell.Type != "code" {
			continue
		}
		kept := []Output{}
		for _, o := range cell.Outputs {
			switch last := len(kept) - 1; {
			case o.isBlank():
			case o.Type == "stream" && last >= 0 && kept[last].Stream == o.Stream:
				kept[last].Text += o.Text
			default:
				kept = append(kept, o)
			}
		}
		for j := range kept {
			kept[j].dropRepeatedPicture()
			kept[j].rewrite(scrub)
		}
		n.Cells[i].Outputs = kept
	}
}

func (o Output) isBlank() bool {
	switch o.Type {
	case "error":
		return false
	case "stream":
		return o.Text == ""
	}
	for mime := range o.Data {
		if !strings.HasPrefix(mime, "text/") || strings.TrimSpace(o.Data.Text(mime)) != "" {
			return false
		}
	}
	return true
}

// dropRepeatedPicture removes a PNG that the output's HTML holds too. The HTML
// is the one to keep, since it has the picture's alternative text.
func (o *Output) dropRepeatedPicture() {
	png := strings.Join(strings.Fields(o.Data.Text("image/png")), "")
	if png != "" && strings.Contains(o.Data.Text("text/html"), "data:image/png;base64,"+png) {
		delete(o.Data, "image/png")
	}
}

func (o *Output) rewrite(scrub func(string) string) {
	o.Text = Text(scrub(string(o.Text)))
	for i, line := range o.Traceback {
		o.Traceback[i] = scrub(line)
	}
	if o.ErrorValue != nil {
		*o.ErrorValue = scrub(*o.ErrorValue)
	}
	for mime := range o.Data {
		if text := o.Data.Text(mime); strings.HasPrefix(mime, "text/") && text != "" {
			o.Data[mime], _ = Text(scrub(text)).MarshalJSON() // strings always encode
		}
	}
}
