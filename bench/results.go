package main

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"

	"modehop/internal/atomicfile"
)

// A trial is one run, compared with the truth.
type trial struct {
	seed                    uint64
	seconds, compileSeconds float64
	evaluations             int64
	squaredError            float64 // of the draws: see truth
	modesLost               int
	logZError, logZStdErr   float64 // the actual error and the stated one; NaN if the sampler gives none
	warned                  bool
}

const (
	trialHeader = "seed,cpu_seconds,compile_seconds,evaluations,squared_error,modes_lost,log_z_error,log_z_std_err,warned"
	trialFormat = "%d,%.4g,%.3g,%d,%.4g,%d,%.4g,%.4g,%t\n"
)

func newTrial(p problem, seed uint64, a answer) trial {
	t := trial{
		seed: seed, seconds: a.Seconds, compileSeconds: a.CompileSeconds, evaluations: a.Evaluations,
		logZError: math.NaN(), logZStdErr: math.NaN(), warned: a.Warned,
	}
	t.squaredError, t.modesLost = p.truth.compare(a)
	if a.LogZ != nil {
		t.logZError = *a.LogZ - p.logZ
	}
	if a.LogZStdErr != nil {
		t.logZStdErr = math.Hypot(*a.LogZStdErr, p.logZError)
	}
	return t
}

// A store is a folder with a CSV file of trials for each problem and sampler.
type store string

func (s store) path(problem, sampler string) string {
	return filepath.Join(string(s), problem, sampler+".csv")
}

func (s store) save(problem, sampler string, trials []trial) error {
	text := bytes.NewBufferString(trialHeader + "\n")
	for _, t := range trials {
		fmt.Fprintf(text, trialFormat, t.seed, t.seconds, t.compileSeconds, t.evaluations,
			t.squaredError, t.modesLost, t.logZError, t.logZStdErr, t.warned)
	}
	path := s.path(problem, sampler)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, text.Bytes())
}

// load returns no trials for a pairing that was never run.
func (s store) load(problem, sampler string) ([]trial, error) {
	path := s.path(problem, sampler)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(rows) == 0 || strings.Join(rows[0], ",") != trialHeader {
		return nil, fmt.Errorf("%s: the first line should be %s", path, trialHeader)
	}
	trials := make([]trial, len(rows)-1)
	for i, row := range rows[1:] {
		t := &trials[i]
		if _, err := fmt.Sscan(strings.Join(row, " "), &t.seed, &t.seconds, &t.compileSeconds, &t.evaluations,
			&t.squaredError, &t.modesLost, &t.logZError, &t.logZStdErr, &t.warned); err != nil {
			return nil, fmt.Errorf("%s, line %d: %w", path, i+2, err)
		}
	}
	return trials, nil
}
