//go:build !purego

package vector

import "golang.org/x/sys/cpu"

// Accelerated says whether the assembly is in use. Tests clear it to run the
// portable path; nothing else may change it.
var Accelerated = cpu.X86.HasAVX2 && cpu.X86.HasFMA
