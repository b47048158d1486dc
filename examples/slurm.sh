#!/bin/bash
#SBATCH --array=1-100 --cpus-per-task=4
# Estimates the recordings that files.txt lists: sbatch slurm.sh
# Each task takes every hundredth file. Its result appears only when it is whole, so submitting the script again does
# just what is missing.
part=results/$SLURM_ARRAY_TASK_ID.jsonl
[[ -e $part ]] && exit
mkdir -p results
split --number="r/$SLURM_ARRAY_TASK_ID/100" files.txt |
  rt60 estimate --jobs "$SLURM_CPUS_PER_TASK" --format json --files-from - > "$part.tmp"
# Status 1 may only mean that a file was unreadable, so count the lines.
[[ $(wc -l < "$part.tmp") == $(split --number="r/$SLURM_ARRAY_TASK_ID/100" files.txt | wc -l) ]] && mv "$part.tmp" "$part"
