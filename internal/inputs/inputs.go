// Package inputs lets the notebook cache learn what a computation took from
// outside its own code: files, environment variables and package variables.
// The packages that read them need not know about the cache.
package inputs

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"reflect"
	"strings"
	"sync"
	"syscall"
	"time"
)

// An Input is a kind, a space and a name. Paths are as the program gave them,
// so a relative one follows the working folder.
type Input string

// The kinds of Input.
const (
	content     = "content "
	attributes  = "attributes "
	environment = "environment "
	folder      = Input("folder ")
)

// File is the content of a file, or the names in a folder.
func File(path string) Input { return Input(content + path) }

// Variable is an environment variable.
func Variable(name string) Input { return Input(environment + name) }

// String names the input for a user.
func (in Input) String() string {
	switch kind, name := in.split(); kind {
	case environment:
		return "$" + name
	case string(folder):
		return "the working folder"
	default:
		return name
	}
}

func (in Input) split() (kind, name string) {
	i := strings.IndexByte(string(in), ' ') + 1
	return string(in[:i]), string(in[i:])
}

// States of a path that are not digests.
const (
	absent  = "absent"
	special = "neither file nor folder"
)

// State returns a text that changes when the input does.
func (in Input) State() string {
	switch kind, name := in.split(); kind {
	case content:
		return contentOf(name)
	case attributes:
		return attributesOf(name)
	case environment:
		if value, ok := syscall.Getenv(name); ok {
			return fmt.Sprintf("%x", sha256.Sum256([]byte(value))) // it may be a secret
		}
		return absent
	default:
		dir, _ := os.Getwd() // a folder that is gone has no name
		return dir
	}
}

// A Set holds the states that inputs had.
type Set map[Input]string

// Changed returns the inputs that are now in another state.
func (s Set) Changed() (changed []Input) {
	for in, state := range s {
		if in.State() != state {
			changed = append(changed, in)
		}
	}
	return changed
}

func attributesOf(path string) string {
	target, _ := os.Readlink(path) // most paths are not links
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return absent + target
	case info.IsDir():
		return "a folder " + target
	}
	return fmt.Sprint(info.Mode(), info.Size(), info.ModTime().UnixNano(), target)
}

// settled is how old a file must be before its date shows that it is unchanged.
// Some file systems count time in steps of two seconds.
const settled = 2 * time.Second

// digests spares this process from reading a file at every call of a kept result.
var digests sync.Map // fileDigest, by path

type fileDigest struct {
	info   os.FileInfo
	digest string
}

func contentOf(path string) string {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return absent
	case path == os.DevNull:
		return path
	case !info.Mode().IsRegular() && !info.IsDir():
		return special // opening a named pipe would block, and reading it would use it up
	}
	cached, _ := digests.Load(path)
	if old, ok := cached.(fileDigest); ok && reflect.DeepEqual(old.info.Sys(), info.Sys()) { // all that the system knows of it
		return old.digest
	}
	old := time.Since(info.ModTime()) > settled
	digest, err := read(path, info.IsDir())
	if err != nil {
		return "unreadable"
	}
	if old {
		digests.Store(path, fileDigest{info, digest})
	}
	return digest
}

func read(path string, isFolder bool) (string, error) {
	hash := sha256.New()
	if isFolder {
		entries, err := os.ReadDir(path)
		for _, entry := range entries {
			fmt.Fprintf(hash, "%q %v\n", entry.Name(), entry.Type())
		}
		return fmt.Sprintf("a folder %x", hash.Sum(nil)), err
	}
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	_, err = io.Copy(hash, f)
	return hex.EncodeToString(hash.Sum(nil)), err
}
