// Package saved defines the format of saved runs and checkpoints, in types that
// the samplers do not work with, so that they can change freely.
//
// A file is the magic line, a little-endian header, and a gob of [File]. gob
// matches fields by name and ignores the names of types. A field may be added
// if its zero value is right for older files. Any other change needs a new
// [Version], and a migration in [Unmarshal] that turns the older types into these.
package saved

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"hash/crc32"
)

const magic = "modehop run\n"

// Version is the format that is written, and the latest that is read.
//
// Format 2 adds the mode search, parallel chains and the journal. It only adds
// fields, so these types read format 1 as it is.
const Version = 2

type header struct {
	Version  uint32
	Checksum uint32 // CRC-32 of the gob
	Length   uint64
}

// Marshal returns the content of a file.
func Marshal(f File) ([]byte, error) {
	body, err := Encode(f)
	if err != nil {
		return nil, err
	}
	head, err := binary.Append([]byte(magic), binary.LittleEndian, header{Version, crc32.ChecksumIEEE(body), uint64(len(body))})
	return append(head, body...), err
}

// Unmarshal reads the content of a file, of any version up to the present. Its
// errors complete a sentence that begins with the file's name.
func Unmarshal(data []byte) (f File, err error) {
	if len(data) == 0 || !bytes.HasPrefix([]byte(magic), data[:min(len(data), len(magic))]) {
		return f, errors.New("is not a modehop run: give a file written by Run.Save or Options.Checkpoint")
	}
	truncated := errors.New("is truncated: copy it again from where it was written")
	var h header
	size, err := binary.Decode(data[min(len(data), len(magic)):], binary.LittleEndian, &h)
	if err != nil {
		return f, truncated
	}
	body := data[len(magic)+size:]
	switch {
	case h.Version > Version:
		return f, fmt.Errorf("has format version %d, and this modehop reads up to %d: upgrade modehop", h.Version, Version)
	case uint64(len(body)) < h.Length:
		return f, truncated
	case uint64(len(body)) > h.Length || crc32.ChecksumIEEE(body) != h.Checksum || h.Version == 0:
		return f, errors.New("is damaged: copy it again from where it was written")
	}
	if err := Decode(body, &f); err != nil {
		return f, fmt.Errorf("is damaged: %w", err)
	}
	return f, nil
}

// Encode returns the gob of one of this package's types.
func Encode(v any) ([]byte, error) {
	var buffer bytes.Buffer
	err := gob.NewEncoder(&buffer).Encode(v)
	return buffer.Bytes(), err
}

// Decode reads what Encode wrote into *v, which must be zero.
func Decode(data []byte, v any) error {
	return gob.NewDecoder(bytes.NewReader(data)).Decode(v)
}
