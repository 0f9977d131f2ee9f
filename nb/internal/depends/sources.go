package depends

import (
	"bytes"
	"fmt"
	"go/scanner"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// sources reads the files that the running program was compiled from.
type sources struct {
	compiled time.Time
}

// read refuses a file that was saved after the program was compiled: the old
// code's result would be kept under the new code's key.
func (s *sources) read(path string) ([]byte, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	// A time in the future is a wrong clock, not an edit.
	if saved := info.ModTime(); saved.After(s.compiled) && !saved.After(time.Now()) {
		return nil, fmt.Errorf("%s changed after this program was compiled: run it again", filepath.Base(path))
	}
	return text, nil
}

// tokenDigest digests Go source without its layout and ordinary comments.
func tokenDigest(text []byte) string {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(text)), text, nil, scanner.ScanComments)
	out := make([]byte, 0, 2*len(text))
	separator := token.ILLEGAL // held back, since one before a closing bracket is optional
	for {
		_, kind, literal := s.Scan()
		switch {
		case kind == token.EOF:
			return digest(out)
		case kind == token.COMMENT && !strings.HasPrefix(literal, "//go:"):
			continue
		case kind == token.SEMICOLON || kind == token.COMMA:
			if separator != token.ILLEGAL {
				out = append(out, byte(separator), 0)
			}
			separator = kind
			continue
		case separator != token.ILLEGAL && kind != token.RPAREN && kind != token.RBRACE:
			out = append(out, byte(separator), 0)
		}
		separator = token.ILLEGAL
		out = append(append(append(out, byte(kind)), literal...), 0)
	}
}

// hidden digests what a Go file compiles in through its comments: embedded
// files and cgo's preamble.
func (s *sources) hidden(dir string, text []byte) ([]string, error) {
	var parts []string
	if bytes.Contains(text, []byte("\nimport \"C\"")) || bytes.Contains(text, []byte("\t\"C\"\n")) {
		parts = append(parts, "cgo "+digest(text))
	}
	add := func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := s.read(path)
		parts = append(parts, "embed "+filepath.ToSlash(strings.TrimPrefix(path, dir))+" "+digest(data))
		return err
	}
	for _, pattern := range embedPatterns(text) {
		matches, _ := fs.Glob(os.DirFS(dir), strings.TrimPrefix(pattern, "all:")) // it compiled, so it is valid
		for _, match := range matches {
			if err := filepath.WalkDir(filepath.Join(dir, match), add); err != nil {
				return nil, err
			}
		}
	}
	return parts, nil
}

func embedPatterns(text []byte) []string {
	var patterns []string
	for line := range bytes.Lines(text) {
		directive, ok := bytes.CutPrefix(bytes.TrimSpace(line), []byte("//go:embed"))
		if !ok {
			continue
		}
		for rest := strings.TrimSpace(string(directive)); rest != ""; {
			word, err := strconv.QuotedPrefix(rest)
			pattern, _ := strconv.Unquote(word)
			if err != nil {
				word = strings.Fields(rest)[0]
				pattern = word
			}
			patterns = append(patterns, pattern)
			rest = strings.TrimSpace(rest[len(word):])
		}
	}
	return patterns
}
