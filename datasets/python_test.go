package datasets_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"modehop/datasets"
	"modehop/internal/harness/stattest"
)

func TestFilesThatAstropyAndPandasWrite(t *testing.T) {
	folder := t.TempDir()
	write := exec.CommandContext(t.Context(), stattest.PythonWithArviZ(t), "testdata/write_tables.py", folder, fmt.Sprint(stattest.Seed()))
	if output, err := write.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	var files []struct {
		File, Sheet string
		Columns     map[string][]*float64 // nil is a missing value
		Units       map[string]string
	}
	listing, err := os.ReadFile(filepath.Join(folder, "expected.json"))
	if err == nil {
		err = json.Unmarshal(listing, &files)
	}
	if err != nil || len(files) == 0 {
		t.Fatalf("%d files: %v", len(files), err)
	}
	same := func(got float64, want *float64) bool {
		return want == nil && math.IsNaN(got) || want != nil && got == *want
	}
	for _, f := range files {
		table, err := datasets.Load(filepath.Join(folder, f.File), options{Sheet: f.Sheet, Missing: datasets.KeepMissing})
		if err != nil {
			t.Error(err)
			continue
		}
		for name, want := range f.Columns {
			if got, err := table.Column(name); err != nil || !slices.EqualFunc(got, want, same) {
				t.Errorf("%s, %s: got %v, %v\n%v", f.File, name, got, err, table)
			}
			// astropy writes km/s as "km / s", or as "km s-1" in FITS.
			if unit := strings.NewReplacer(" / ", "/", " s-1", "/s", ".s-1", "/s").Replace(table.Unit(name)); unit != f.Units[name] {
				t.Errorf("%s, %s: the unit is %q, want %q", f.File, name, unit, f.Units[name])
			}
		}
	}

	for file, want := range map[string]string{
		"speed.npy": "NumPy array", "speed.npz": "NumPy archive", "speed.h5": "HDF5", "table.vot": "VOTable", "speed.csv.bz2": "bzip2",
	} {
		if _, err := datasets.Load(filepath.Join(folder, file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v", file, err)
		}
	}
	several, err := datasets.Load(filepath.Join(folder, "several.fits"))
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{"ragged": "varying length", "complex": "complex numbers", "band": "band[1] to band[3]", "wave": `"SPECTRUM"`} {
		if got, err := several.Column(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}
