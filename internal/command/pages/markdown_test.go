package pages

import (
	"strings"
	"testing"

	"modehop/internal/command/notebook"
)

func TestMarkdown(t *testing.T) {
	for source, want := range map[string]string{
		"$a_1 * b_2 * c<d$":                  `<span class="math">a_1 * b_2 * c&lt;d</span>`,
		"$$\na \\\\\n- b\n$$":                "<span class=\"math display\">\na \\\\\n- b\n</span>",
		`\begin{align}a&=b\end{align}`:       `<span class="math display">\begin{align}a&amp;=b\end{align}</span>`,
		"|a|\n|-|\n|$|x|$|":                  `<td><span class="math">|x|</span></td>`,
		`\$5 and \$6`:                        "<p>$5 and $6</p>",
		`$\$5$`:                              `<span class="math">\$5</span>`,
		"$5\n\nand $6":                       "<p>$5</p>\n<p>and $6</p>",
		"`$a` and `$b` and $c$":              `<code>$a</code> and <code>$b</code> and <span class="math">c</span>`,
		"```sh\necho $A\n\necho $B $C\n```":  "</span> $B $C",
		"    echo $A $B":                     "<code>echo $A $B\n</code>",
		"![$x$](a.png)":                      `alt="$x$"`,
		"```go\nreturn \"<b>\"\n```":         `<span class="keyword">return</span> <span class="string">&#34;&lt;b&gt;&#34;</span>`,
		"<script>alert(1)</script>":          "&lt;script&gt;alert(1)&lt;/script&gt;",
		`</div><b onclick="alert(1)">opened`: "<b>opened</b>",
	} {
		root, err := markdown(source)
		if got := string(innerHTML(root)); err != nil || !strings.Contains(got, want) {
			t.Errorf("%q became %q, %v; want %q in it", source, got, err, want)
		}
	}
}

func TestFrontPageLineIsTheFirstSentence(t *testing.T) {
	for paragraph, want := range map[string]string{
		"Why? Because.":                          "Why?",
		"Neal et al. (1994), Fig. A is it. Next": "Neal et al. (1994), Fig. A is it.",
		"At 0.5 it is $a. B$. *Then* more.":      `At 0.5 it is <span class="math">a. B</span>.`,
		"See [this](a.ipynb)":                    "See <span>this</span>",
	} {
		c := chapter("a.ipynb", "# Title\n\n"+paragraph)
		if err := c.summarise(); err != nil || string(c.Line) != want || c.Title != "Title" {
			t.Errorf("%q: title %q, line %q, %v", paragraph, c.Title, c.Line, err)
		}
	}
}

func chapter(path, prose string, outputs ...notebook.Output) *Chapter {
	n := notebook.New(prose, `x := "</code>"`)
	n.Cells[0].Type = "markdown"
	n.Cells[1].Outputs = outputs
	return &Chapter{Path: path, Notebook: n}
}
