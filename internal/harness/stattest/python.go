package stattest

import (
	"os"
	"testing"
)

// PythonWithArviZ returns the interpreter that make test set up, or skips the test.
func PythonWithArviZ(t *testing.T) string {
	t.Helper()
	python := os.Getenv("MODEHOP_TEST_PYTHON")
	if python == "" {
		const why = "MODEHOP_TEST_PYTHON does not name a Python with mcmc/diag/testdata/requirements.txt installed; `make test` sets it"
		if os.Getenv("CI") != "" {
			t.Fatal(why)
		}
		t.Skip(why)
	}
	return python
}
