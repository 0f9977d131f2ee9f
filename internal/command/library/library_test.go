package library

import (
	"os"
	"path/filepath"
	"sync"
	"testing"
	"testing/fstest"
)

func TestCarriedSourceStandsInForAChangedCheckout(t *testing.T) {
	defer func() { Carried = nil }()
	home := t.TempDir()
	goMod, err := os.ReadFile("../../../go.mod")
	if err != nil {
		t.Fatal(err)
	}
	Carried = fstest.MapFS{"go.mod": {Data: goMod}, "notebooks/since-deleted.ipynb": {}}
	if lib, err := Find(home); err != nil || !lib.Checkout {
		t.Fatalf("with the same code: %+v, %v", lib, err)
	}

	Carried = fstest.MapFS{"go.mod": {Data: []byte("older")}, "notebooks/a.ipynb": {}}
	check := func() Library {
		lib, err := Find(home)
		got, _ := os.ReadFile(filepath.Join(lib.Dir, "go.mod"))
		if err != nil || lib.Checkout || string(got) != "older" || len(lib.Notebooks()) != 1 {
			t.Errorf("got %+v, %v, with go.mod %q", lib, err, got)
		}
		return lib
	}
	var rivals sync.WaitGroup
	for range 4 {
		rivals.Go(func() { check() })
	}
	rivals.Wait()
	if err := os.WriteFile(filepath.Join(check().Dir, "go.mod"), []byte("damaged"), 0o666); err != nil {
		t.Fatal(err)
	}
	check()
}
