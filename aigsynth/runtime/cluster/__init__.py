"""Run tasks on the workers of a Dask cluster. Dask schedules the tasks, and runs a lost one again.

    connection   reaches the scheduler, compares versions, and submits tasks
    tasks        what a Dask worker runs: a whole task, or one lane of a single run
    lanes        the supervisor's handles on such lanes

A task must bring all its data with it, since the workers need have no file system in common.
"""
