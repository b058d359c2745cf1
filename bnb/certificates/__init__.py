"""Certificates of bounds: the searches that write them, and the program that checks them."""
