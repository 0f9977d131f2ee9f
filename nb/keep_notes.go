package nb

import (
	"fmt"
	"html"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/protocol"
)

// notes gathers where a cell's kept results came from, for one line of its output.
var notes struct {
	sync.Mutex
	id               string
	reused, computed []string
	sentences        []string // one for each result that was computed again
	warned           []string
}

func noteReused(name string) { note(&notes.reused, name, "Reused "+name+".") }

func noteComputed(name, reason string) {
	if reason == "" {
		note(&notes.computed, name, "Computed "+name+".")
		return
	}
	sentence := fmt.Sprintf("Computed %s again, because %s.", name, reason)
	note(&notes.sentences, sentence, sentence)
}

// note adds an item to one of the lists. Outside a notebook it prints the sentence.
func note(items *[]string, item, sentence string) {
	notes.Lock()
	defer notes.Unlock()
	if slices.Contains(*items, item) {
		return
	}
	*items = append(*items, item)
	if !gonbui.IsNotebook {
		bar.makeWay()
		fmt.Fprintln(os.Stderr, sentence)
		return
	}
	var line []string
	if len(notes.reused) > 0 {
		line = append(line, "Reused "+list(notes.reused)+".")
	}
	if len(notes.computed) > 0 {
		line = append(line, "Computed "+list(notes.computed)+".")
	}
	text := strings.Join(append(line, notes.sentences...), " ")
	if notes.id == "" {
		notes.id = gonbui.UniqueId()
	}
	gonbui.SendData(&protocol.DisplayData{
		DisplayID: notes.id,
		Metadata:  map[string]any{"modehop_kept": true},
		Data: map[protocol.MIMEType]any{
			protocol.MIMETextPlain: text,
			protocol.MIMETextHTML: fmt.Sprintf(`<p class="modehop-kept %s" style="margin:0;font-size:0.85em;opacity:0.7">%s</p>`,
				plainText, html.EscapeString(text)),
		},
	})
	flush()
}

// noteNotKept gives each warning once, even in a loop.
func noteNotKept(name string, reason error) {
	notes.Lock()
	defer notes.Unlock()
	if warning := fmt.Sprintf("Note: %s is not kept, because %v.", name, reason); !slices.Contains(notes.warned, warning) {
		notes.warned = append(notes.warned, warning)
		fmt.Fprintln(os.Stderr, warning)
	}
}

// list joins names as a sentence would.
func list(names []string) string {
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return strings.Join(names, "")
}
