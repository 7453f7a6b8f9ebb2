"""What every layer needs and that knows nothing of transport: settings, errors, registries, streams and kernels."""
