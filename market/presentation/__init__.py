"""Text, plots and pages. They show what the other folders work out.

text/                traces, explanations and tables
plots/               pictures, animations and the replay page
dashboard/           the live page
scenario.py          the frame of a scenario script
standard_streams.py  output that is safe for any name and a closed pipe
"""
