package mcmc

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"os"

	"modehop/internal/atomicfile"
	"modehop/internal/inputs"
)

// A saved run is the magic line, a little-endian header, and a gob of savedRun.
// gob matches fields by name: add fields freely, but never rename one or change
// its meaning without a new version and a migration.
const (
	magic         = "modehop run\n"
	formatVersion = 1
)

type fileHeader struct {
	Version  uint32
	Checksum uint32 // CRC-32 of the gob
	Length   uint64
}

// runFields is Run without its methods, which gob would call.
type runFields Run

type savedRun struct {
	Run    runFields
	Detail detail
}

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
	body, err := encodeGob(savedRun{runFields(*r), r.detail})
	if err != nil {
		return nil, err
	}
	head, err := binary.Append([]byte(magic), binary.LittleEndian, fileHeader{formatVersion, crc32.ChecksumIEEE(body), uint64(len(body))})
	return append(head, body...), err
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
	if len(data) == 0 || !bytes.HasPrefix([]byte(magic), data[:min(len(data), len(magic))]) {
		return errors.New("is not a modehop run: give a file written by Run.Save or Options.Checkpoint")
	}
	truncated := errors.New("is truncated: copy it again from where it was written")
	var header fileHeader
	size, err := binary.Decode(data[min(len(data), len(magic)):], binary.LittleEndian, &header)
	if err != nil {
		return truncated
	}
	body := data[len(magic)+size:]
	switch {
	case header.Version > formatVersion:
		return fmt.Errorf("has format version %d, and this modehop reads up to %d: upgrade modehop", header.Version, formatVersion)
	case uint64(len(body)) < header.Length:
		return truncated
	case uint64(len(body)) > header.Length || crc32.ChecksumIEEE(body) != header.Checksum || header.Version == 0:
		return errors.New("is damaged: copy it again from where it was written")
	}
	var saved savedRun
	if err := decodeGob(body, &saved); err != nil {
		return fmt.Errorf("is damaged: %w", err)
	}
	*r = Run(saved.Run)
	r.detail = saved.Detail
	return nil
}
