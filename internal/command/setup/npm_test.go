package setup

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/pem"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
)

// useNpmrc makes text the user's only settings for npm, and returns their folder.
func useNpmrc(t *testing.T, text string) string {
	for _, entry := range os.Environ() {
		name, _, _ := strings.Cut(entry, "=")
		if lower := strings.ToLower(name); strings.HasPrefix(lower, "npm_config_") || strings.HasSuffix(lower, "_proxy") {
			t.Setenv(name, "")
		}
	}
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("PATH", home)
	if err := writeFiles(home, map[string]string{".npmrc": text}); err != nil {
		t.Fatal(err)
	}
	return home
}

// testRegistry serves one package, whose metadata places its archive on the
// given host, or on the registry's own.
func testRegistry(t *testing.T, archiveHost string) (http.Handler, npmPackage) {
	var archive bytes.Buffer
	zipped := gzip.NewWriter(&archive)
	entries := tar.NewWriter(zipped)
	files := fstest.MapFS{"package/dist/a.js": {Data: []byte("wanted")}, "package/dist/b.js": {}}
	if err := errors.Join(entries.AddFS(files), entries.Close(), zipped.Close()); err != nil {
		t.Fatal(err)
	}
	mux := http.NewServeMux()
	mux.HandleFunc("/mirror/p", func(w http.ResponseWriter, r *http.Request) {
		address := map[bool]string{false: "http://", true: "https://"}[r.TLS != nil] + r.Host + "/mirror"
		if archiveHost != "" {
			address = archiveHost
		}
		fmt.Fprintf(w, `{"versions": {"1.0": {"dist": {"tarball": "%s/blobs/17"}}}}`, address)
	})
	mux.HandleFunc("/mirror/blobs/17", func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(archive.Bytes()) })
	return mux, npmPackage{name: "p", version: "1.0", files: []string{"a.js"}, sha256: fmt.Sprintf("%x", sha256.Sum256(archive.Bytes()))}
}

func serve(t *testing.T, start func(http.Handler) *httptest.Server, handler http.Handler) *httptest.Server {
	server := start(handler)
	t.Cleanup(server.Close)
	return server
}

func fetch(t *testing.T, p npmPackage, public string) error {
	dir, err := (&installer{home: t.TempDir()}).npm(t.Context(), p, func() (string, error) { return public, nil })
	if err != nil {
		return err
	}
	if got, _ := os.ReadFile(filepath.Join(dir, "a.js")); string(got) != "wanted" {
		t.Errorf("a.js holds %q", got)
	}
	if _, err := os.Stat(filepath.Join(dir, "b.js")); err == nil {
		t.Error("b.js was not asked for")
	}
	return nil
}

func requireError(t *testing.T, err error, want string) {
	t.Helper()
	if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestArchiveComesFromWhereTheMetadataSaysAndIsChecked(t *testing.T) {
	handler, p := testRegistry(t, "")
	useNpmrc(t, "registry="+serve(t, httptest.NewServer, handler).URL+"/mirror/ ; ours")
	requireError(t, fetch(t, p, ""), "")
	other := p
	other.sha256 = "00"
	requireError(t, fetch(t, other, ""), "checksum")
	other.version = "2.0"
	requireError(t, fetch(t, other, ""), "no version 2.0")
}

func TestMirrorStandsInForThePublicRegistry(t *testing.T) {
	public := serve(t, httptest.NewServer, http.NotFoundHandler()).URL
	handler, p := testRegistry(t, public)
	useNpmrc(t, "registry="+serve(t, httptest.NewServer, handler).URL+"/mirror")
	requireError(t, fetch(t, p, public), "")
}

func TestProxyIsUsedUnlessTheHostIsExempt(t *testing.T) {
	handler, p := testRegistry(t, "")
	settings := fmt.Sprintf("registry=%s/mirror\nproxy=%s\n",
		serve(t, httptest.NewServer, http.NotFoundHandler()).URL, serve(t, httptest.NewServer, handler).URL)
	useNpmrc(t, settings)
	requireError(t, fetch(t, p, ""), "")
	useNpmrc(t, settings+"noproxy=localhost, 127.0.0.1")
	requireError(t, fetch(t, p, ""), "404")
}

func TestCertificatesComeFromCafile(t *testing.T) {
	handler, p := testRegistry(t, "")
	server := serve(t, httptest.NewTLSServer, handler)
	useNpmrc(t, "registry="+server.URL+"/mirror")
	requireError(t, fetch(t, p, ""), "certificate")
	home := useNpmrc(t, "registry="+server.URL+"/mirror\ncafile=~/ours.pem")
	requireError(t, fetch(t, p, ""), "cafile")
	certificate := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw})
	requireError(t, writeFiles(home, map[string]string{"ours.pem": string(certificate)}), "")
	requireError(t, fetch(t, p, ""), "")
}

func TestNpmrcIsReadAsNpmReadsIt(t *testing.T) {
	useNpmrc(t, strings.Join([]string{
		"; a=old", "# a=older", "a = first", "a = last ; why", `b = "${MIRROR}/#;" # why`, `c = x\;y#z`, "d = $MIRROR${UNSET?}",
		"@scope:a=other", "e[]=1", "e[]='2'", "https-proxy=file", "[section]", "a=inside",
	}, "\r\n"))
	t.Setenv("MIRROR", "mine")
	t.Setenv("NPM_CONFIG_HTTPS_PROXY", "environment")
	want := npmSettings{"a": "last", "b": "mine/#;", "c": "x;y", "d": "$MIRROR", "@scope:a": "other", "e": "1\n2\n", "https-proxy": "environment"}
	if got := readNpmSettings(); !maps.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
