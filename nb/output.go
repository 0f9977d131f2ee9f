package nb

import (
	"errors"
	"fmt"
	"html"
	"time"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/protocol"
)

// plainText holds the classes that stop MathJax reading $ as a formula.
const plainText = "tex2jax_ignore mathjax_ignore"

// An output is one thing to display, in every form that it has.
type output struct {
	text     string
	html     string
	more     map[protocol.MIMEType]any
	metadata map[string]any
}

func paragraph(text string) output {
	return output{
		text: text,
		html: fmt.Sprintf(`<p class="modehop-text %s" style="white-space:pre-wrap">%s</p>`, plainText, html.EscapeString(text)),
	}
}

func (o output) send() {
	if computing.Load() > 0 {
		fail(errors.New("nb.Show and nb.Check cannot be called while a kept result is computed, " +
			"since they would not be when it is served: return the values, and show them outside nb.Keep"))
	}
	bar.makeWay()
	if !gonbui.IsNotebook {
		fmt.Println(o.text)
		return
	}
	data := map[protocol.MIMEType]any{protocol.MIMETextPlain: o.text}
	if o.html != "" {
		data[protocol.MIMETextHTML] = o.html
	}
	for kind, content := range o.more {
		data[kind] = content
	}
	// What the cell has printed travels by another pipe: let it arrive first.
	time.Sleep(2 * time.Millisecond)
	gonbui.SendData(&protocol.DisplayData{Data: data, Metadata: o.metadata})
	flush()
	if err := gonbui.Error(); err != nil {
		fail(fmt.Errorf("the notebook's kernel cannot be reached: %w", err))
	}
}

// flush waits until the kernel has published all that was sent. It drops
// whatever it has not read when the cell's program ends.
func flush() {
	done := make(chan struct{})
	go func() {
		gonbui.Sync()
		close(done)
	}()
	select {
	case <-done:
	case <-time.After(30 * time.Second): // the kernel is gone
	}
}
