"""The one evaluator of routes, and the vehicles, stops and promises that it works on."""
