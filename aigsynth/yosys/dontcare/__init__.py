"""The mode `-dc`: shrink existing logic, with 'x values and assumes as don't-cares."""
