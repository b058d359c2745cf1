"""The release of bnb. Each result records it."""

VERSION = "0.3.0"
