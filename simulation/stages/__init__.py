"""The five stages of a day: conditions, choices, rounds, movement and feedback."""
