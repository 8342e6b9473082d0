"""Run a callable in child processes, so that limits on time and memory hold even inside a solver call.

    supervisor ── keeper ── worker ── ABC        one keeper and one worker for each of `--jobs`

The supervisor is the caller's own process. It holds the best result so far and watches the clock.
A keeper forks a new worker for each task and cleans up after it. It may stay for the next task.
Nothing here knows what the callable computes.
"""
