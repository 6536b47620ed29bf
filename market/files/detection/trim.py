"""Where coursework finds `untitled`. Trimming is in `grids/trim.py`."""

from market.files.grids.trim import untitled as untitled
