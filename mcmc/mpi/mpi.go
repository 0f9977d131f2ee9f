//go:build mpi

package mpi

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"modehop/mcmc"
	"modehop/mcmc/internal/cluster"
)

// A Job is one rank's part in an MPI job.
type Job struct{ world world }

// Main starts MPI, calls program on this rank and ends MPI. Call it once, from main.
//
// If program returns an error, Main prints it and ends the whole job with a
// failure. An interrupt, or the SIGTERM that Slurm sends at the time limit,
// cancels ctx, so that a run writes its checkpoint. Main refuses to start if srun
// has launched several tasks that MPI does not connect.
func Main(program func(ctx context.Context, job *Job) error) {
	runtime.LockOSThread() // MPI is to be called from one thread
	w, err := join()
	if err == nil {
		if err = checkLauncher(w.size, os.Getenv); err != nil {
			leave()
		}
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err = program(ctx, &Job{w})
	stop()
	var everywhere sharedError
	switch {
	case err == nil:
		leave()
	case errors.As(err, &everywhere):
		// Wait for the first rank, which may still be writing the checkpoint.
		if w.rank == 0 {
			fmt.Fprintln(os.Stderr, err)
		}
		w.Exchange(nil)
		leave()
		os.Exit(1)
	default:
		fmt.Fprintf(os.Stderr, "rank %d: %v\n", w.rank, err)
		abort()
	}
}

// A sharedError is one that every rank has.
type sharedError struct{ error }

func (e sharedError) Unwrap() error { return e.error }

// Rank is this process's number, from 0. Let rank 0 print and save.
func (j *Job) Rank() int { return j.world.rank }

// Size is the number of ranks.
func (j *Job) Size() int { return j.world.size }

// Sample is [mcmc.Sample] on every rank together, for [mcmc.ParallelTempering].
// Every rank calls it with the same target and options, from the goroutine that
// Main runs, and gets the same run and the same error. Only rank 0 touches the
// checkpoint. Options.Workers counts one rank's goroutines, and defaults to 1.
func (j *Job) Sample(ctx context.Context, target mcmc.Target, options mcmc.Options) (*mcmc.Run, error) {
	if options.Workers == 0 {
		options.Workers = 1
	}
	run, err := mcmc.Sample(cluster.With(ctx, j.world), target, options)
	if err != nil && run != nil {
		err = sharedError{err}
	}
	return run, err
}
