package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"
)

func TestThePageShowsEveryPicture(t *testing.T) {
	folder := t.TempDir()
	if err := write(folder); err != nil {
		t.Fatal(err)
	}
	page, err := os.ReadFile("../../../docs/charts.md")
	if err != nil {
		t.Fatal(err)
	}
	var shown []string
	for _, match := range regexp.MustCompile(`charts/(\w+\.png)`).FindAllStringSubmatch(string(page), -1) {
		shown = append(shown, match[1])
	}
	slices.Sort(shown)
	for _, folder := range []string{folder, "../../../docs/charts"} {
		files, _ := filepath.Glob(filepath.Join(folder, "*.png"))
		for i := range files {
			files[i] = filepath.Base(files[i])
		}
		if !slices.Equal(files, shown) {
			t.Errorf("%s holds %v, but the page shows %v", folder, files, shown)
		}
	}
}
