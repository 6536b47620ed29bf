"""The compiled engine. The agents define the model; this only reaches their numbers faster."""
