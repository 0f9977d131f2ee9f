package mcmc

import (
	"errors"
	"fmt"
)

// Every rank of a cluster runs the whole scheme, and moves only its own
// replicas. Of the others it knows the energy, the counts and the report, which
// is all that a swap of levels needs. States travel only in share.

func (e *engine) owns(i int) bool { return e.group == nil || i%e.group.Size() == e.group.Rank() }

// distribute calls task for the first n replicas, each on the rank that owns it.
// task may change only that replica, and tells the scheme of anything beyond its
// energy and counts by setting its report.
func (e *engine) distribute(n int, task func(i int)) {
	if e.group == nil {
		e.parallel(n, task)
		return
	}
	rank, size := e.group.Rank(), e.group.Size()
	var out wire
	err := guard(func() { e.parallel((n-rank+size-1)/size, func(k int) { task(rank + k*size) }) })
	for i := rank; i < n; i += size {
		out.replica(e.replicas[i])
	}
	for from, data := range e.exchange(out.data, err) {
		in := wire{data: data, reading: true}
		for i := from; i < n && from != rank; i += size {
			in.replica(e.replicas[i])
		}
	}
}

// share brings every replica up to date on every rank.
func (e *engine) share() {
	if e.group == nil {
		return
	}
	var own []replica
	for i, w := range e.replicas {
		if e.owns(i) {
			own = append(own, w)
		}
	}
	for from, data := range e.exchange(e.encode(own)) {
		theirs, err := e.decode(data)
		check(err)
		for k, w := range theirs {
			if i := from + k*e.group.Size(); !e.owns(i) {
				w.base().report = e.replicas[i].base().report
				e.replicas[i] = w
			}
		}
	}
}

// exchange returns every rank's message. An error on any rank fails them all.
func (e *engine) exchange(message []byte, err error) [][]byte {
	const fine, aborted, failed = 0, 1, 2
	switch {
	case e.group == nil:
		check(err)
		return [][]byte{message}
	case err == nil:
		message = append(message, fine)
	case errors.Is(err, errAborted):
		message = []byte{aborted}
	default:
		message = append([]byte(err.Error()), failed)
	}
	messages := e.group.Exchange(message)
	var stop error
	for rank, m := range messages {
		messages[rank] = m[:len(m)-1]
		switch m[len(m)-1] {
		case failed:
			if rank != e.group.Rank() {
				err = errors.New(string(messages[rank]))
			}
			check(fmt.Errorf("rank %d: %w", rank, err))
		case aborted:
			stop = errAborted
		}
	}
	check(stop)
	return messages
}

// agree returns the flags that any rank raised.
func (e *engine) agree(raised flags) flags {
	if e.group != nil {
		for _, m := range e.exchange([]byte{byte(raised)}, nil) {
			raised |= flags(m[0])
		}
	}
	return raised
}

// onFirstRank runs f, which touches a file, once for the whole cluster.
func (e *engine) onFirstRank(f func() ([]byte, error)) []byte {
	if !e.owns(0) {
		return e.exchange(nil, nil)[0]
	}
	return e.exchange(f())[0]
}
