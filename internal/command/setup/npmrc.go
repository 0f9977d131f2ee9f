package setup

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"golang.org/x/net/http/httpproxy"
)

// npmSettings are the user's settings for npm, by name.
type npmSettings map[string]string

// readNpmSettings reads what npm would: the environment, which overrides the
// user's file, which overrides the machine's.
func readNpmSettings() npmSettings {
	settings := npmSettings{}
	for _, entry := range os.Environ() {
		name, value, _ := strings.Cut(entry, "=")
		if name, ok := strings.CutPrefix(strings.ToLower(name), "npm_config_"); ok && value != "" {
			settings[strings.ReplaceAll(name, "_", "-")] = value
		}
	}
	settings.addFile(cmp.Or(settings["userconfig"], "~/.npmrc"))
	prefix := settings["prefix"]
	if node, err := exec.LookPath("node"); err == nil && prefix == "" {
		prefix = filepath.Dir(filepath.Dir(node))
	}
	if prefix != "" || settings["globalconfig"] != "" {
		settings.addFile(cmp.Or(settings["globalconfig"], filepath.Join(prefix, "etc", "npmrc")))
	}
	return settings
}

func expandHome(path string) string {
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path, "~/") {
		return filepath.Join(home, path[2:])
	}
	return path
}

// addFile adds the settings of an npmrc that are not yet made.
func (s npmSettings) addFile(path string) {
	text, _ := os.ReadFile(expandHome(path)) // most users have none
	found := npmSettings{}
	for line := range strings.Lines(strings.TrimPrefix(string(text), "\ufeff")) {
		line = strings.TrimSpace(line)
		if strings.HasPrefix(line, "[") {
			break // what follows belongs to a section
		}
		name, value, _ := strings.Cut(line, "=")
		name, value = iniValue(name), iniValue(value)
		if list, ok := strings.CutSuffix(name, "[]"); ok {
			found[list] += value + "\n"
		} else if name != "" {
			found[name] = value
		}
	}
	for name, value := range found {
		if _, ok := s[name]; !ok {
			s[name] = value
		}
	}
}

var (
	iniQuoted   = regexp.MustCompile(`^("(?:[^"\\]|\\.)*"|'[^']*')\s*(?:[;#].*)?$`)
	iniSpecial  = regexp.MustCompile(`\\[;#\\]|[;#].*`)
	iniVariable = regexp.MustCompile(`\$\{([^${}?]+)(\??)\}`)
)

// iniValue removes quotes or a comment, and fills in ${NAME}.
func iniValue(text string) string {
	text = strings.TrimSpace(text)
	if quoted := iniQuoted.FindStringSubmatch(text); quoted == nil {
		text = strings.TrimSpace(iniSpecial.ReplaceAllStringFunc(text, func(match string) string {
			if match[0] == '\\' {
				return match[1:]
			}
			return ""
		}))
	} else if json.Unmarshal([]byte(quoted[1]), &text) != nil {
		text = quoted[1][1 : len(quoted[1])-1]
	}
	return iniVariable.ReplaceAllStringFunc(text, func(match string) string {
		parts := iniVariable.FindStringSubmatch(match)
		if value, ok := os.LookupEnv(parts[1]); ok || parts[2] == "?" {
			return value
		}
		return match
	})
}

// get returns a setting, or "" if it is unset or turned off.
func (s npmSettings) get(name string) string {
	if value := s[name]; value != "null" && value != "false" {
		return value
	}
	return ""
}

// proxy returns the proxy for an address, or nil. As in npm, one proxy serves both schemes.
func (s npmSettings) proxy(address *url.URL) (*url.URL, error) {
	config := httpproxy.FromEnvironment()
	config.NoProxy = cmp.Or(strings.ReplaceAll(s.get("noproxy"), "\n", ","), config.NoProxy)
	chosen := cmp.Or(s.get("https-proxy"), s.get("proxy"))
	if chosen == "" {
		return config.ProxyFunc()(address)
	}
	for exempt := range strings.SplitSeq(config.NoProxy, ",") {
		exempt = strings.TrimLeft(strings.TrimSpace(exempt), ".")
		if exempt == "*" || exempt != "" && strings.HasSuffix("."+address.Hostname(), "."+exempt) {
			return nil, nil
		}
	}
	proxy, err := url.Parse(chosen)
	if err != nil || proxy.Host == "" {
		return nil, errors.New("npm's proxy setting must be an address that starts with http:// or https://")
	}
	return proxy, nil
}

// client returns an HTTP client with npm's proxy and certificates.
func (s npmSettings) client() (*http.Client, error) {
	// Turning the check off is the user's choice, and the archive is still held to its pinned checksum.
	security := &tls.Config{InsecureSkipVerify: s["strict-ssl"] == "false"}
	certificates, source := []byte(s.get("ca")), "ca"
	if path := s.get("cafile"); path != "" {
		var err error
		if certificates, err = os.ReadFile(expandHome(path)); err != nil {
			return nil, fmt.Errorf("npm's cafile setting: %w", err)
		}
		source = "cafile"
	}
	if len(certificates) > 0 || source == "cafile" {
		security.RootCAs = x509.NewCertPool()
		if !security.RootCAs.AppendCertsFromPEM(certificates) {
			return nil, fmt.Errorf("npm's %s setting gives no certificate in PEM form", source)
		}
	}
	return &http.Client{Transport: &http.Transport{
		Proxy:           func(r *http.Request) (*url.URL, error) { return s.proxy(r.URL) },
		TLSClientConfig: security,
	}}, nil
}
