//go:build mpi

package mpi

// The Go bindings that exist lack MPI_Allgatherv or bring a GUI toolkit with
// them, and the sampler needs only these calls.

/*
#cgo pkg-config: ompi-c
#include <mpi.h>

static int join(int *rank, int *size) {
	int provided;
	if (MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS) return 0;
	MPI_Comm_rank(MPI_COMM_WORLD, rank);
	MPI_Comm_size(MPI_COMM_WORLD, size);
	return 1;
}

static void gatherLengths(int own, int *all) {
	MPI_Allgather(&own, 1, MPI_INT, all, 1, MPI_INT, MPI_COMM_WORLD);
}

static void gather(void *own, int length, void *all, int *lengths, int *offsets) {
	MPI_Allgatherv(own, length, MPI_BYTE, all, lengths, offsets, MPI_BYTE, MPI_COMM_WORLD);
}

static void abortJob(void) { MPI_Abort(MPI_COMM_WORLD, 1); }
*/
import "C"

import (
	"errors"
	"math"
	"unsafe"
)

// world is every rank of the job. MPI's own error handler ends the job if a call fails.
type world struct{ rank, size int }

func join() (world, error) {
	var rank, size C.int
	if C.join(&rank, &size) == 0 {
		return world{}, errors.New("mpi: MPI did not start: run the program with mpirun or srun")
	}
	return world{int(rank), int(size)}, nil
}

func leave() { C.MPI_Finalize() }
func abort() { C.abortJob() }

func (w world) Rank() int { return w.rank }
func (w world) Size() int { return w.size }

func (w world) Exchange(message []byte) [][]byte {
	lengths, offsets := make([]C.int, w.size), make([]C.int, w.size)
	C.gatherLengths(C.int(min(len(message), math.MaxInt32)), &lengths[0])
	total := 0
	for rank, length := range lengths {
		offsets[rank], total = C.int(total), total+int(length)
	}
	if total >= math.MaxInt32 {
		panic(errors.New("mpi: the states or the checkpoint exceed 2 GB, the most that MPI sends at once: raise Options.Thin, or shrink the state"))
	}
	all := make([]byte, total+1)
	C.gather(unsafe.Pointer(unsafe.SliceData(message)), C.int(len(message)), unsafe.Pointer(&all[0]), &lengths[0], &offsets[0])
	messages := make([][]byte, w.size)
	for rank := range messages {
		end := offsets[rank] + lengths[rank]
		messages[rank] = all[offsets[rank]:end:end]
	}
	return messages
}
