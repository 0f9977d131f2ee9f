package setup

import (
	"archive/tar"
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"path"
	"path/filepath"
	"strings"
	"time"
)

// An npmPackage is a pinned archive, of which a few files are kept. Fetching
// it takes two requests, so Node.js is not needed.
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

// npm installs a package. public returns the address of npm's default registry.
func (in *installer) npm(ctx context.Context, p npmPackage, public func() (string, error)) (string, error) {
	return in.run(ctx, step{
		name:   p.name,
		title:  p.title,
		inputs: append([]string{p.sha256, p.under}, p.files...),
		needs:  []string{filepath.Join(p.under, p.files[0])},
		fill: func(dir string) error {
			standard, err := public()
			if err != nil {
				return err
			}
			archive, err := p.download(ctx, readNpmSettings(), standard)
			if err != nil {
				return fmt.Errorf("the first set-up needs to reach the npm registry, or a mirror named by NPM_CONFIG_REGISTRY: %w", err)
			}
			return p.extract(archive, filepath.Join(dir, p.under))
		},
	})
}

func (p npmPackage) download(ctx context.Context, settings npmSettings, public string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, downloadTimeout)
	defer cancel()
	client, err := settings.client()
	if err != nil {
		return nil, err
	}
	defer client.CloseIdleConnections()
	registry, err := url.Parse(cmp.Or(settings.get("registry"), public))
	if err != nil {
		return nil, errors.New("npm's registry setting is not an address")
	}
	address, err := p.locate(ctx, client, registry)
	if err != nil {
		return nil, err
	}
	// A mirror may pass on the public registry's metadata unchanged. npm then asks the mirror too.
	if standard, err := url.Parse(public); err == nil && address.Host == standard.Host && address.Host != registry.Host {
		address = registry.JoinPath(address.Path)
	}
	if address.Host == registry.Host && address.Scheme == registry.Scheme && address.User == nil {
		address.User = registry.User
	}
	archive, err := get(ctx, client, address, "*/*")
	if err != nil {
		return nil, err
	}
	if sum := fmt.Sprintf("%x", sha256.Sum256(archive)); sum != p.sha256 {
		return nil, fmt.Errorf("%s has checksum %s, not the pinned %s", address.Redacted(), sum, p.sha256)
	}
	return archive, nil
}

// locate returns the address of the archive, from the registry's metadata.
func (p npmPackage) locate(ctx context.Context, client *http.Client, registry *url.URL) (*url.URL, error) {
	page := registry.JoinPath(p.name)
	text, err := get(ctx, client, page, "application/vnd.npm.install-v1+json, application/json;q=0.8")
	if err != nil {
		return nil, err
	}
	var metadata struct {
		Versions map[string]struct{ Dist struct{ Tarball string } }
	}
	if err := json.Unmarshal(text, &metadata); err != nil {
		return nil, fmt.Errorf("%s is not a package's metadata: %w", page.Redacted(), err)
	}
	tarball := metadata.Versions[p.version].Dist.Tarball
	if tarball == "" {
		return nil, fmt.Errorf("%s has no version %s", page.Redacted(), p.version)
	}
	return page.Parse(tarball)
}

func get(ctx context.Context, client *http.Client, address *url.URL, accept string) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address.String(), nil)
	if err != nil {
		return nil, err
	}
	request.Header.Set("Accept", accept)
	response, err := client.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("%s: %s", address.Redacted(), response.Status)
	}
	return io.ReadAll(io.LimitReader(response.Body, largestArchive))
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
