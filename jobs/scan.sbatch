#!/usr/bin/env bash
# A scan on 4 ranks of 4 threads. It is requeued at the time limit, and then resumes.
# From the folder that holds jobs/ and configs/:
#   sbatch --account=ACCOUNT --partition=PARTITION jobs/scan.sbatch [CONFIG [OUT.h5 [--vary KEY=LIST]...]]
# Options given to sbatch, such as --ntasks=64 or --time=8:00:00, override those below.
# With --array, %a in any argument stands for the index, and each element gets an archive of its own.

#SBATCH --job-name=rapidiff-scan
#SBATCH --ntasks=4
#SBATCH --cpus-per-task=4
#SBATCH --mem-per-cpu=500M
#SBATCH --time=1:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# Load the modules or the conda environment that rapidiff was built with here, unless you do so before you submit.

set -euo pipefail
source jobs/resumable.sh
run_job scan configs/scan-M.yaml "$@"
