"""The simulation: policies, messages, the Mesa agents, and the compiled engine."""
