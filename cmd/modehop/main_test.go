package main

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestFlagsMayFollowNames(t *testing.T) {
	flags := flag.NewFlagSet("", flag.ContinueOnError)
	seed, save := flags.Int("seed", 0, ""), flags.Bool("save", false, "")
	names, err := parse(flags, strings.Fields("a --seed 3 b --save c -- -d --seed"), 9)
	if err != nil || *seed != 3 || !*save || !slices.Equal(names, []string{"a", "b", "c", "-d", "--seed"}) {
		t.Error(names, *seed, *save, err)
	}
}

func TestMistakesAreExplainedBeforeAnySetUp(t *testing.T) {
	t.Setenv("PATH", "") // set-up would fail for want of Go
	for line, want := range map[string]string{
		"":                       "modehop lab [FOLDER]",
		"repot":                  `unknown command "repot"`,
		"report --seed -1":       "-seed",
		"report absent.ipynb":    "absent.ipynb",
		"report main.go":         "not a Jupyter notebook",
		"report .":               "is a folder",
		"report --save --no-run": "cannot go with",
		"lab a b":                `unexpected argument "b"`,
		"lab --ip everywhere":    "--ip must be",
		"lab --port 70000":       "--port must be",
	} {
		var log strings.Builder
		err := run(t.Context(), strings.Fields(line), &log)
		if said := fmt.Sprint(&log, err); err == nil || !strings.Contains(said, want) {
			t.Errorf("modehop %s: %s", line, said)
		}
	}
}
