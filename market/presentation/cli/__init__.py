"""The `market` program. Commands import what is heavy when they run, to keep --help quick."""
