package report

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"
)

// processor describes this machine, for the footer.
func processor() string {
	return fmt.Sprintf("%s (%s/%s, %d cores)", processorModel(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
}

func processorModel() string {
	if runtime.GOOS == "darwin" {
		if name, err := exec.Command("/usr/sbin/sysctl", "-n", "machdep.cpu.brand_string").Output(); err == nil {
			return strings.TrimSpace(string(name))
		}
	}
	info, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	for line := range strings.Lines(string(info)) {
		if key, name, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			return strings.TrimSpace(name)
		}
	}
	return "an unnamed processor"
}
