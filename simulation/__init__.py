"""One run: the Mesa model, its day and its ledger. A scenario goes in, and a result comes out."""
