"""The live dashboard, on Mesa's SolaraViz. It needs the `app` extra."""
