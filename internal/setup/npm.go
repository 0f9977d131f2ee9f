package setup

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"strings"
	"time"
)

// An npmPackage is a pinned archive, of which a few files are kept. Fetching
// it takes one request, so Node.js is not needed.
type npmPackage struct {
	name, title, version, sha256 string
	files                        []string // patterns, within the archive's dist folder
	under                        string   // the subfolder that they go to
}

var (
	echarts = npmPackage{
		name: "echarts", title: "ECharts", version: "5.6.0",
		sha256: "e1b82487dd7f8d9f0438eec1f1433051148e0095ac7a15d4db890afda45cf610",
		files:  []string{"echarts.min.js"},
		under:  "modehop",
	}
	katex = npmPackage{
		name: "katex", title: "KaTeX", version: "0.19.1",
		sha256: "24da5a599eb2fcede2e270b99a6ff48bca816beecc95feeb84e8cccbd1bb34fd",
		files:  []string{"katex.min.js", "katex.min.css", "fonts/*.woff2"},
	}
)

const (
	largestArchive  = 64 << 20
	downloadTimeout = 10 * time.Minute
)

func (in *installer) npm(ctx context.Context, t *Tools, p npmPackage) (string, error) {
	return in.run(ctx, step{
		name:   p.name,
		title:  p.title,
		inputs: append([]string{p.sha256, p.under}, p.files...),
		needs:  []string{filepath.Join(p.under, p.files[0])},
		fill: func(dir string) error {
			registry := configuredRegistry()
			if registry == "" {
				var err error
				const jupyterDefault = "from jupyter_builder.constants import JPBLD_NPM_URL as url; print(url)"
				if registry, err = output(python(ctx, t.venv, "-c", jupyterDefault)); err != nil {
					return err
				}
			}
			archive, err := p.download(ctx, registry)
			if err != nil {
				return fmt.Errorf("the first set-up needs to reach the npm registry, or a mirror named by NPM_CONFIG_REGISTRY: %w", err)
			}
			return p.extract(archive, filepath.Join(dir, p.under))
		},
	})
}

// configuredRegistry returns the registry that the user has chosen for npm,
// in the environment or in their npmrc, or "".
func configuredRegistry() string {
	setting := func(name string) string {
		if value := os.Getenv(name); value != "" {
			return value
		}
		return os.Getenv(strings.ToUpper(name))
	}
	registry := setting("npm_config_registry")
	if registry != "" {
		return registry
	}
	npmrc := setting("npm_config_userconfig")
	if npmrc == "" {
		home, err := os.UserHomeDir()
		if err != nil {
			return ""
		}
		npmrc = filepath.Join(home, ".npmrc")
	}
	text, _ := os.ReadFile(npmrc) // most users have none
	for line := range strings.Lines(string(text)) {
		if key, value, _ := strings.Cut(line, "="); strings.TrimSpace(key) == "registry" {
			registry = os.ExpandEnv(strings.Trim(strings.TrimSpace(value), `"'`))
		}
	}
	return registry
}

func (p npmPackage) download(ctx context.Context, registry string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, downloadTimeout)
	defer cancel()
	url := fmt.Sprintf("%s/%s/-/%[2]s-%s.tgz", strings.TrimRight(registry, "/"), p.name, p.version)
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return nil, err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("%s: %s", request.URL.Redacted(), response.Status)
	}
	archive, err := io.ReadAll(io.LimitReader(response.Body, largestArchive))
	if err != nil {
		return nil, err
	}
	if sum := fmt.Sprintf("%x", sha256.Sum256(archive)); sum != p.sha256 {
		return nil, fmt.Errorf("%s has checksum %s, not the pinned %s", request.URL.Redacted(), sum, p.sha256)
	}
	return archive, nil
}

func (p npmPackage) extract(archive []byte, dir string) error {
	unzipped, err := gzip.NewReader(bytes.NewReader(archive))
	if err != nil {
		return err
	}
	files := map[string]string{}
	for entries := tar.NewReader(unzipped); ; {
		header, err := entries.Next()
		if errors.Is(err, io.EOF) {
			return writeFiles(dir, files)
		} else if err != nil {
			return err
		}
		for _, pattern := range p.files {
			if wanted, _ := path.Match("package/dist/"+pattern, header.Name); wanted {
				content, err := io.ReadAll(entries)
				if err != nil {
					return err
				}
				files[strings.TrimPrefix(header.Name, "package/dist/")] = string(content)
			}
		}
	}
}
