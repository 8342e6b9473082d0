"""The steps of `pipeline.py`. They run in a worker, and join the runtime to the layers below.

job          what the API asks for, and the facts that come back
loading      reads the problem;  pairing  reads it together with a circuit to verify
solving      finds a first circuit;  optimizing  shrinks it;  verifying  judges another tool's
results      checks each circuit, writes it and hands it over;  choosing  maps it and ranks it

Each imports its heavy code late, since a run needs only some of it and start-up is most of a small run.
"""
