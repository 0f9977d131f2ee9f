package mcmc

import (
	"crypto/sha256"
	"fmt"
	"os"

	"modehop/internal/atomicfile"
	"modehop/internal/inputs"
	"modehop/mcmc/internal/saved"
)

// Save writes the run to one file, which [Load] reads in this and every later
// version of modehop. The file is replaced whole or not at all.
func (r *Run) Save(path string) error {
	data, err := r.MarshalBinary()
	if err == nil {
		err = atomicfile.WriteBytes(path, data)
	}
	if err != nil {
		return fmt.Errorf("mcmc: saving the run: %w", err)
	}
	return nil
}

// Load reads a saved run or a checkpoint.
func Load(path string) (*Run, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("mcmc: loading a run: %w", err)
	}
	inputs.Record(path, fmt.Sprintf("%x", sha256.Sum256(data)))
	run := new(Run)
	if err := run.unmarshal(data); err != nil {
		return nil, fmt.Errorf("mcmc: %s %w", path, err)
	}
	return run, nil
}

// MarshalBinary returns the content of the file that [Run.Save] writes.
func (r *Run) MarshalBinary() ([]byte, error) {
	return saved.Marshal(saveRun(r))
}

// UnmarshalBinary reads what [Run.MarshalBinary] wrote.
func (r *Run) UnmarshalBinary(data []byte) error {
	if err := r.unmarshal(data); err != nil {
		return fmt.Errorf("mcmc: the data %w", err)
	}
	return nil
}

// unmarshal's errors complete a sentence that begins with the file's name.
func (r *Run) unmarshal(data []byte) error {
	file, err := saved.Unmarshal(data)
	if err == nil {
		*r = loadRun(file)
	}
	return err
}

// convert applies f to each element. The other file_*.go use it to translate
// between the working types and those of package saved.
func convert[A, B any](list []A, f func(A) B) []B {
	if list == nil {
		return nil
	}
	converted := make([]B, len(list))
	for i, v := range list {
		converted[i] = f(v)
	}
	return converted
}

// A counter is any of the types that count proposals and acceptances.
type counter interface {
	~struct{ Proposed, Accepted int64 }
}

func convertRates[B, A counter](list []A) []B { return convert(list, func(r A) B { return B(r) }) }

// decodeAs reads a gob that is known to hold a T.
func decodeAs[T any](data []byte) (v T) {
	check(saved.Decode(data, &v))
	return v
}
