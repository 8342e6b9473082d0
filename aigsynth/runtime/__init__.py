"""Run the pipeline in child processes, so that limits hold even inside a solver call.

    supervisor ── keeper ── worker ── ABC        one keeper and one worker for each of `--jobs`

The supervisor is the caller's own process. It holds the best proved circuit and watches the clock.
A keeper forks a new worker for each job and cleans up after it. It may stay for the next job.
"""
