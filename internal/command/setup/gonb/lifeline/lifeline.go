//go:build unix

// Package lifeline ends the kernel when Jupyter is gone, and all that the kernel
// started when the kernel is. It is compiled into GoNB.
package lifeline

import (
	"os"
	"os/exec"
	"syscall"
	"time"
)

// guard waits until its standard input closes, which the death of the kernel
// brings about however it dies. It then ends its own process group.
const guard = `trap '' INT TERM HUP; read -r _; rm -rf -- "$1"; kill -s KILL 0`

// Hold starts the guard, which will also remove the kernel's folder.
func Hold(dir string) {
	// Jupyter gives each kernel a process group. Any other is not ours to end.
	if syscall.Getpgrp() != os.Getpid() {
		return
	}
	cmd := exec.Command("/bin/sh", "-c", guard, "modehop-guard", dir)
	line, err := cmd.StdinPipe()
	if err != nil || cmd.Start() != nil {
		return
	}
	parent := os.Getppid()
	go func() {
		for os.Getppid() == parent {
			time.Sleep(200 * time.Millisecond)
		}
		_ = line.Close()
	}()
}
