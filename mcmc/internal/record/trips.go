package record

// A Heading is the last end of the ladder that a replica touched.
type Heading int8

const (
	neitherEnd Heading = iota
	fromHot
	fromCold // and from the hot end before that
)

// Trips counts round trips: from the hottest level to the coldest, and back.
type Trips struct {
	Headings   []Heading // by replica
	RoundTrips int
	// Descended counts the visits to the coldest level by a replica that had
	// been at the hottest since the count began.
	Descended int
}

// NewTrips returns the count for so many replicas.
func NewTrips(replicas int) Trips { return Trips{Headings: make([]Heading, replicas)} }

// AtColdest notes a replica's visit to the coldest level.
func (t *Trips) AtColdest(replica int) {
	if t.Headings[replica] != neitherEnd {
		t.Headings[replica] = fromCold
		t.Descended++
	}
}

// AtHottest notes a replica's visit to the hottest level.
func (t *Trips) AtHottest(replica int) {
	if t.Headings[replica] == fromCold {
		t.RoundTrips++
	}
	t.Headings[replica] = fromHot
}

// Visit notes the level of a chain that is the only replica.
func (t *Trips) Visit(level, hottest int) {
	switch level {
	case hottest:
		t.AtHottest(0)
	case 0:
		t.AtColdest(0)
	}
}
