//go:build mpi

// Fit samples two modes under MPI, and can be made to fail or to be slow.
package main

import (
	"context"
	"flag"
	"fmt"
	"math"
	"os"
	"sync/atomic"
	"syscall"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
	"modehop/mcmc/mpi"
)

var (
	out        = flag.String("out", "", "save the run here")
	checkpoint = flag.String("checkpoint", "", "keep a checkpoint here")
	every      = flag.Duration("every", 5*time.Millisecond, "the time between checkpoints")
	alone      = flag.Bool("alone", false, "use mcmc.Sample, without MPI")
	fault      = flag.String("fault", "", "nan, panic, kill, term or stall, on the last rank")
	after      = flag.Int64("after", 0, "that rank's evaluations before the fault")
	iterations = flag.Int("iterations", 3000, "")
	levels     = flag.Int("levels", 0, "use a fixed ladder and kernel")
	cost       = flag.Duration("cost", 0, "the time that an evaluation takes")
)

func problem(faulty bool) mcmc.Problem {
	var calls atomic.Int64
	prior := distuv.Uniform{Min: -10, Max: 10}
	return mcmc.Problem{
		Params: []mcmc.Param{{Name: "x", Prior: prior}, {Name: "y", Prior: prior}},
		LogLikelihood: func(p []float64) float64 {
			for begin := time.Now(); *cost > 0 && time.Since(begin) < *cost; {
				continue
			}
			if faulty && calls.Add(1) == *after {
				switch *fault {
				case "nan":
					return math.NaN()
				case "panic":
					panic("the solver diverged")
				case "stall":
					fmt.Println("stalled")
					time.Sleep(time.Minute)
				case "kill":
					_ = syscall.Kill(os.Getpid(), syscall.SIGKILL)
				case "term":
					_ = syscall.Kill(os.Getpid(), syscall.SIGTERM)
					time.Sleep(50 * time.Millisecond)
				}
			}
			x, y := math.Abs(p[0])-4, p[1]-p[0]
			return -20*x*x - 5*y*y
		},
	}
}

func fit(ctx context.Context, sample func(context.Context, mcmc.Target, mcmc.Options) (*mcmc.Run, error), first, last bool) error {
	options := mcmc.Options{Seed: 7, Iterations: *iterations, Checkpoint: *checkpoint, CheckpointEvery: *every}
	p := problem(last)
	if *levels > 0 {
		ladder := make([]float64, *levels)
		for i := range ladder {
			ladder[i] = math.Pow(0.7, float64(i))
		}
		options.Scheme, p.Kernel = mcmc.ParallelTempering{Ladder: ladder}, mcmc.RandomWalk{Size: 0.1, Widen: true}
	}
	begin := time.Now()
	run, err := sample(ctx, p, options)
	if err != nil || !first {
		return err
	}
	fmt.Println(time.Since(begin).Seconds())
	return run.Save(*out)
}

func main() {
	if flag.Parse(); *alone {
		if err := fit(context.Background(), mcmc.Sample, true, true); err != nil {
			panic(err)
		}
		return
	}
	mpi.Main(func(ctx context.Context, job *mpi.Job) error {
		return fit(ctx, job.Sample, job.Rank() == 0, job.Rank() == job.Size()-1)
	})
}
