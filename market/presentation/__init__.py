"""Text, plots and pages. They show what the other folders work out."""
