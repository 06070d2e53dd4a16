#!/bin/sh
exec ./harness task "$SLURM_ARRAY_TASK_ID"
