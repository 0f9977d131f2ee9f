package setup

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// labPage keeps JupyterLab from asking whether it may fetch news.
const labPage = `{"disabledExtensions": {"@jupyterlab/apputils-extension:announcements": true}}`

// labSettings lets Tab wait for gopls, whose first answer takes more than JupyterLab's one second.
const labSettings = `{"@jupyterlab/completer-extension:manager": {"providerTimeout": 60000}}`

// kernel installs GoNB, and returns a Jupyter data folder whose kernel
// "gonb" imports modehop from libraryDir.
func (in *installer) kernel(ctx context.Context, g toolchain, libraryDir string, interactive bool) (string, error) {
	if strings.Contains(libraryDir, ",") {
		return "", fmt.Errorf("GoNB cannot use a folder with a comma in its path: move %s", libraryDir)
	}
	bin, err := in.goTools(ctx, g, "kernel", "the GoNB kernel and goimports", adaptGoNB, "gonb", "goimports")
	if err != nil {
		return "", err
	}
	if err := in.warm(ctx, g, libraryDir); err != nil {
		return "", err
	}
	wrapper, err := in.goWrapper(ctx, g, libraryDir)
	if err != nil {
		return "", err
	}
	argv := []string{filepath.Join(bin, "gonb"), "-kernel", "{connection_file}", "-go_work", libraryDir}
	path := []string{wrapper, bin}
	if interactive {
		gopls, err := in.goTools(ctx, g, "gopls", "gopls, for completion", nil, "gopls")
		if err != nil {
			return "", err
		}
		path = append(path, gopls)
		argv = append(argv, "-logtostderr=false", "-log_file="+os.DevNull, "-stderrthreshold=FATAL")
	}
	return in.run(ctx, step{
		name:   "kernelspec",
		inputs: []string{fmt.Sprint(argv, path, hostSettings), g.root, labPage, labSettings},
		needs:  []string{"kernels/gonb/kernel.json"},
		fill: func(dir string) error {
			spec, err := kernelSpec(argv, path, g)
			if err != nil {
				return err
			}
			return writeFiles(dir, map[string]string{
				"kernels/gonb/kernel.json":                 spec,
				"labconfig/page_config.json":               labPage,
				"labconfig/default_setting_overrides.json": labSettings,
			})
		},
	})
}

func kernelSpec(argv, path []string, g toolchain) (string, error) {
	// Jupyter expands $NAME in these values.
	literal := strings.NewReplacer("$", "$$").Replace
	env := map[string]string{
		"PATH":       literal(strings.Join(path, ":")) + ":${PATH}",
		"GOROOT":     literal(g.root),
		"MODEHOP_GO": literal(g.binary()),
	}
	for _, setting := range hostSettings {
		name, value, _ := strings.Cut(setting, "=")
		env[name] = value
	}
	spec, err := json.MarshalIndent(map[string]any{
		"argv":           argv,
		"env":            env,
		"display_name":   "Go (gonb)",
		"language":       "go",
		"interrupt_mode": "message",
	}, "", " ")
	return string(spec), err
}
