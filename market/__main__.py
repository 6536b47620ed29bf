"""Lets `python -m market` stand in for `market`."""

from market.cli.main import main

if __name__ == "__main__":
    main()
