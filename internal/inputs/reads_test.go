package inputs

import "testing"

func TestRepeatedReadCountsAsNewAndTakesNoRoom(t *testing.T) {
	var moment int
	for range 3 {
		moment = Now()
		Record("./repeated.csv", "1")
	}
	before, since := Split(moment)
	if len(since) != 1 || since[0].Path != "repeated.csv" {
		t.Errorf("since the moment: %v", since)
	}
	for _, read := range before {
		if read.Path == "repeated.csv" {
			t.Errorf("it is also listed before the moment")
		}
	}
}
