"""`python -m bnb` is the `bnb` command."""

from bnb.cli import main

if __name__ == "__main__":
    main()
