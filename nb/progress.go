package nb

import (
	"fmt"
	"html"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/janpfeifer/gonb/gonbui"
)

// refresh is the time between pictures of the bar. Shorter work shows none.
const refresh = 250 * time.Millisecond

var bar progressBar

// A progressBar is the one bar of a cell. Samplers only set its fields, which
// is cheap; a timer draws it.
type progressBar struct {
	mu     sync.Mutex
	names  []string // of the kept results being computed, outermost first
	began  time.Time
	task   task
	timer  *time.Timer
	id     string // of the output that it is drawn in
	drawn  bool
	closed bool
}

// A task is one call of a sampler.
type task struct {
	name   string
	active bool
	done   float64
	began  time.Time
	offset float64 // what was done at that time
}

// begin shows that a kept result is being computed, until end is called.
func (b *progressBar) begin(name string) (end func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.start()
	b.names = append(b.names, name)
	return func() {
		b.mu.Lock()
		defer b.mu.Unlock()
		i := slices.Index(b.names, name)
		b.names = slices.Delete(b.names, i, i+1)
		if len(b.names) == 0 {
			b.stop()
		}
	}
}

// report is the progress.Func of the cell's context.
func (b *progressBar) report(name string, done float64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if done >= 1 {
		b.task = task{}
		if len(b.names) == 0 {
			b.stop()
		}
		return
	}
	if !b.task.active || name != b.task.name {
		b.task = task{name: name, active: true, began: time.Now(), offset: done}
		b.start()
	}
	b.task.done = done
}

// makeWay removes the bar before other output, below which it may reappear.
func (b *progressBar) makeWay() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(b.names) == 0 {
		b.stop()
	}
	b.erase()
	b.id = ""
}

// close removes the bar for good.
func (b *progressBar) close() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.stop()
	b.closed = true
}

func (b *progressBar) start() {
	if b.timer == nil && !b.closed {
		b.began = time.Now()
		b.timer = time.AfterFunc(refresh, b.tick)
	}
}

func (b *progressBar) stop() {
	if b.timer != nil {
		b.timer.Stop()
	}
	b.timer, b.task = nil, task{}
	b.erase()
}

func (b *progressBar) tick() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.timer == nil {
		return
	}
	b.timer.Reset(refresh)
	b.drawn = true
	caption := b.caption(time.Now())
	value := "" // without one, the bar shows only that work goes on
	if b.task.done > 0 {
		value = fmt.Sprintf(` value="%.3f"`, b.task.done)
	}
	b.draw(fmt.Sprintf(`<div class="modehop-progress %s"><progress%s style="width:16em;vertical-align:middle"></progress> %s</div>`,
		plainText, value, html.EscapeString(caption)), caption)
}

func (b *progressBar) erase() {
	if b.drawn {
		b.draw("", "")
		b.drawn = false
	}
}

func (b *progressBar) draw(markup, text string) {
	if !gonbui.IsNotebook {
		if info, err := os.Stderr.Stat(); err == nil && info.Mode()&os.ModeCharDevice != 0 {
			fmt.Fprint(os.Stderr, "\r\x1b[K", text)
		}
		return
	}
	if b.id == "" {
		b.id = gonbui.UniqueId()
	}
	gonbui.UpdateHTML(b.id, markup)
	if markup == "" {
		flush()
	}
}

func (b *progressBar) caption(now time.Time) string {
	var parts []string
	if len(b.names) > 0 {
		parts = append(parts, b.names[len(b.names)-1])
	}
	parts = append(parts, b.task.name)
	if gained := b.task.done - b.task.offset; gained > 0 {
		left := now.Sub(b.task.began).Seconds() * (1 - b.task.done) / gained
		parts = append(parts, fmt.Sprintf("%d%%", int(100*b.task.done)), "about "+duration(max(left, 1))+" left")
	} else {
		parts = append(parts, duration(now.Sub(b.began).Seconds())+" so far")
	}
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), " · ")
}

func duration(seconds float64) string {
	switch {
	case seconds < 100:
		return fmt.Sprintf("%.0f s", seconds)
	case seconds < 100*60:
		return fmt.Sprintf("%.0f min", seconds/60)
	default:
		return fmt.Sprintf("%.1f h", seconds/3600)
	}
}
