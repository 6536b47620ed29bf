"""Stability: blocking pairs, the normal form, the set of stable matchings, and the core.

blocking          `blocking_pairs` and `is_stable`. Start here
blocking_counts   counts those pairs, at the end of a run or round by round
normal_form       deletes unattractive alternatives
stable_set        `StableMatchings`, which rests on the next two
rotations         finds the steps from one stable matching to another
closed_sets       lists and counts the sets of steps that can be taken together
text              the normal form and the stable set, in words
core              `core`: the best pairs of a market with wages, and their range of wages
objections        who would walk away from some pairs and wages
"""
