//go:build unix

package setup

import (
	"os/exec"
	"syscall"
)

// shield keeps the terminal's signals from cmd, by giving it a process group of its own.
func shield(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }
