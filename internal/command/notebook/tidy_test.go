package notebook

import "testing"

func TestTidyKeepsEachPictureOnce(t *testing.T) {
	for html, kept := range map[string]bool{
		`"<img src='data:image/png;base64,AAAA'>"`: false,
		`"<img src='data:image/png;base64,BBBB'>"`: true,
		`""`: true,
	} {
		n := New("%%")
		n.Cells[0].Outputs = []Output{{Type: "display_data", Data: Bundle{"image/png": []byte(`"AAAA\n"`), "text/html": []byte(html)}}}
		n.Tidy(func(text string) string { return text })
		if _, got := n.Cells[0].Outputs[0].Data["image/png"]; got != kept {
			t.Errorf("beside %s: kept is %v", html, got)
		}
	}
}
