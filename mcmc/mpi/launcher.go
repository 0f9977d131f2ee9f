package mpi

import (
	"fmt"
	"strconv"
)

// checkLauncher refuses a process that is one of several tasks of srun, yet alone
// in its MPI world. Each such task would do the whole run, and all would write
// the same checkpoint. SLURM_NTASKS is no sign of this: a batch script has it too.
func checkLauncher(size int, getenv func(string) string) error {
	tasks, _ := strconv.Atoi(getenv("SLURM_STEP_NUM_TASKS")) // 0 outside srun
	byMpirun := getenv("OMPI_COMM_WORLD_SIZE") != ""         // which may use srun to start its own daemons
	if size > 1 || tasks <= 1 || byMpirun {
		return nil
	}
	return fmt.Errorf("mpi: srun started %d tasks, but MPI sees each one alone, so they would repeat one run and overwrite "+
		"one checkpoint: start the program with srun --mpi=pmix, or with mpirun", tasks)
}
