"""Make logic for the choices of a `Problem`, and check a circuit against one, over any number of cycles.

synthesis     the steps, in order;  logic  their result
formulation   the checks of one cycle as a relation;  quantify  takes out what logic cannot read
induction     shows that states with no allowed output never occur
covers        keeps covers reachable
ports         the rules as seen from the ports: as a relation, or as a monitor for `verify`

The solver is not imported here, but given as an argument.
"""
