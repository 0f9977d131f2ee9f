package vector

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

// An SSE instruction stalls the processor while the upper halves of the AVX
// registers are in use. The results stay right, so no other test would notice.
func TestAssemblyKeepsSSEApartFromAVX(t *testing.T) {
	source, err := os.ReadFile("kernels_amd64.s")
	if err != nil {
		t.Fatal(err)
	}
	wide, sse := regexp.MustCompile(`\bY\d+\b`), regexp.MustCompile(`^([^V].*\bX\d+\b|RET)`)
	inUse, cleared := false, 0
	for i, line := range strings.Split(string(source), "\n") {
		switch line = strings.TrimSpace(line); {
		case line == "VZEROUPPER":
			inUse = false
			cleared++
		case wide.MatchString(line):
			inUse = true
		case inUse && sse.MatchString(line):
			t.Errorf("line %d, %q, must come after VZEROUPPER or use the AVX form", i+1, line)
		}
	}
	if cleared == 0 {
		t.Error("found no AVX kernel")
	}
}
