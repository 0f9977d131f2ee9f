package depends

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

var samplePackage = map[string]string{
	"p.go":      "package p\n// Rounds counts.\nconst Rounds = 1\n//go:embed tables \"a b.csv\"\nvar files embed.FS\n",
	"p_test.go": "package p\nconst cases = 1\n",
	"p.s":       "ADDQ $1, AX\n",
	"a b.csv":   "1\n",
	"tables/t":  "1\n",
	"notes.md":  "1\n",
}

func readSample(t *testing.T, files map[string]string, compiled time.Time) (*localPackage, error) {
	dir := t.TempDir()
	if err := os.Mkdir(filepath.Join(dir, "tables"), 0o700); err != nil {
		t.Fatal(err)
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return (&sources{compiled}).readPackage(dir, false)
}

func TestPackageDigestCoversWhatIsCompiled(t *testing.T) {
	digestOf := func(files map[string]string) string {
		p, err := readSample(t, files, time.Now().Add(time.Hour))
		if err != nil {
			t.Fatal(err)
		}
		return p.digest
	}
	original := digestOf(samplePackage)
	for _, c := range []struct {
		file, old, new string
		differs        bool
	}{
		{"p.go", "1", "2", true},
		{"new.go", "", "package p\n", true},
		{"p.s", "1", "2", true},
		{"a b.csv", "1", "2", true},
		{"tables/t", "1", "2", true},
		{"p.go", "counts", "is a count", false},
		{"p_test.go", "1", "2", false},
		{"notes.md", "1", "2", false},
	} {
		files := maps.Clone(samplePackage)
		files[c.file] = strings.Replace(files[c.file], c.old, c.new, 1)
		if got := digestOf(files) != original; got != c.differs {
			t.Errorf("%s, %q to %q: the digest differs is %v", c.file, c.old, c.new, got)
		}
	}
}

func TestSourceSavedAfterCompilingIsRefused(t *testing.T) {
	if _, err := readSample(t, samplePackage, time.Now().Add(-time.Minute)); err == nil || !strings.Contains(err.Error(), "changed after") {
		t.Errorf("got %v", err)
	}
}
