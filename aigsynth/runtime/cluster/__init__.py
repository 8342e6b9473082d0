"""Run jobs on the workers of a Dask cluster. Dask schedules the tasks, and runs a lost one again.

    connection   reaches the scheduler, compares versions, and submits tasks
    tasks        what a Dask worker runs: a whole job of a batch, or one lane of a single run
    lanes        the supervisor's handles on such lanes
    single       a single run: read here, search there, check here

Files are read on this machine and travel inside the job, so the workers need no file system in common.
"""
