"""The model. The paper's algorithm repeats three steps, and this is where they are:

1. Each single man proposes to the best woman who has    Man.propose, Strategy.choose
   not rejected him.
2. Each woman who was asked holds her best proposer,     Woman.respond, Policy.hold
   and rejects the others. Under ADA she rejects all     ADA.preempt, Woman.cutoff
   men below him, whether or not they have asked.
3. Any man who is not held is single again.              Man.hear_rejection, Man.can_propose

In the paper, everybody has one place and lists everybody opposite. Its "single" man is a "free" man
here: one with a place to fill. A rejection is "direct" if he has asked, and otherwise
"pre-emptive", "in advance" or a "warning". On a first reading, skip the run options, such as
`pace`, `delay` and `leave`. They do nothing by default.

Read the files in this order. Comments mark where the paper's part ends.

model.py       `step`, which plays the three steps once
agents.py      what a man and a woman do in a round
strategies.py  whom he asks
policies.py    whom she holds, and whom she rejects in advance: here DA and ADA differ
scheduler.py   the post office that carries their messages

Then run.py has `simulate`, which plays a market to its end. The folders can wait, and each says
what it holds. `machinery/` has what the agents need in order to run, `records/` what a run leaves
behind, and `wages/` firms and workers. `kernel/` is a faster way to the same numbers.

From the post to a trace: `Mailbag.collect`, `Ledger`, `RoundModel.log`, `replay`, and `round_lines`
in `market/presentation/text/trace.py`. docs/design.md has the whole path.
"""
