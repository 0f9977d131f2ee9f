//go:build !unix

package setup

import "os/exec"

func shield(*exec.Cmd) {}
