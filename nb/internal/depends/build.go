package depends

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"time"
)

// Build describes the compiler and the settings that built this program.
func Build() string {
	description := runtime.Version() + " " + runtime.GOOS + " " + runtime.GOARCH
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if !strings.HasPrefix(setting.Key, "vcs") {
				description += fmt.Sprintf(" %s=%q", setting.Key, setting.Value)
			}
		}
	}
	return description
}

// modules returns the version of each published module in this program.
func modules() map[string]string {
	versions := map[string]string{}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range info.Deps {
			versions[module.Path] = module.Version
			if module.Replace != nil {
				versions[module.Path] = module.Replace.Version
			}
		}
	}
	return versions
}

// compiledAt returns when this program was built.
func compiledAt() (time.Time, error) {
	path, err := os.Executable()
	if err != nil {
		return time.Time{}, err
	}
	info, err := os.Stat(path)
	if err != nil {
		return time.Time{}, err
	}
	return info.ModTime(), nil
}
