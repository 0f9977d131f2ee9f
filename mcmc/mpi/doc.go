// Package mpi shares one run of parallel tempering among the ranks of an MPI job.
//
// It is built only with the tag mpi, and needs cgo and Open MPI:
//
//	go build -tags mpi -o fit . && mpirun -n 8 ./fit
//
// Every rank runs the same sampler as [modehop/mcmc.Sample] and moves its own
// replicas. A swap exchanges levels, so the ranks trade energies and not states.
// The draws are exactly those of a single process.
package mpi
