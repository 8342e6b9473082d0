"""The data-driven engine of Golia, Slivovsky, Roy and Meel.

Their paper is "Engineering an Efficient Boolean Functional Synthesis Engine" (2021).
"""
