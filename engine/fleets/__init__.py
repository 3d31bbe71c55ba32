"""From TACs to catches."""
