"""One file for each command. `bnb.cli.app` lists them."""
