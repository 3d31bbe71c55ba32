"""From what users' files hold to a scenario that can be simulated."""
