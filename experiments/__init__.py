"""Many runs of one scenario: sweeps and the audit of incentives."""
