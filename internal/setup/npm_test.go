package setup

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
)

func TestPackageComesFromTheUsersRegistryAndIsChecked(t *testing.T) {
	var archive bytes.Buffer
	zipped := gzip.NewWriter(&archive)
	entries := tar.NewWriter(zipped)
	files := fstest.MapFS{"package/dist/a.js": {Data: []byte("wanted")}, "package/dist/b.js": {}}
	if err := errors.Join(entries.AddFS(files), entries.Close(), zipped.Close()); err != nil {
		t.Fatal(err)
	}
	registry := httptest.NewServer(http.FileServerFS(fstest.MapFS{"mirror/p/-/p-1.0.tgz": {Data: archive.Bytes()}}))
	defer registry.Close()
	t.Setenv("npm_config_registry", registry.URL+"/mirror/")

	in := &installer{home: t.TempDir()}
	p := npmPackage{name: "p", version: "1.0", files: []string{"a.js"}, sha256: "00"}
	if _, err := in.npm(t.Context(), nil, p); err == nil || !strings.Contains(err.Error(), "checksum") {
		t.Errorf("with the wrong checksum: %v", err)
	}
	p.sha256 = fmt.Sprintf("%x", sha256.Sum256(archive.Bytes()))
	dir, err := in.npm(t.Context(), nil, p)
	if err != nil {
		t.Fatal(err)
	}
	if got, _ := os.ReadFile(filepath.Join(dir, "a.js")); string(got) != "wanted" {
		t.Errorf("a.js holds %q", got)
	}
	if _, err := os.Stat(filepath.Join(dir, "b.js")); err == nil {
		t.Error("b.js was not asked for")
	}
}

func TestRegistryIsReadFromNpmrc(t *testing.T) {
	home := t.TempDir()
	for _, name := range []string{"npm_config_registry", "npm_config_userconfig"} {
		t.Setenv(name, "")
		t.Setenv(strings.ToUpper(name), "")
	}
	t.Setenv("HOME", home)
	if got := configuredRegistry(); got != "" {
		t.Errorf("with no setting: %q", got)
	}
	t.Setenv("MIRROR", "mine")
	if err := writeFiles(home, map[string]string{".npmrc": "; registry=old\r\nregistry = \"${MIRROR}/npm\"\r\n@scope:registry=other\r\n"}); err != nil {
		t.Fatal(err)
	}
	if got := configuredRegistry(); got != "mine/npm" {
		t.Errorf("got %q", got)
	}
}
