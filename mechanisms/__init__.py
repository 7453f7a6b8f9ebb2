"""The rules of each market: messages in, messages out."""
