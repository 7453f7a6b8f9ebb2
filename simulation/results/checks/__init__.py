"""The rules of `verify`."""
