package mpi

import "testing"

func TestOnlyLoneTasksOfSrunAreRefused(t *testing.T) {
	for name, c := range map[string]struct {
		size    int
		env     map[string]string
		refused bool
	}{
		"no Slurm":            {1, nil, false},
		"srun without PMIx":   {1, map[string]string{"SLURM_STEP_NUM_TASKS": "12"}, true},
		"srun with PMIx":      {12, map[string]string{"SLURM_STEP_NUM_TASKS": "12"}, false},
		"srun of one task":    {1, map[string]string{"SLURM_STEP_NUM_TASKS": "1", "SLURM_NTASKS": "12"}, false},
		"a batch script":      {1, map[string]string{"SLURM_NTASKS": "12"}, false},
		"mpirun inside a job": {1, map[string]string{"SLURM_STEP_NUM_TASKS": "2", "OMPI_COMM_WORLD_SIZE": "1"}, false},
	} {
		if err := checkLauncher(c.size, func(name string) string { return c.env[name] }); (err != nil) != c.refused {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
