// Package modehop holds no API. It builds the library's source and the
// course into the modehop command, which then works without a checkout.
//
// To sample a distribution, start with [modehop/mcmc].
package modehop

import (
	"embed"

	"modehop/internal/command/library"
)

// A folder can be embedded only from above it, so this file is at the root. A
// user's own files in notebooks stay out: some names cannot be embedded at all.
//
//go:embed go.mod go.sum datasets internal mcmc nb plotting
//go:embed notebooks/[0-9][0-9]-*.ipynb notebooks/data docs/glossary.md
var source embed.FS

func init() { library.Carried = source }
