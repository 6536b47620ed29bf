"""What a run leaves behind.

events.py     the record, `History`: every letter and every other event. Start here
replay.py     reads it back: the state after a round; status.py says how a pair stands
counts.py     adds it up to the counts; backlog.py counts what was held up in each round
log.py        `MessageLog`: its letters, for users to filter and save
result.py     `Result`: the pairs, with the counts and the log
outline.py    what a compiled run with options keeps in place of a log
migration.py  loads what earlier releases pickled
"""
